package ladspa

import "dssihost/internal/plugin"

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
func (c Curve) Value(unit float64) float32 { return plugin.Curve(c).Value(unit) }

// Unit is the inverse of Value. A value outside the range gives the nearer end.
func (c Curve) Unit(value float32) float64 { return plugin.Curve(c).Unit(value) }
