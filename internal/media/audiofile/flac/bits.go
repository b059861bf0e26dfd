package flac

import (
	"encoding/binary"
	"io"
	"math/bits"
	"slices"
)

const (
	readSize = 64 << 10
	// maxBlockBytes is several times the largest block stored with no compression.
	maxBlockBytes = 16 << 20
	// peekBits is how many bits of a peek are always valid.
	peekBits = 56
)

// bitReader keeps the whole of the current block, for its checksums. Past the
// end of the source it reads zeros, and overrun says so.
type bitReader struct {
	source io.Reader
	data   []byte
	at     int   // in bits
	err    error // why the source gives no more
}

// startBlock forgets all that was read.
func (r *bitReader) startBlock() {
	r.data, r.at = r.data[r.at/8:], 0
}

func (r *bitReader) consumed() []byte { return r.data[:min(r.at/8, len(r.data))] }
func (r *bitReader) overrun() bool    { return r.at > len(r.data)*8 }
func (r *bitReader) align()           { r.at = (r.at + 7) &^ 7 }

func (r *bitReader) peek() uint64 {
	if i := r.at >> 3; i+8 <= len(r.data) {
		return binary.BigEndian.Uint64(r.data[i:]) << (r.at & 7)
	}
	return r.refillAndPeek()
}

func (r *bitReader) refillAndPeek() uint64 {
	for r.err == nil && r.at>>3+8 > len(r.data) {
		if len(r.data) > maxBlockBytes {
			r.err = errDamaged
			break
		}
		r.data = slices.Grow(r.data, readSize)
		var n int
		n, r.err = r.source.Read(r.data[len(r.data):cap(r.data)])
		r.data = r.data[:len(r.data)+n]
	}
	var word [8]byte
	copy(word[:], r.data[min(r.at>>3, len(r.data)):])
	return binary.BigEndian.Uint64(word[:]) << (r.at & 7)
}

func (r *bitReader) unsigned(width int) uint64 {
	value := r.peek() >> (64 - width)
	r.at += width
	return value
}

func (r *bitReader) number(width int) int { return int(r.unsigned(width)) }

func (r *bitReader) signed(width int) int64 {
	return int64(r.unsigned(width)<<(64-width)) >> (64 - width)
}

// unary counts the zeros before a one.
func (r *bitReader) unary() (count int) {
	for !r.overrun() {
		if zeros := bits.LeadingZeros64(r.peek()); zeros < peekBits {
			r.at += zeros + 1
			return count + zeros
		}
		r.at += peekBits
		count += peekBits
	}
	return count
}

func (r *bitReader) rice(values []int64, parameter int) {
	for i := range values {
		var folded uint64
		word := r.peek()
		if zeros := bits.LeadingZeros64(word); zeros+parameter < peekBits {
			// The stop bit is shifted in with the remainder, and taken off the quotient.
			folded = uint64(zeros-1)<<(parameter&63) + word>>((63-zeros-parameter)&63)
			r.at += zeros + 1 + parameter
		} else {
			folded = uint64(r.unary()) << parameter
			folded |= r.unsigned(parameter)
		}
		values[i] = int64(folded>>1) ^ -int64(folded&1)
	}
}

type bitWriter struct {
	data    []byte
	pending uint64
	count   int // of bits in pending; under 32
}

// put writes the low bits of value, at most 32.
func (w *bitWriter) put(value uint64, width int) {
	w.pending = w.pending<<(width&63) | value&(1<<(width&63)-1)
	if w.count += width; w.count >= 32 {
		w.count -= 32
		w.data = binary.BigEndian.AppendUint32(w.data, uint32(w.pending>>(w.count&63)))
	}
}

// signed writes a sample, which may be wider than put allows.
func (w *bitWriter) signed(value int64, width int) {
	w.put(uint64(value>>(width/2)), width-width/2)
	w.put(uint64(value), width/2)
}

func (w *bitWriter) rice(folded []uint64, parameter int) {
	for _, value := range folded {
		zeros := int(value >> (parameter & 63))
		for zeros+parameter >= 32 {
			run := min(zeros, 32)
			w.put(0, run)
			zeros -= run
		}
		stop := uint64(1) << (parameter & 63)
		w.put(stop|value&(stop-1), zeros+1+parameter)
	}
}

// bytes pads to a whole byte and returns all that was written.
func (w *bitWriter) bytes() []byte {
	w.put(0, -w.count&7)
	for w.count > 0 {
		w.count -= 8
		w.data = append(w.data, byte(w.pending>>w.count))
	}
	return w.data
}
