package audiofile

import (
	"encoding/binary"
	"fmt"
	"math"

	"dssihost/internal/media/pcm"
)

// WAV's format tags.
const (
	tagInteger    = 1
	tagFloat      = 3
	tagExtensible = 0xfffe
)

var compressionNames = map[uint16]string{2: "ADPCM", 6: "A-law", 7: "µ-law", 0x11: "ADPCM", 0x31: "GSM", 0x55: "MP3"}

// ds64Size is the size of the chunk that holds RF64's 64-bit sizes.
const ds64Size = 28

// wavHeader reads RIFF, RIFX, RF64 and BW64.
type wavHeader struct {
	bigEndian bool
	samples   sampleLayout
	longSize  int64 // from ds64; 0 if it was never filled in
}

func (h *wavHeader) order() binary.ByteOrder {
	if h.bigEndian {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

func (h *wavHeader) layout() (sampleLayout, bool) { return h.samples, h.samples.format != 0 }
func (h *wavHeader) samplesID() string            { return "data" }

func (h *wavHeader) enterSamples(_ *source, chunkSize int64) (int64, error) {
	if h.longSize > 0 {
		return h.longSize, nil
	}
	return chunkSize, nil
}

func (h *wavHeader) note(id string, body []byte) error {
	switch {
	case id == "ds64" && len(body) >= 16:
		h.longSize = int64(h.order().Uint64(body[8:]))
	case id == "fmt ":
		return h.noteFormat(body)
	}
	return nil
}

func (h *wavHeader) noteFormat(body []byte) (err error) {
	if len(body) < 16 {
		return errDamagedFormat
	}
	order := h.order()
	tag, channels := order.Uint16(body), int(order.Uint16(body[2:]))
	frameSize, size := int(order.Uint16(body[12:])), (int(order.Uint16(body[14:]))+7)/8
	if tag == tagExtensible && len(body) >= 26 {
		tag = order.Uint16(body[24:])
	}
	// Samples may sit in the high bits of a wider container.
	if channels > 0 && frameSize%channels == 0 {
		size = max(size, frameSize/channels)
	}
	var format pcm.Format
	switch {
	case tag == tagInteger && size == 1:
		format = pcm.U8
	case tag == tagInteger:
		format, err = integerFormat(size)
	case tag == tagFloat && size == 4:
		format = pcm.F32
	case tag == tagFloat && size == 8:
		format = pcm.F64
	case tag == tagFloat:
		err = errDamagedFormat
	case compressionNames[tag] != "":
		err = compressed(compressionNames[tag])
	default:
		err = compressed(fmt.Sprintf("format %#x", tag))
	}
	if h.bigEndian {
		format |= pcm.BigEndian
	}
	h.samples = sampleLayout{format: format, rate: int(order.Uint32(body[4:])), channels: channels}
	return err
}

// WAVHeader returns all that comes before the samples in a WAV file of a given
// length, which may be UnknownLength. Its size does not depend on the length:
// room is kept for the chunk that makes the file RF64 past 4 GB.
func (s Spec) WAVHeader(frames int64) []byte {
	le := binary.LittleEndian
	format := s.formatChunk()
	headerSize := int64(12 + 3*chunkHeaderSize + ds64Size + len(format))
	if s.Format.IsFloat() {
		headerSize += chunkHeaderSize + 4
	}
	dataSize := frames * int64(s.frameSize())
	formSize := headerSize - chunkHeaderSize + dataSize + dataSize%2
	signature, reserveID, reserve := "RIFF", "JUNK", make([]byte, ds64Size)
	if formSize >= math.MaxUint32 {
		signature, reserveID = "RF64", "ds64"
		le.PutUint64(reserve, uint64(formSize))
		le.PutUint64(reserve[8:], uint64(dataSize))
		le.PutUint64(reserve[16:], uint64(frames))
	}
	if formSize >= math.MaxUint32 || frames == UnknownLength {
		formSize, dataSize, frames = math.MaxUint32, math.MaxUint32, math.MaxUint32
	}
	var h []byte
	add := func(id string, size int64, body []byte) {
		h = append(le.AppendUint32(append(h, id...), uint32(size)), body...)
	}
	add(signature, formSize, []byte("WAVE"))
	add(reserveID, ds64Size, reserve)
	add("fmt ", int64(len(format)), format)
	if s.Format.IsFloat() {
		add("fact", 4, le.AppendUint32(nil, uint32(frames)))
	}
	add("data", dataSize, nil)
	return h
}

// formatChunk is extensible only past two channels, since more programs read the plain form.
func (s Spec) formatChunk() []byte {
	le := binary.LittleEndian
	tag, bits := uint16(tagInteger), uint16(s.Format.Bits())
	if s.Format.IsFloat() {
		tag = tagFloat
	}
	body := le.AppendUint16(le.AppendUint16(nil, tag), uint16(s.Channels))
	body = le.AppendUint32(le.AppendUint32(body, uint32(s.Rate)), uint32(s.Rate*s.frameSize()))
	body = le.AppendUint16(le.AppendUint16(body, uint16(s.frameSize())), bits)
	switch {
	case s.Channels > 2:
		const extensionSize, noSpeakerPositions = 22, 0
		const subformatTail = "\x00\x00\x00\x00\x10\x00\x80\x00\x00\xaa\x00\x38\x9b\x71"
		le.PutUint16(body, tagExtensible)
		body = le.AppendUint16(le.AppendUint16(body, extensionSize), bits)
		body = le.AppendUint16(le.AppendUint32(body, noSpeakerPositions), tag)
		return append(body, subformatTail...)
	case tag == tagFloat:
		return le.AppendUint16(body, 0) // an empty extension
	}
	return body
}
