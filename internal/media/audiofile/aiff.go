package audiofile

import (
	"encoding/binary"
	"math"
	"strconv"
	"strings"

	"dssihost/internal/media/pcm"
)

// aiffHeader reads AIFF and AIFF-C.
type aiffHeader struct {
	samples sampleLayout
	frames  int64
}

// aiffEncodings are the uncompressed ones whose name also fixes the sample size.
var aiffEncodings = map[string]pcm.Format{
	"raw ": pcm.U8, "23ni": pcm.S32, "42ni": pcm.S24,
	"in24": pcm.S24 | pcm.BigEndian, "in32": pcm.S32 | pcm.BigEndian,
	"fl32": pcm.F32 | pcm.BigEndian, "fl64": pcm.F64 | pcm.BigEndian,
}

func (h *aiffHeader) order() binary.ByteOrder      { return binary.BigEndian }
func (h *aiffHeader) layout() (sampleLayout, bool) { return h.samples, h.samples.format != 0 }
func (h *aiffHeader) samplesID() string            { return "SSND" }

func (h *aiffHeader) enterSamples(in *source, chunkSize int64) (int64, error) {
	const prefixSize = 8
	prefix, err := in.take(prefixSize)
	if err != nil {
		return 0, err
	}
	offset := int64(binary.BigEndian.Uint32(prefix))
	size := max(chunkSize-prefixSize-offset, 0)
	if h.frames > 0 { // the chunk may end in padding
		size = min(size, h.frames*int64(h.samples.frameSize()))
	}
	return size, in.skip(offset)
}

func (h *aiffHeader) note(id string, body []byte) (err error) {
	if id != "COMM" {
		return nil
	}
	if len(body) < 18 {
		return errDamagedFormat
	}
	be := binary.BigEndian
	encoding := "none"
	if len(body) >= 22 {
		encoding = strings.ToLower(string(body[18:22]))
	}
	format, named := aiffEncodings[encoding]
	size := (int(be.Uint16(body[6:])) + 7) / 8
	switch {
	case named:
	case encoding == "sowt":
		format, err = integerFormat(size)
	case encoding == "none", encoding == "twos":
		format, err = integerFormat(size)
		format |= pcm.BigEndian
	default:
		err = compressed(strconv.Quote(encoding))
	}
	h.frames = int64(be.Uint32(body[2:]))
	h.samples = sampleLayout{format: format, rate: extendedRate(body[8:]), channels: int(be.Uint16(body))}
	return err
}

// extendedRate rounds an 80-bit float. It returns 0 for what cannot be a rate.
func extendedRate(number []byte) int {
	const bias, fractionBits = 16383, 63
	exponent := int(binary.BigEndian.Uint16(number)) - bias - fractionBits
	rate := math.Ldexp(float64(binary.BigEndian.Uint64(number[2:])), exponent)
	if rate > math.MaxInt32 {
		return 0
	}
	return int(math.Round(rate))
}
