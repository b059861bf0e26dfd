package flac

import (
	"crypto/md5"
	"encoding/binary"
	"hash"
	"io"
	"slices"
)

const (
	blockSizeCode = 12
	blockSize     = 1 << blockSizeCode
)

// Encoder writes a stream. For each block it chooses how to store a pair of
// channels (here), a predictor for each (subframe.go), and how to
// code what that misses by (residual.go).
type Encoder struct {
	info      Info
	out       io.Writer
	pending   []byte // less than a block
	channels  []*subframe
	mid, side subframe
	coder     *subframeCoder
	digest    hash.Hash
}

// NewEncoder writes the header of a stream of unknown length. info.Bits is 16, 24 or 32.
func NewEncoder(out io.Writer, info Info) (*Encoder, error) {
	info.Frames = 0
	e := &Encoder{info: info, out: out, digest: md5.New(), coder: newSubframeCoder()}
	for range info.Channels {
		e.channels = append(e.channels, new(subframe))
	}
	_, err := out.Write(e.header(make([]byte, md5.Size)))
	return e, err
}

// Write takes whole frames of packed, interleaved, little-endian samples.
func (e *Encoder) Write(frames []byte) (int, error) {
	e.digest.Write(frames)
	blockBytes := blockSize * e.info.Channels * e.info.Bits / 8
	for rest := frames; len(rest) > 0; {
		n := min(len(rest), blockBytes-len(e.pending))
		e.pending, rest = append(e.pending, rest[:n]...), rest[n:]
		if len(e.pending) == blockBytes {
			if err := e.writeBlock(); err != nil {
				return 0, err
			}
		}
	}
	return len(frames), nil
}

// Finish writes the last block. It returns a header with the length and the
// checksum, which may be written over the first one.
func (e *Encoder) Finish() (header []byte, err error) {
	if len(e.pending) > 0 {
		err = e.writeBlock()
	}
	return e.header(e.digest.Sum(nil)), err
}

func (e *Encoder) header(checksum []byte) []byte {
	h := append([]byte(Signature), lastMetadata, 0, 0, streamInfoSize)
	h = binary.BigEndian.AppendUint32(h, blockSize<<16|blockSize)
	h = append(h, 0, 0, 0, 0, 0, 0) // the blocks' least and greatest size in bytes: unknown
	packed := uint64(e.info.Rate)<<44 | uint64(e.info.Channels-1)<<41 | uint64(e.info.Bits-1)<<frameCountBits
	if e.info.Frames < 1<<frameCountBits {
		packed |= uint64(e.info.Frames)
	}
	return append(binary.BigEndian.AppendUint64(h, packed), checksum...)
}

func (e *Encoder) writeBlock() error {
	size := e.unpack()
	layout, subframes := e.analyze()
	w := &e.coder.out
	w.data = w.data[:0]
	e.writeHeader(w, size, layout)
	for _, s := range subframes {
		e.coder.write(s)
	}
	w.put(crc16(w.bytes()), 16)
	e.info.Frames += int64(size)
	_, err := e.out.Write(w.bytes())
	return err
}

// unpack moves the pending frames to e.channels and returns their number.
func (e *Encoder) unpack() int {
	width := e.info.Bits / 8
	stride := width * e.info.Channels
	size := len(e.pending) / stride
	padded := append(e.pending, 0, 0) // so that every sample can be loaded as four bytes
	spare := uint(32-e.info.Bits) & 31
	for c, s := range e.channels {
		s.samples = s.storage[:size]
		for i := range s.samples {
			s.samples[i] = int64(int32(binary.LittleEndian.Uint32(padded[i*stride+c*width:])<<spare) >> spare)
		}
	}
	e.pending = padded[:0]
	return size
}

// analyze returns the subframes that promise the shortest block.
func (e *Encoder) analyze() (layout int, subframes []*subframe) {
	if e.info.Channels != 2 {
		for _, s := range e.channels {
			e.coder.analyze(s, e.info.Bits)
		}
		return e.info.Channels - 1, e.channels
	}
	left, right, mid, side := e.channels[0], e.channels[1], &e.mid, &e.side
	mid.samples, side.samples = mid.storage[:len(left.samples)], side.storage[:len(left.samples)]
	for i, l := range left.samples {
		mid.samples[i], side.samples[i] = (l+right.samples[i])>>1, l-right.samples[i]
	}
	for _, s := range [...]*subframe{left, right, mid} {
		e.coder.analyze(s, e.info.Bits)
	}
	e.coder.analyze(side, e.info.Bits+1)
	switch l, r, m, s := left.estimate, right.estimate, mid.estimate, side.estimate; min(l+r, l+s, s+r, m+s) {
	case l + r:
		return 1, e.channels
	case l + s:
		return leftSide, []*subframe{left, side}
	case s + r:
		return sideRight, []*subframe{side, right}
	}
	return midSide, []*subframe{mid, side}
}

func (e *Encoder) writeHeader(w *bitWriter, size, layout int) {
	const sizeFollows = 7 // as 16 bits, after the block's number
	sizeCode := sizeFollows
	if size == blockSize {
		sizeCode = blockSizeCode
	}
	rateCode := max(slices.Index(codedRates[:], e.info.Rate), 0)
	if rateCode == 0 && e.info.Rate < 1<<16 {
		rateCode = hertzFollow
	}
	w.put(frameSync<<1, 16)
	w.put(uint64(sizeCode<<4|rateCode), 8)
	w.put(uint64(layout<<4|slices.Index(codedBits[:], e.info.Bits)<<1), 8)
	writeBlockNumber(w, uint64(e.info.Frames/blockSize))
	if sizeCode == sizeFollows {
		w.put(uint64(size-1), 16)
	}
	if rateCode == hertzFollow {
		w.put(uint64(e.info.Rate), 16)
	}
	w.put(crc8(w.bytes()), 8)
}

// writeBlockNumber codes like UTF-8, but with no gap for surrogates.
func writeBlockNumber(w *bitWriter, number uint64) {
	if number < 0x80 {
		w.put(number, 8)
		return
	}
	following := 1
	for number >= 1<<(5*following+6) {
		following++
	}
	w.put(0xff80>>following|number>>(6*following), 8)
	for following--; following >= 0; following-- {
		w.put(0x80|number>>(6*following)&0x3f, 8)
	}
}
