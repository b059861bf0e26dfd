//go:build amd64 || arm64

package dsp

import "golang.org/x/sys/cpu"

var useVector = cpu.X86.HasAVX2 || cpu.ARM64.HasASIMD

// In all of these, n is a positive multiple of groupSize.

//go:noescape
func addVector(dst, src *float32, n int)

//go:noescape
func scaleVector(dst, src *float32, n int, gain float32)

//go:noescape
func addScaledVector(dst, src *float32, n int, gain float32)

//go:noescape
func rampVector(dst, src *float32, n int, start, step float32)

//go:noescape
func addRampVector(dst, src *float32, n int, start, step float32)

//go:noescape
func peakVector(src *float32, n int) uint32
