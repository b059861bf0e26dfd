package pcm

import (
	"encoding/binary"
	"math"
)

// Decode fills dst from one channel, whose samples start at src[0] and lie
// stride samples apart. A planar buffer has a stride of 1. [audio thread]
func Decode(f Format, dst []float32, src []byte, stride int) {
	done := 0
	if stride == 1 {
		done = decodeMonoVector(f, dst, src)
	}
	decodePlain(f, dst[done:], src[done*f.Size():], stride)
}

// DecodeInterleaved fills dst[c][:frames] from channel c of src, which holds
// len(dst) channels. A nil channel is skipped. [audio thread]
func DecodeInterleaved(f Format, dst [][]float32, src []byte, frames int) {
	decodeFrames(f, dst, 0, frames, src)
}

// DecodeSplit is DecodeInterleaved for frames that a ring's end has cut in two:
// it takes all of first, then all of second. Each holds whole frames. [audio thread]
func DecodeSplit(f Format, dst [][]float32, first, second []byte) {
	frameSize := len(dst) * f.Size()
	middle := len(first) / frameSize
	decodeFrames(f, dst, 0, middle, first)
	decodeFrames(f, dst, middle, middle+len(second)/frameSize, second)
}

func decodeFrames(f Format, dst [][]float32, from, to int, src []byte) {
	if len(dst) == 2 && dst[0] != nil && dst[1] != nil {
		done := decodeStereoVector(f, dst[0][from:to], dst[1][from:to], src)
		from, src = from+done, src[2*done*f.Size():]
	}
	if from == to {
		return
	}
	for c, channel := range dst {
		if channel != nil {
			Decode(f, channel[from:to], src[c*f.Size():], len(dst))
		}
	}
}

func decodePlain(f Format, dst []float32, src []byte, stride int) {
	step := stride * f.Size()
	if f&^BigEndian == F64 {
		for i := range dst {
			dst[i] = float32(math.Float64frombits(orderBytes64(f, binary.LittleEndian.Uint64(src[i*step:]))))
		}
		return
	}
	var chunk [chunkSize]uint32
	for at := 0; at < len(dst); at += chunkSize {
		samples := dst[at:min(at+chunkSize, len(dst))]
		words := chunk[:len(samples)]
		loadWords(f, words, src[at*step:], step)
		if f.IsFloat() {
			for i, word := range words {
				samples[i] = math.Float32frombits(word)
			}
			continue
		}
		// The shift drops whatever a device leaves above a right-aligned sample.
		unused, flip := uint(32-f.Bits())&31, signFlip(f)
		for i, word := range words {
			samples[i] = float32(int32((word^flip)<<unused)) * 0x1p-31
		}
	}
}
