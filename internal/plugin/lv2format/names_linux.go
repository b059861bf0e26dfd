package lv2format

// Words for classes and units. The specification's bundles have them too, but need not be installed.

import (
	"slices"
	"strings"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format/lilv"
)

var unitSymbols = map[string]string{
	"s": "s", "ms": "ms", "min": "min", "bar": "bars", "beat": "beats", "frame": "frames", "bpm": "BPM",
	"m": "m", "cm": "cm", "mm": "mm", "km": "km", "inch": "in", "mile": "mi", "degree": "deg",
	"db": "dB", "pc": "%", "hz": "Hz", "khz": "kHz", "mhz": "MHz",
	"oct": "oct", "cent": "ct", "semitone12TET": "semi", "midiNote": "note",
}

func unitOf(w *lilv.World, port lilv.Node) string {
	unit := w.Object(port, nsUnits+"unit")
	if name, standard := strings.CutPrefix(unit.Text(), nsUnits); standard {
		return unitSymbols[name]
	}
	return w.Object(unit, nsUnits+"symbol").Text()
}

// broadClasses have narrower ones under them. The broadest come first.
var broadClasses = []string{"Time", "Utility", "Simulator", "Generator", "Filter", "Dynamics", "Modulator", "Spectral", "Distortion", "Delay", "EQ"}

// classOf returns the narrowest of a plugin's types.
func classOf(types []string) (class string) {
	narrowness := -1
	for _, uri := range slices.Sorted(slices.Values(types)) {
		name := strings.TrimSuffix(plugin.LastPart(uri), "Plugin")
		if uri != nsLV2+name+"Plugin" || name == "" {
			continue
		}
		rank := slices.Index(broadClasses, name)
		if rank < 0 {
			rank = len(broadClasses)
		}
		if rank > narrowness {
			class, narrowness = name, rank
		}
	}
	return plugin.ClassWords(class)
}
