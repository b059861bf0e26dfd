package dssiformat

// A descriptor does not say what its plugin is. Some packages say so in RDF files; of the rest, the names tell.

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"dssihost/internal/plugin"
)

// classWords are tried in order, and the classes are spelled as LV2's are.
var classWords = []struct{ class, words string }{
	{"Reverb", "verb"}, {"Compressor", "compress"}, {"Limiter", "limiter"}, {"Expander", "expander"},
	{"Chorus", "chorus"}, {"Flanger", "flange"}, {"Phaser", "phaser"}, {"Delay", "delay echo"},
	{"EQ", "equali"}, {"Distortion", "distort overdrive fuzz"}, {"Oscillator", "oscillator"},
	{"Pitch Shifter", "pitch"}, {"Filter", "filter lowpass highpass"},
}

func classOf(d *plugin.Description) string {
	if d.Instrument {
		return "Instrument"
	}
	if class := declaredClasses()[d.Claims.ID]; class != "" && class != "Time" && class != "Frequency" { // those tell nothing
		return class
	}
	return classByName(d.Name + " " + plugin.LastPart(d.Label))
}

func classByName(name string) string {
	name = strings.ToLower(name)
	for _, each := range classWords {
		for word := range strings.FieldsSeq(each.words) {
			if strings.Contains(name, word) {
				return each.class
			}
		}
	}
	return ""
}

// declaredClasses holds classes by plugin ID.
var declaredClasses = sync.OnceValue(func() map[uint64]string {
	classes := map[uint64]string{}
	for _, folder := range rdfFolders {
		files, _ := filepath.Glob(filepath.Join(folder, "*.rdf")) // the pattern is valid
		for _, file := range files {
			text, _ := os.ReadFile(file) // without it, the names tell
			addDeclaredClasses(classes, text)
		}
	}
	return classes
})

// addDeclaredClasses reads the one form that these files use. The first class of a plugin counts.
func addDeclaredClasses(classes map[uint64]string, rdf []byte) {
	declaration := regexp.MustCompile(`<ladspa:(\w+)Plugin\s+rdf:about="&ladspa;(\d+)"`)
	for _, found := range declaration.FindAllSubmatch(rdf, -1) {
		if id, err := strconv.ParseUint(string(found[2]), 10, 64); err == nil && classes[id] == "" {
			classes[id] = plugin.ClassWords(string(found[1]))
		}
	}
}
