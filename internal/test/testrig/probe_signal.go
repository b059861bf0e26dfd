package testrig

import "math"

// Ramp returns samples that are all different and not zero, so that a lost,
// repeated or late one shows.
func Ramp(frames int) []float32 {
	samples := make([]float32, frames)
	for i := range samples {
		samples[i] = float32(i+1) / (1 << 20)
	}
	return samples
}

// Onsets returns the frames at which sound follows silence.
func Onsets(samples []float32) []int {
	var onsets []int
	for i, sample := range samples {
		if sample != 0 && (i == 0 || samples[i-1] == 0) {
			onsets = append(onsets, i)
		}
	}
	return onsets
}

// LongestSilence returns the length of the longest run of zeros.
func LongestSilence(samples []float32) int {
	longest, run := 0, 0
	for _, sample := range samples {
		if run++; sample != 0 {
			run = 0
		}
		longest = max(longest, run)
	}
	return longest
}

// Loudest returns the greatest magnitude, or NaN if a sample is one.
func Loudest(samples []float32) float64 {
	peak := 0.0
	for _, sample := range samples {
		peak = max(peak, math.Abs(float64(sample)))
	}
	return peak
}
