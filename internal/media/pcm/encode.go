package pcm

import (
	"encoding/binary"
	"math"
)

// Encoder turns floats into one format. Integers are rounded to the nearest,
// ties to even, and limited to their range; NaN becomes 0. Its methods return how
// many samples were clipped: NaN, or of a magnitude above 1. Float formats keep
// every value, so they are neither clipped nor dithered.
type Encoder struct {
	Format Format
	// Dither adds triangular noise of up to one step either way to integers of at most 24 bits.
	Dither bool
	// Seed chooses the noise, and moves on with each sample. Interleaved output
	// does not depend on how a stream is cut into calls.
	Seed uint64
	// keepExact leaves a call's channel without dither if the format holds all of its samples.
	keepExact bool
}

// DeviceEncoder returns the encoder for one of a sound card's streams, each of
// which gets noise of its own. It dithers below 24 bits, where rounding can be
// heard, and only what must be rounded: silence stays silent.
func DeviceEncoder(f Format, stream int) Encoder {
	return Encoder{Format: f, Dither: f.Bits() < 24, Seed: uint64(stream) << 48, keepExact: true}
}

// Encode writes src as one channel, whose samples start at dst[0] and lie stride
// samples apart. A planar buffer has a stride of 1. [audio thread]
func (e *Encoder) Encode(dst []byte, stride int, src []float32) (clipped int) {
	clipped = e.encodeChannel(dst, stride, src, noise{e.Seed, 1})
	e.Seed += uint64(len(src))
	return clipped
}

// EncodeInterleaved writes src[c][:frames] as channel c of dst, which holds
// len(src) channels. A nil channel is silent. [audio thread]
func (e *Encoder) EncodeInterleaved(dst []byte, src [][]float32, frames int) (clipped int) {
	return e.encodeFrames(dst, src, 0, frames)
}

// EncodeSplit is EncodeInterleaved for space that a ring's end has cut in two:
// it fills all of first, then all of second. Each holds whole frames. [audio thread]
func (e *Encoder) EncodeSplit(first, second []byte, src [][]float32) (clipped int) {
	frameSize := len(src) * e.Format.Size()
	middle := len(first) / frameSize
	clipped = e.encodeFrames(first, src, 0, middle)
	return clipped + e.encodeFrames(second, src, middle, middle+len(second)/frameSize)
}

// Silence fills dst, which holds whole samples, with the format's zero. [audio thread]
func Silence(f Format, dst []byte) {
	silenceChannel(f, dst, 1, len(dst)/f.Size())
}

func silenceChannel(f Format, dst []byte, stride, count int) {
	size, zero := f.Size(), byte(signFlip(f))
	if stride == 1 && zero == 0 {
		clear(dst[:count*size])
		return
	}
	for i := range count {
		for b := range size {
			dst[i*stride*size+b] = zero
		}
	}
}

func (e *Encoder) dithers() bool { return e.Dither && e.Format.Bits() <= 24 }

// holds reports whether the format has a value for each sample, to a thousandth
// of a step: many a plugin at rest comes no nearer to zero.
func holds(f Format, samples []float32) bool {
	scale := f.fullScale()
	for _, sample := range samples {
		value := float64(sample) * scale
		if math.Abs(value-math.RoundToEven(value)) > 0x1p-10 {
			return false
		}
	}
	return true
}

func (e *Encoder) encodeFrames(dst []byte, src [][]float32, from, to int) (clipped int) {
	seed, size := e.Seed, e.Format.Size()
	e.Seed += uint64((to - from) * len(src))
	if len(src) == 2 && src[0] != nil && src[1] != nil && !e.dithers() {
		var done int
		done, clipped = encodeStereoVector(e.Format, dst, src[0][from:to], src[1][from:to])
		from, dst = from+done, dst[2*done*size:]
	}
	if from == to {
		return clipped
	}
	for c, channel := range src {
		if channel == nil {
			silenceChannel(e.Format, dst[c*size:], len(src), to-from)
			continue
		}
		clipped += e.encodeChannel(dst[c*size:], len(src), channel[from:to], noise{seed + uint64(c), uint64(len(src))})
	}
	return clipped
}

func (e *Encoder) encodeChannel(dst []byte, stride int, src []float32, dither noise) (clipped int) {
	f := e.Format
	dithers := e.dithers() && (!e.keepExact || !holds(f, src))
	if stride == 1 && !dithers {
		var done int
		done, clipped = encodeMonoVector(f, dst, src)
		dst, src = dst[done*f.Size():], src[done:]
	}
	step := stride * f.Size()
	if f&^BigEndian == F64 {
		for i, sample := range src {
			binary.LittleEndian.PutUint64(dst[i*step:], orderBytes64(f, math.Float64bits(float64(sample))))
		}
		return 0
	}
	var chunk [chunkSize]uint32
	for at := 0; at < len(src); at += chunkSize {
		samples := src[at:min(at+chunkSize, len(src))]
		words := chunk[:len(samples)]
		if f.IsFloat() {
			for i, sample := range samples {
				words[i] = math.Float32bits(sample)
			}
		} else {
			clipped += quantize(f, words, samples, dithers, &dither)
		}
		storeWords(f, dst[at*step:], step, words)
	}
	return clipped
}

func quantize(f Format, words []uint32, samples []float32, dithers bool, dither *noise) (clipped int) {
	scale, flip := f.fullScale(), signFlip(f)
	for i, sample := range samples {
		value := float64(sample)
		if !(math.Abs(value) <= 1) {
			clipped++
			if math.IsNaN(value) {
				value = 0
			}
		}
		value = float64(value * scale)
		if dithers {
			value += dither.next()
		}
		if value > scale-1 {
			value = scale - 1
		} else if value < -scale {
			value = -scale
		}
		words[i] = uint32(int32(math.RoundToEven(value))) ^ flip
	}
	return clipped
}

// noise makes dither from each sample's place in the stream, and from nothing else.
type noise struct{ place, stride uint64 }

// next returns the difference of two uniform numbers in [0, 1): the halves of a SplitMix64 output.
func (n *noise) next() float64 {
	z := (n.place + 1) * 0x9e3779b97f4a7c15
	n.place += n.stride
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	z ^= z >> 31
	return float64(int64(z>>32)-int64(uint32(z))) * 0x1p-32
}
