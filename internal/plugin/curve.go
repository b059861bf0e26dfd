package plugin

import "math"

// zeroTaper is how much steeper the top of a logarithmic range that starts at
// 0 is than its bottom: 60 dB, as on a volume knob.
const zeroTaper = 1000

// Curve maps a knob's travel, from 0 to 1, to a control's values. Min may be
// more than Max, which turns the knob round. It holds no pointer, and its
// methods are fit for the audio thread.
//
// A logarithmic curve is geometric between bounds of one sign. From 0 to a
// positive bound it is an exponential taper that reaches 0. Any other is a
// straight line: such a range is in decibels or the like already.
type Curve struct {
	Min, Max                      float32
	Logarithmic, Integer, Toggled bool
}

// Value returns the value at a point of the travel: exactly Min at 0 and
// below, exactly Max at 1 and above. A toggle switches half way.
func (c Curve) Value(unit float64) float32 {
	if c.Toggled {
		unit = math.Round(unit)
	}
	switch {
	case unit >= 1:
		return c.Max
	case unit <= 0 || math.IsNaN(unit):
		return c.Min
	}
	from, to := float64(c.Min), float64(c.Max)
	var value float64
	switch {
	case c.Logarithmic && from*to > 0:
		value = from * math.Pow(to/from, unit)
	case c.Logarithmic && from == 0 && to > 0:
		value = to * taper(unit)
	case c.Logarithmic && to == 0 && from > 0:
		value = from * taper(1-unit)
	default:
		value = from*(1-unit) + to*unit
	}
	if c.Integer {
		value = roundWhole(value)
	}
	return float32(c.clamp(value))
}

// Unit is the inverse of Value. A value outside the range gives the nearer end.
func (c Curve) Unit(value float32) float64 {
	from, to, x := float64(c.Min), float64(c.Max), c.clamp(float64(value))
	switch {
	case x == from || math.IsNaN(x):
		return 0
	case x == to:
		return 1
	case c.Toggled && from < to: // a toggle is on at anything above its lower end
		return 1
	case c.Toggled:
		return 0
	case c.Logarithmic && from*to > 0:
		return math.Log(x/from) / math.Log(to/from)
	case c.Logarithmic && from == 0 && to > 0:
		return untaper(x / to)
	case c.Logarithmic && to == 0 && from > 0:
		return 1 - untaper(x/from)
	}
	return (x - from) / (to - from)
}

// UnitOfStep is the travel at a step of a controller that goes from 0 to top. Such a
// controller has no middle step, so on a range about 0, as a pan has, the one that MIDI calls the centre is made so.
func (c Curve) UnitOfStep(step, top int) float64 {
	centre := (top + 1) / 2
	switch {
	case c.Min != -c.Max:
		return float64(step) / float64(top)
	case step <= centre:
		return float64(step) / float64(2*centre)
	}
	return 0.5 + float64(step-centre)/float64(2*(top-centre))
}

// StepOfUnit is the inverse of UnitOfStep.
func (c Curve) StepOfUnit(unit float64, top int) int {
	centre := float64((top + 1) / 2)
	switch {
	case c.Min != -c.Max:
		return int(math.Round(unit * float64(top)))
	case unit <= 0.5:
		return int(math.Round(unit * 2 * centre))
	}
	return int(math.Round(centre + (unit-0.5)*2*(float64(top)-centre)))
}

// AtStep is the value at such a step.
func (c Curve) AtStep(step, top int) float32 { return c.Value(c.UnitOfStep(step, top)) }

func (c Curve) clamp(value float64) float64 {
	return max(float64(min(c.Min, c.Max)), min(value, float64(max(c.Min, c.Max))))
}

func taper(unit float64) float64 { return (math.Pow(zeroTaper, unit) - 1) / (zeroTaper - 1) }

func untaper(share float64) float64 {
	return math.Log1p(share*(zeroTaper-1)) / math.Log(zeroTaper)
}
