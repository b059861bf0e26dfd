package spelling

import (
	"cmp"
	"strings"
)

// measure is what a unit measures. Units of one measure convert to each other.
type measure uint8

const (
	level measure = iota + 1
	factor
	share
	duration
	frequency
	length
	interval
	tempo
	frames
	angle
	temperature
	bars
	beats
)

type unit struct {
	name    string // for messages
	measure measure
	size    float64 // in the smallest unit of its measure
}

// wholeShare is the unit of a number in which 1 is 100%. Nobody can type it.
const wholeShare = "1"

// units has each unit under all its spellings.
var units = func() map[string]unit {
	all := map[string]unit{}
	for spellings, u := range map[string]unit{
		"db dbfs decibel decibels":               {"dB", level, 1},
		"g":                                      {"G", factor, 1},
		"% percent":                              {"%", share, 1},
		wholeShare:                               {"", share, 100},
		"us μs":                                  {"µs", duration, 1},
		"ms msec msecs millisecond milliseconds": {"ms", duration, 1e3},
		"s sec secs second seconds":              {"s", duration, 1e6},
		"min mins minute minutes":                {"min", duration, 60e6},
		"hz hertz":                               {"Hz", frequency, 1},
		"khz k":                                  {"kHz", frequency, 1e3},
		"mm":                                     {"mm", length, 1},
		"cm":                                     {"cm", length, 10},
		"m metre metres meter meters":            {"m", length, 1000},
		"in inch inches":                         {"inches", length, 25.4},
		"ct cent cents":                          {"cents", interval, 1},
		"st semi semitone semitones":             {"semitones", interval, 100},
		"oct octave octaves":                     {"octaves", interval, 1200},
		"bpm":                                    {"bpm", tempo, 1},
		"frame frames samp sample samples":       {"frames", frames, 1},
		"° deg degree degrees":                   {"degrees", angle, 1},
		"°c":                                     {"°C", temperature, 1},
		"bar bars":                               {"bars", bars, 1},
		"beat beats":                             {"beats", beats, 1},
	} {
		for spelling := range strings.FieldsSeq(spellings) {
			all[spelling] = u
		}
	}
	return all
}()

// in converts to the unit that has the given spelling, if that measures the same.
func (a Amount) in(spelling string) (value float64, fits bool) {
	from, known := units[a.Unit]
	switch to := units[spelling]; {
	case !known || from.measure != to.measure:
		return 0, false
	case from != to:
		return a.Value * from.size / to.size, true
	}
	return a.Value, true
}

func (a Amount) unitName() string { return cmp.Or(units[a.Unit].name, a.Unit) }
