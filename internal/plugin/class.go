package plugin

import "cmp"

var classWords = map[string]string{
	"ParaEQ": "Parametric EQ", "MultiEQ": "Multiband EQ", "Pitch": "Pitch Shifter", "FrequencyMeter": "Analyser",
	"Lowpass": "Lowpass Filter", "Highpass": "Highpass Filter", "Bandpass": "Bandpass Filter",
	"Allpass": "Allpass Filter", "Comb": "Comb Filter", "Notch": "Notch Filter",
}

// ClassWords returns the Class for a type of LV2 or LADSPA, given without its ending "Plugin".
func ClassWords(name string) string { return cmp.Or(classWords[name], name) }
