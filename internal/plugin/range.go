package plugin

import "math"

// Range is a control's bounds and default, as the plugin gives them. Default
// and Curve make sense of them at a sample rate.
type Range struct {
	Lower, Upper               float32
	BoundedBelow, BoundedAbove bool
	// PerRate makes the bounds multiples of the sample rate.
	PerRate                       bool
	Logarithmic, Integer, Toggled bool
	Start                         Start
	StartAt                       float32
}

// Start says how a Range's StartAt gives its default.
type Start uint8

// The kinds of Start.
const (
	// NearZero is for a port with no default: the value nearest to 0 that its bounds allow.
	NearZero Start = iota
	// AtValue is StartAt itself, which the rate does not scale.
	AtValue
	// AtShare is that share of the way from Lower to Upper.
	AtShare
	// AtValuePerRate is StartAt times the rate.
	AtValuePerRate
)

// Default returns the starting value, which is always finite.
func (r Range) Default(rate int) float32 {
	lower, upper := r.bounds(rate)
	var value float64
	switch r.Start {
	case AtValue:
		return narrow(float64(r.StartAt))
	case AtValuePerRate:
		value = float64(r.StartAt) * float64(rate)
	case AtShare:
		value = r.between(lower, upper, float64(r.StartAt))
	default:
		value = r.nearestToZero(lower, upper)
	}
	if r.Integer {
		value = roundWhole(value)
	}
	return narrow(value)
}

// Curve returns the range with Min no more than Max. Where a bound is missing
// it picks one that leaves room round the default.
func (r Range) Curve(rate int) Curve {
	if r.Toggled {
		return Curve{Max: 1, Toggled: true}
	}
	lower, upper := r.bounds(rate)
	start := float64(r.Default(rate))
	if !r.BoundedBelow {
		lower = min(0, 2*start)
		if r.BoundedAbove && lower >= upper {
			lower = upper - max(1, -upper)
		}
	}
	if !r.BoundedAbove {
		upper = max(1, 2*start, 2*lower)
	}
	lower, upper = min(lower, upper), max(lower, upper)
	// Plugins give bounds such as -0.1 and 3.1 for the integers 0 to 3.
	if first, last := math.Ceil(lower), math.Floor(upper); r.Integer && first <= last {
		lower, upper = roundWhole(first), last
	}
	return Curve{Min: narrow(lower), Max: narrow(upper), Logarithmic: r.Logarithmic, Integer: r.Integer}
}

func (r Range) bounds(rate int) (lower, upper float64) {
	scale := 1.0
	if r.PerRate {
		scale = float64(rate)
	}
	return float64(narrow(float64(r.Lower) * scale)), float64(narrow(float64(r.Upper) * scale))
}

// between is geometric only where the logarithms of both bounds exist.
func (r Range) between(lower, upper, share float64) float64 {
	switch {
	case share == 0:
		return lower
	case share == 1:
		return upper
	case r.Logarithmic && lower > 0 && upper > 0:
		return math.Exp(math.Log(lower)*(1-share) + math.Log(upper)*share)
	}
	return lower*(1-share) + upper*share
}

func (r Range) nearestToZero(lower, upper float64) float64 {
	if r.BoundedBelow && r.BoundedAbove && lower > upper {
		lower, upper = upper, lower
	}
	switch {
	case r.BoundedBelow && lower > 0:
		return lower
	case r.BoundedAbove && upper < 0:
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
