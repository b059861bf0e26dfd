//go:build amd64 || arm64

package dsp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// An operation's formula rounds after each step, as no fused multiply-add would.
var operations = []struct {
	name    string
	run     func(dst, src []float32, gain, step float32)
	formula func(dst, src, gain, ramped float32) float32
}{
	{"Add", func(d, s []float32, _, _ float32) { Add(d, s) }, func(d, s, _, _ float32) float32 { return d + s }},
	{"Scale", func(d, s []float32, g, _ float32) { Scale(d, s, g) }, func(_, s, g, _ float32) float32 { return times(s, g) }},
	{"AddScaled", func(d, s []float32, g, _ float32) { AddScaled(d, s, g) }, func(d, s, g, _ float32) float32 { return d + times(s, g) }},
	{"Ramp", Ramp, func(_, s, _, r float32) float32 { return times(s, r) }},
	{"AddRamp", AddRamp, func(d, s, _, r float32) float32 { return d + times(s, r) }},
}

//go:noinline
func times(a, b float32) float32 { return a * b }

func bothWays(t *testing.T, test func(t *testing.T)) {
	if !useVector {
		t.Fatal("this test needs a processor with AVX2 or NEON")
	}
	t.Run("vector", test)
	useVector = false
	defer func() { useVector = true }()
	t.Run("plain", test)
}

func randomSamples(r *rand.Rand, n int) []float32 {
	odd := []float64{0, math.Copysign(0, -1), 1e-42, math.MaxFloat32, math.Inf(1), math.Inf(-1), math.NaN()}
	samples := make([]float32, n)
	for i := range samples {
		samples[i] = float32(r.NormFloat64())
		if r.IntN(20) == 0 {
			samples[i] = float32(odd[r.IntN(len(odd))])
		}
	}
	return samples
}

func same(a, b float32) bool {
	return math.Float32bits(a) == math.Float32bits(b) || math.IsNaN(float64(a)) && math.IsNaN(float64(b))
}

func TestEveryLengthAndAlignmentToTheBit(t *testing.T) {
	bothWays(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 2))
		for _, op := range operations {
			for n := range 300 {
				offset, gain, step := r.IntN(8), float32(r.NormFloat64()), float32(r.NormFloat64()/100)
				buffer := randomSamples(r, n+16)
				dst, src := buffer[offset:offset+n], randomSamples(r, n+16)[r.IntN(8):]
				if n%3 == 0 {
					src = dst
				}
				want := slices.Clone(buffer)
				for i := range dst {
					want[offset+i] = op.formula(dst[i], src[i], gain, gain+times(step, float32(i)))
				}
				op.run(dst, src, gain, step)
				if !slices.EqualFunc(buffer, want, same) {
					t.Fatalf("%s on %d samples:\n got %v\nwant %v", op.name, n, buffer, want)
				}
			}
		}
	})
}

func TestPeakFindsTheLargestWhereverItIs(t *testing.T) {
	bothWays(t, func(t *testing.T) {
		if peak := Peak(nil); peak != 0 {
			t.Errorf("the peak of nothing is %v", peak)
		}
		for _, largest := range []float64{3, -3, math.Inf(-1), math.NaN(), math.Copysign(math.NaN(), -1)} {
			for n := range 40 {
				for at := range n {
					samples := slices.Repeat([]float32{-2, 1, 2.5}, 14)
					samples[at], samples[n] = float32(largest), 9
					if got := Peak(samples[:n]); !same(got, float32(math.Abs(largest))) {
						t.Fatalf("with %v at %d of %d the peak is %v", largest, at, n, got)
					}
				}
			}
		}
	})
}

func TestNothingAllocates(t *testing.T) {
	for _, op := range operations {
		dst := make([]float32, 131)
		if n := testing.AllocsPerRun(10, func() { op.run(dst, dst, Peak(dst), 0) }); n != 0 {
			t.Errorf("%s allocates %v times", op.name, n)
		}
	}
}

func Benchmark128(b *testing.B) {
	dst, src := make([]float32, 128), make([]float32, 128)
	for _, op := range operations {
		b.Run(op.name, func(b *testing.B) {
			for b.Loop() {
				op.run(dst, src, 0.5, 0.001)
			}
		})
	}
	b.Run("Peak", func(b *testing.B) {
		for b.Loop() {
			Peak(src)
		}
	})
}
