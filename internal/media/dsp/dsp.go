// Package dsp mixes, scales and meters blocks of samples.
//
// Every function works on len(dst) samples, and dst may be src. Whole groups of
// eight samples go through AVX2 or NEON where the processor has it, and the rest
// through plain Go. Both give the same bits: the float32 conversions around
// products below stop the compiler from fusing a multiply with an add.
package dsp

import "math"

// groupSize is the number of samples that the vector code takes at a time.
const groupSize = 8

// magnitudeBits masks off a float32's sign. What is left sorts as an integer
// the way magnitudes do, with NaN above infinity.
const magnitudeBits = 1<<31 - 1

// vectorPart returns how many of n samples the vector code takes.
func vectorPart(n int) int {
	if !useVector {
		return 0
	}
	return n &^ (groupSize - 1)
}

// Add adds src to dst. [audio thread]
func Add(dst, src []float32) {
	src = src[:len(dst)]
	n := vectorPart(len(dst))
	if n > 0 {
		addVector(&dst[0], &src[0], n)
	}
	for i := n; i < len(dst); i++ {
		dst[i] += src[i]
	}
}

// Scale sets dst to src times gain. [audio thread]
func Scale(dst, src []float32, gain float32) {
	src = src[:len(dst)]
	n := vectorPart(len(dst))
	if n > 0 {
		scaleVector(&dst[0], &src[0], n, gain)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = src[i] * gain
	}
}

// AddScaled adds src times gain to dst. [audio thread]
func AddScaled(dst, src []float32, gain float32) {
	src = src[:len(dst)]
	n := vectorPart(len(dst))
	if n > 0 {
		addScaledVector(&dst[0], &src[0], n, gain)
	}
	for i := n; i < len(dst); i++ {
		dst[i] += float32(src[i] * gain)
	}
}

// Ramp sets dst to src times a gain that is start + step*i at sample i. [audio thread]
func Ramp(dst, src []float32, start, step float32) {
	src = src[:len(dst)]
	n := vectorPart(len(dst))
	if n > 0 {
		rampVector(&dst[0], &src[0], n, start, step)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = src[i] * (start + float32(step*float32(i)))
	}
}

// AddRamp adds to dst what Ramp would put there. [audio thread]
func AddRamp(dst, src []float32, start, step float32) {
	src = src[:len(dst)]
	n := vectorPart(len(dst))
	if n > 0 {
		addRampVector(&dst[0], &src[0], n, start, step)
	}
	for i := n; i < len(dst); i++ {
		dst[i] += float32(src[i] * (start + float32(step*float32(i))))
	}
}

// Peak returns the largest magnitude in src, or NaN if any sample is NaN. [audio thread]
func Peak(src []float32) float32 {
	var peak uint32
	n := vectorPart(len(src))
	if n > 0 {
		peak = peakVector(&src[0], n)
	}
	for _, sample := range src[n:] {
		peak = max(peak, math.Float32bits(sample)&magnitudeBits)
	}
	return math.Float32frombits(peak)
}

// Finite is false for NaN and the infinities.
func Finite(value float32) bool { return value >= -math.MaxFloat32 && value <= math.MaxFloat32 }
