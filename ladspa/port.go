package ladspa

import (
	"math"
	"strings"
)

// Hints is a LADSPA_PortRangeHintDescriptor: the bits below, and a choice of
// default that Port.Default reads.
type Hints uint32

// The bits of Hints.
const (
	BoundedBelow Hints = 1 << iota
	BoundedAbove
	Toggled
	SampleRate // the bounds are multiples of the sample rate
	Logarithmic
	Integer
)

const (
	defaultMask    Hints = 0x3c0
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

// Port is an input or output of a plugin: a block of samples, or one control value.
type Port struct {
	Name   string
	Output bool
	Audio  bool
	Hints  Hints // 0 for audio
	// Lower and Upper are the bounds as the plugin gives them. Curve makes sense of them.
	Lower, Upper float32
}

// IsLatency reports whether the port is the control output in which, by
// custom, a plugin reports its delay in frames.
func (p Port) IsLatency() bool {
	return p.Output && !p.Audio && strings.EqualFold(strings.TrimPrefix(p.Name, "_"), "latency")
}

// Default returns the port's starting value, which is always finite. A default
// given as a number is not scaled by the rate. A port with none starts at the
// value nearest to 0 that its bounds allow.
func (p Port) Default(rate int) float32 {
	lower, upper := p.bounds(rate)
	var value float64
	switch p.Hints & defaultMask {
	case default0:
		return 0
	case default1:
		return 1
	case default100:
		return 100
	case default440:
		return 440
	case defaultMinimum:
		value = lower
	case defaultLow:
		value = p.between(lower, upper, 0.25)
	case defaultMiddle:
		value = p.between(lower, upper, 0.5)
	case defaultHigh:
		value = p.between(lower, upper, 0.75)
	case defaultMaximum:
		value = upper
	default:
		value = p.nearestToZero(lower, upper)
	}
	if p.has(Integer) {
		value = roundWhole(value)
	}
	return narrow(value)
}

// Curve returns the port's range at a sample rate, with Min no more than Max.
// Where a bound is missing it picks one that leaves room round the default.
func (p Port) Curve(rate int) Curve {
	if p.has(Toggled) {
		return Curve{Max: 1, Toggled: true}
	}
	lower, upper := p.bounds(rate)
	start := float64(p.Default(rate))
	if !p.has(BoundedBelow) {
		lower = min(0, 2*start)
		if p.has(BoundedAbove) && lower >= upper {
			lower = upper - max(1, -upper)
		}
	}
	if !p.has(BoundedAbove) {
		upper = max(1, 2*start, 2*lower)
	}
	lower, upper = min(lower, upper), max(lower, upper)
	// ladspa.h advises bounds such as -0.1 and 3.1 for the integers 0 to 3.
	if first, last := math.Ceil(lower), math.Floor(upper); p.has(Integer) && first <= last {
		lower, upper = roundWhole(first), last
	}
	return Curve{Min: narrow(lower), Max: narrow(upper), Logarithmic: p.has(Logarithmic), Integer: p.has(Integer)}
}

func (p Port) has(hints Hints) bool { return p.Hints&hints == hints }

func (p Port) bounds(rate int) (lower, upper float64) {
	scale := 1.0
	if p.has(SampleRate) {
		scale = float64(rate)
	}
	return float64(narrow(float64(p.Lower) * scale)), float64(narrow(float64(p.Upper) * scale))
}

// between is geometric only where the logarithms of both bounds exist.
func (p Port) between(lower, upper, share float64) float64 {
	if p.has(Logarithmic) && lower > 0 && upper > 0 {
		return math.Exp(math.Log(lower)*(1-share) + math.Log(upper)*share)
	}
	return lower*(1-share) + upper*share
}

func (p Port) nearestToZero(lower, upper float64) float64 {
	if p.has(BoundedBelow|BoundedAbove) && lower > upper {
		lower, upper = upper, lower
	}
	switch {
	case p.has(BoundedBelow) && lower > 0:
		return lower
	case p.has(BoundedAbove) && upper < 0:
		return upper
	}
	return 0
}

// narrow converts to the nearest finite float32. NaN becomes 0.
func narrow(x float64) float32 {
	if math.IsNaN(x) {
		return 0
	}
	return float32(max(-math.MaxFloat32, min(x, math.MaxFloat32)))
}

// roundWhole rounds, and never gives the -0 that would be shown to users.
func roundWhole(x float64) float64 {
	if whole := math.Round(x); whole != 0 {
		return whole
	}
	return 0
}
