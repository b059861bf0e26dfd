//go:build !amd64 && !arm64

package dsp

// Other processors run plain Go only, so nothing below is ever called.
var useVector = false

func addVector(_, _ *float32, _ int)                   {}
func scaleVector(_, _ *float32, _ int, _ float32)      {}
func addScaledVector(_, _ *float32, _ int, _ float32)  {}
func rampVector(_, _ *float32, _ int, _, _ float32)    {}
func addRampVector(_, _ *float32, _ int, _, _ float32) {}
func peakVector(_ *float32, _ int) uint32              { return 0 }
