package ladspa

import (
	"math"
	"math/rand/v2"
	"testing"
)

const bounded = BoundedBelow | BoundedAbove

// The defaults, as ladspa.h numbers them.
const (
	defaultMinimum Hints = 0x040
	defaultLow     Hints = 0x080
	defaultMiddle  Hints = 0x0c0
	defaultHigh    Hints = 0x100
	defaultMaximum Hints = 0x140
	default0       Hints = 0x200
	default1       Hints = 0x240
	default100     Hints = 0x280
	default440     Hints = 0x2c0
)

func TestDefaultsAndRanges(t *testing.T) {
	for _, test := range []struct {
		name            string
		hints           Hints
		lower, upper    float32
		start, min, max float32
	}{
		{"low", bounded | defaultLow, 0, 8, 2, 0, 8},
		{"high", bounded | defaultHigh, 0, 8, 6, 0, 8},
		{"geometric middle", bounded | Logarithmic | defaultMiddle, 10, 1000, 100, 10, 1000},
		{"logarithmic from 0", bounded | Logarithmic | defaultMiddle, 0, 10, 5, 0, 10},
		{"logarithmic from below 0", bounded | Logarithmic | defaultHigh, -70, 10, -10, -70, 10},
		{"bounds scale with the rate", bounded | SampleRate | defaultMaximum, 0, 0.5, 24000, 0, 24000},
		{"440 does not", bounded | SampleRate | default440, 0, 0.5, 440, 0, 24000},
		{"integer", bounded | Integer | defaultHigh, -0.1, 3.1, 2, 0, 3},
		{"toggle", Toggled | default1, 0, 0, 1, 0, 1},
		{"no default, 0 in range", bounded, -5, 5, 0, -5, 5},
		{"no default, all positive", bounded, 20, 50, 20, 20, 50},
		{"no default, all negative", bounded, -50, -20, -20, -50, -20},
		{"reversed", bounded, 50, 20, 20, 20, 50},
		{"no bounds", 0, 0, 0, 0, 0, 1},
		{"no bounds but a default", default100, 0, 0, 100, 0, 200},
		{"no upper bound", BoundedBelow | defaultMinimum, 30, 0, 30, 30, 60},
		{"no lower bound", BoundedAbove | default0, 0, 0, 0, -1, 0},
		{"past float32", bounded | SampleRate | defaultMaximum, 0, math.MaxFloat32, math.MaxFloat32, 0, math.MaxFloat32},
	} {
		port := Port{Hints: test.hints, Lower: test.lower, Upper: test.upper}
		if start, curve := port.Default(48000), port.Curve(48000); start != test.start || curve.Min != test.min || curve.Max != test.max {
			t.Errorf("%s: %v in %v to %v, want %v in %v to %v", test.name, start, curve.Min, curve.Max, test.start, test.min, test.max)
		}
	}
}

func TestCurveShapes(t *testing.T) {
	for _, test := range []struct {
		curve Curve
		unit  float64
		want  float32
	}{
		{Curve{Min: -30, Max: 10}, 0.25, -20},
		{Curve{Min: 10, Max: -30}, 0.25, 0},
		{Curve{Min: 10, Max: 1000, Logarithmic: true}, 0.5, 100},
		{Curve{Min: -1000, Max: -10, Logarithmic: true}, 0.5, -100},
		{Curve{Min: 0, Max: 999, Logarithmic: true}, 1.0 / 3, 9},
		{Curve{Min: 999, Max: 0, Logarithmic: true}, 1.0 / 3, 99},
		{Curve{Min: -70, Max: 10, Logarithmic: true}, 0.5, -30},
		{Curve{Min: 0, Max: 4, Integer: true}, 0.4, 2},
		{Curve{Max: 1, Toggled: true}, 63.0 / 127, 0},
		{Curve{Max: 1, Toggled: true}, 64.0 / 127, 1},
		{Curve{Min: 1, Max: 2}, math.NaN(), 1},
	} {
		if got := test.curve.Value(test.unit); got != test.want {
			t.Errorf("%+v at %v: got %v, want %v", test.curve, test.unit, got, test.want)
		}
	}
}

func TestAnyHintsGiveAUsableCurve(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	bounds := []float32{0, 1, -1, 0.5, 1e-30, -0.1, 3.1, 440, -90, 20000, math.MaxFloat32, -math.MaxFloat32}
	for range 20000 {
		port := Port{Hints: Hints(random.IntN(1024)), Lower: bounds[random.IntN(len(bounds))], Upper: bounds[random.IntN(len(bounds))]}
		curve := port.Curve(44100)
		if !finite(float64(port.Default(44100))) || !finite(float64(curve.Min)+float64(curve.Max)) || curve.Min > curve.Max {
			t.Fatalf("%+v: default %v, curve %+v", port, port.Default(44100), curve)
		}
		if random.IntN(2) == 0 {
			curve.Min, curve.Max = curve.Max, curve.Min
		}
		if curve.Value(0) != curve.Min || curve.Value(1) != curve.Max {
			t.Fatalf("%+v: the ends are not exact", curve)
		}
		last := 0.0
		for step := range 33 {
			value := curve.Value(float64(step) / 32)
			unit := curve.Unit(value)
			if back := curve.Value(unit); !(unit >= last && unit <= 1) || math.Abs(float64(back-value)) > 1e-5*math.Abs(float64(value)) {
				t.Fatalf("%+v at step %d: %v is at %v, after %v, and comes back as %v", curve, step, value, unit, last, back)
			}
			last = unit
		}
	}
}

func TestLatencyPortNames(t *testing.T) {
	for name, want := range map[string]bool{"latency": true, "Latency": true, "_latency": true, "Latency (ms)": false} {
		if (Port{Name: name, Output: true}).IsLatency() != want || (Port{Name: name}).IsLatency() {
			t.Errorf("%q: want %v for an output, and false for an input", name, want)
		}
	}
}
