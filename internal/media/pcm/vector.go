//go:build amd64 || arm64

package pcm

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// AVX2 or NEON converts whole groups of eight frames of the common formats,
// with the same bits as plain Go. Each function returns the frames that it took.

var useVector = cpu.X86.HasAVX2 || cpu.ARM64.HasASIMD

const groupSize = 8

// vectorFrames returns how many frames the vector code takes. It checks that
// data holds them, because the assembly does not.
func vectorFrames(f Format, frames, channels int, data []byte) int {
	if !useVector || frames < groupSize || (f != S16 && f != S32 && f != F32) {
		return 0
	}
	frames &^= groupSize - 1
	_ = data[frames*channels*f.Size()-1]
	return frames
}

func floatBytes(samples []float32) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(&samples[0])), 4*len(samples))
}

func decodeMonoVector(f Format, dst []float32, src []byte) int {
	n := vectorFrames(f, len(dst), 1, src)
	switch {
	case n == 0:
	case f == S16:
		decodeS16Mono(&dst[0], &src[0], n)
	case f == S32:
		decodeS32Mono(&dst[0], &src[0], n)
	default:
		copy(floatBytes(dst[:n]), src)
	}
	return n
}

func decodeStereoVector(f Format, left, right []float32, src []byte) int {
	n := vectorFrames(f, len(left), 2, src)
	switch {
	case n == 0:
	case f == S16:
		decodeS16Stereo(&left[0], &right[0], &src[0], n)
	case f == S32:
		decodeS32Stereo(&left[0], &right[0], &src[0], n)
	default:
		decodeF32Stereo(&left[0], &right[0], &src[0], n)
	}
	return n
}

func encodeMonoVector(f Format, dst []byte, src []float32) (n, clipped int) {
	n = vectorFrames(f, len(src), 1, dst)
	switch {
	case n == 0:
	case f == S16:
		clipped = encodeS16Mono(&dst[0], &src[0], n)
	case f == S32:
		clipped = encodeS32Mono(&dst[0], &src[0], n)
	default:
		copy(dst, floatBytes(src[:n]))
	}
	return n, clipped
}

func encodeStereoVector(f Format, dst []byte, left, right []float32) (n, clipped int) {
	n = vectorFrames(f, len(left), 2, dst)
	switch {
	case n == 0:
	case f == S16:
		clipped = encodeS16Stereo(&dst[0], &left[0], &right[0], n)
	case f == S32:
		clipped = encodeS32Stereo(&dst[0], &left[0], &right[0], n)
	default:
		encodeF32Stereo(&dst[0], &left[0], &right[0], n)
	}
	return n, clipped
}

// In the assembly, n is a positive multiple of groupSize, and a result counts clipped samples.

//go:noescape
func decodeS16Mono(dst *float32, src *byte, n int)

//go:noescape
func decodeS32Mono(dst *float32, src *byte, n int)

//go:noescape
func decodeS16Stereo(left, right *float32, src *byte, n int)

//go:noescape
func decodeS32Stereo(left, right *float32, src *byte, n int)

//go:noescape
func decodeF32Stereo(left, right *float32, src *byte, n int)

//go:noescape
func encodeS16Mono(dst *byte, src *float32, n int) int

//go:noescape
func encodeS32Mono(dst *byte, src *float32, n int) int

//go:noescape
func encodeS16Stereo(dst *byte, left, right *float32, n int) int

//go:noescape
func encodeS32Stereo(dst *byte, left, right *float32, n int) int

//go:noescape
func encodeF32Stereo(dst *byte, left, right *float32, n int)
