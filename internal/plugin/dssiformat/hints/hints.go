// Package hints reads LADSPA's range hints, for package ladspa and for the format.
package hints

import "dssihost/internal/plugin"

// The bits of a LADSPA_PortRangeHintDescriptor.
const (
	BoundedBelow = 1 << iota
	BoundedAbove
	Toggled
	SampleRate
	Logarithmic
	Integer
)

// The next four bits choose a default.
const defaultShift, defaultMask = 6, 0xf

var defaults = [defaultMask + 1]struct {
	start plugin.Start
	at    float32
}{
	1: {plugin.AtShare, 0}, 2: {plugin.AtShare, 0.25}, 3: {plugin.AtShare, 0.5}, 4: {plugin.AtShare, 0.75}, 5: {plugin.AtShare, 1},
	8: {plugin.AtValue, 0}, 9: {plugin.AtValue, 1}, 10: {plugin.AtValue, 100}, 11: {plugin.AtValue, 440},
}

// Range puts a port's hints and bounds in terms that no format owns.
func Range(bits uint32, lower, upper float32) plugin.Range {
	chosen := defaults[bits>>defaultShift&defaultMask]
	return plugin.Range{
		Lower: lower, Upper: upper, BoundedBelow: bits&BoundedBelow != 0, BoundedAbove: bits&BoundedAbove != 0,
		PerRate: bits&SampleRate != 0, Logarithmic: bits&Logarithmic != 0, Integer: bits&Integer != 0, Toggled: bits&Toggled != 0,
		Start: chosen.start, StartAt: chosen.at,
	}
}
