package flac

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"
)

var errDamaged = errors.New("the FLAC data is damaged")

// convertHint is for a sound file that is more than one stream of one format.
const convertHint = "make one stream of it with `ffmpeg -i FILE out.wav`"

// Decoder reads a stream.
type Decoder struct {
	Info
	in      bitReader
	block   [][]int64
	decoded int64
}

// NewDecoder reads a stream's signature and metadata.
func NewDecoder(source io.Reader) (*Decoder, error) {
	var start [len(Signature) + 4 + streamInfoSize]byte
	if _, err := io.ReadFull(source, start[:]); err != nil {
		return nil, err
	}
	packed := binary.BigEndian.Uint64(start[18:])
	info := Info{
		Rate:     int(packed >> 44),
		Channels: int(packed>>41&7) + 1,
		Bits:     int(packed>>frameCountBits&31) + 1,
		Frames:   int64(packed & (1<<frameCountBits - 1)),
	}
	header := start[4:8]
	if string(start[:4]) != Signature || binary.BigEndian.Uint32(header)<<1>>1 != streamInfoSize {
		return nil, errDamaged
	}
	for header[0]&lastMetadata == 0 {
		if _, err := io.ReadFull(source, header); err != nil {
			return nil, err
		}
		if _, err := io.CopyN(io.Discard, source, int64(binary.BigEndian.Uint32(header)&0xffffff)); err != nil {
			return nil, err
		}
	}
	return &Decoder{Info: info, in: bitReader{source: source}, block: make([][]int64, info.Channels)}, nil
}

// Next returns a block's samples by channel, valid until the next call. The
// stream ends with io.EOF, or with io.ErrUnexpectedEOF if it was cut short.
func (d *Decoder) Next() ([][]int64, error) {
	d.in.startBlock()
	if first := d.in.peek(); first>>49 != frameSync {
		const id3v1Tag = 'T'<<16 | 'A'<<8 | 'G'
		complete := d.Frames > 0 && d.decoded >= d.Frames
		ended := len(d.in.data) == 0 && errors.Is(d.in.err, io.EOF)
		if d.anotherStreamFollows() {
			return nil, fmt.Errorf("a second FLAC file is joined to it at %s; %s", d.position(), convertHint)
		}
		if complete || d.Frames == 0 && (ended || first>>40 == id3v1Tag) {
			return nil, io.EOF
		}
	}
	header, valid := d.readHeader()
	if valid && !d.in.overrun() {
		if change := d.change(header); change != "" {
			return nil, fmt.Errorf("it changes %s at %s; %s", change, d.position(), convertHint)
		}
		valid = d.readBlock(header.size, header.layout)
	}
	switch {
	case d.in.overrun() && errors.Is(d.in.err, io.EOF):
		return nil, io.ErrUnexpectedEOF
	case d.in.overrun():
		return nil, d.in.err
	case !valid:
		return nil, fmt.Errorf("%w at %s; `flac -dF` saves what is left", errDamaged, d.position())
	}
	d.decoded += int64(header.size)
	return d.block, nil
}

func (d *Decoder) position() string {
	return fmt.Sprintf("%.2f s", float64(d.decoded)/float64(d.Rate))
}

// anotherStreamFollows looks past any tags, which may hold pictures, for the start of a stream.
func (d *Decoder) anotherStreamFollows() bool {
	d.in.at = maxBlockBytes * 8
	d.in.peek()
	d.in.at = 0
	return slices.ContainsFunc([]byte{0, lastMetadata}, func(flag byte) bool {
		return bytes.Contains(d.in.data, append([]byte(Signature), flag, 0, 0, streamInfoSize))
	})
}

// change says how a block's format differs from the stream's, if it does.
func (d *Decoder) change(h blockHeader) string {
	switch {
	case h.rate != d.Rate:
		return fmt.Sprintf("from %d to %d Hz", d.Rate, h.rate)
	case h.channels != d.Channels:
		return fmt.Sprintf("from %d to %d channels", d.Channels, h.channels)
	case h.bits != d.Bits:
		return fmt.Sprintf("from %d to %d bits", d.Bits, h.bits)
	}
	return ""
}

func (d *Decoder) readBlock(size, layout int) bool {
	for c := range d.block {
		d.block[c] = slices.Grow(d.block[c][:0], size)[:size]
		if !d.readSubframe(d.block[c], subframeBits(d.Bits, layout, c)) {
			return false
		}
	}
	if layout >= leftSide {
		restorePair(d.block[0], d.block[1], layout)
	}
	d.in.align()
	sum := crc16(d.in.consumed())
	return d.in.unsigned(16) == sum
}

type blockHeader struct{ size, layout, rate, channels, bits int }

func (d *Decoder) readHeader() (h blockHeader, ok bool) {
	in := &d.in
	if in.number(16)>>1 != frameSync {
		return h, false
	}
	sizeCode, rateCode := in.number(4), in.number(4)
	h.layout = in.number(4)
	h.bits = cmp.Or(codedBits[in.number(4)>>1], d.Bits)
	// The block's number is coded like UTF-8. Blocks are taken in the order they come.
	in.unsigned(8 * min(max(bits.LeadingZeros64(^in.peek()), 1), 7))
	switch {
	case sizeCode == 1:
		h.size = 192
	case sizeCode < 6:
		h.size = 144 << sizeCode
	case sizeCode < 8:
		h.size = in.number(8*(sizeCode-5)) + 1
	default:
		h.size = 1 << sizeCode
	}
	switch {
	case rateCode < len(codedRates):
		h.rate = cmp.Or(codedRates[rateCode], d.Rate)
	case rateCode == kilohertzFollow:
		h.rate = in.number(8) * 1000
	case rateCode == hertzFollow:
		h.rate = in.number(16)
	case rateCode == tensOfHertzFollow:
		h.rate = in.number(16) * 10
	}
	if h.channels = h.layout + 1; h.layout >= leftSide {
		h.channels = 2
	}
	sum := crc8(in.consumed())
	return h, in.unsigned(8) == sum && sizeCode != 0 && h.layout <= midSide && h.rate > 0 && h.bits > 0
}

func (d *Decoder) readSubframe(samples []int64, width int) bool {
	in := &d.in
	kind, wasted := in.number(7), 0
	if in.number(1) == 1 {
		wasted = in.unary() + 1
	}
	if width -= wasted; width < 1 {
		return false
	}
	ok := true
	switch {
	case kind == constantSubframe:
		value := in.signed(width)
		for i := range samples {
			samples[i] = value
		}
	case kind == verbatimSubframe:
		d.readPlain(samples, width)
	case kind >= fixedSubframe && kind < fixedSubframe+len(fixedPredictors):
		order := kind - fixedSubframe
		d.readPlain(samples[:min(order, len(samples))], width)
		ok = d.readPredicted(samples, fixedPredictors[order], 0)
	case kind >= linearSubframe && kind < 2*linearSubframe:
		var storage [linearSubframe]int64
		predictor := storage[:kind-linearSubframe+1]
		d.readPlain(samples[:min(len(predictor), len(samples))], width)
		precision, shift := in.number(4)+1, in.signed(5)
		d.readPlain(predictor, precision)
		slices.Reverse(predictor)
		ok = shift >= 0 && d.readPredicted(samples, predictor, uint(shift))
	default:
		return false
	}
	if wasted > 0 {
		for i := range samples {
			samples[i] <<= wasted
		}
	}
	return ok
}

func (d *Decoder) readPlain(values []int64, width int) {
	for i := range values {
		values[i] = d.in.signed(width)
	}
}

// readPredicted fills samples after the first len(predictor), which are known.
func (d *Decoder) readPredicted(samples, predictor []int64, shift uint) bool {
	in, order := &d.in, len(predictor)
	parameterBits, partitions := 4+in.number(2), 1<<in.number(4)
	length := len(samples) / partitions
	if parameterBits > 5 || length*partitions != len(samples) || length < order {
		return false
	}
	for p := range partitions {
		residual := samples[max(p*length, order) : (p+1)*length]
		if parameter := in.number(parameterBits); parameter == 1<<parameterBits-1 {
			d.readPlain(residual, in.number(5))
		} else {
			in.rice(residual, parameter)
		}
	}
	for i := order; i < len(samples); i++ {
		past := samples[i-order:][:order]
		var prediction int64
		for j, weight := range predictor {
			prediction += weight * past[j]
		}
		samples[i] += prediction >> (shift & 63)
	}
	return true
}

func restorePair(first, second []int64, layout int) {
	for i, a := range first {
		switch b := second[i]; layout {
		case leftSide:
			second[i] = a - b
		case sideRight:
			first[i] = a + b
		default:
			sum := a<<1 | b&1
			first[i], second[i] = (sum+b)>>1, (sum-b)>>1
		}
	}
}
