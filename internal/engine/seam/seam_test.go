package seam

import (
	"math"
	"testing"
)

const (
	rate  = 48000
	fade  = rate / 100
	block = 64
	swap  = 50 * block
)

type signal func(frame int) float64

func sine(hertz, level float64) signal {
	return func(frame int) float64 { return level * math.Sin(2*math.Pi*hertz*float64(frame)/rate+1) }
}

func TestASeamIsTheCrossfadeThatBothSignalsWouldHaveMade(t *testing.T) {
	chord := func(frame int) float64 { return sine(110, 0.3)(frame) + sine(165, 0.2)(frame) }
	for name, c := range map[string]struct{ old, next signal }{
		"a level":            {func(int) float64 { return 0.5 }, func(int) float64 { return -0.5 }},
		"a turned phase":     {sine(110, 0.5), sine(110, -0.5)},
		"the lowest note":    {sine(27.5, 0.5), sine(440, 0.5)},
		"a chord":            {chord, sine(0, 0)},
		"from silence":       {sine(0, 0), chord},
		"the same as it was": {chord, chord},
	} {
		s, samples := New(1, fade, 1), make([]float32, block)
		for now := 0; now < 2*swap; now += block {
			source, pass := c.old, s.Record
			if now >= swap {
				source, pass = c.next, s.Cross
			}
			for index := range samples {
				samples[index] = float32(source(now + index))
			}
			pass(0, samples, int64(now))
			for index, got := range samples {
				frame := now + index
				part := min(max(float64(frame+1-swap)/fade, 0), 1)
				if want := c.old(frame)*(1-part) + c.next(frame)*part; math.Abs(float64(got)-want) > 0.01 {
					t.Fatalf("%s: frame %d is %v, want %v", name, frame-swap, got, want)
				}
			}
		}
		s.Free()
	}
}
