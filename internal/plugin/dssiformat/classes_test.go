package dssiformat

import (
	"maps"
	"testing"
)

func TestClassesByName(t *testing.T) {
	for name, want := range map[string]string{"Freeverb (Version 3)": "Reverb", "Tape ECHO": "Delay", "Reverse Delay": "Delay", "Matrix mixer": ""} {
		if got := classByName(name); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestDeclaredClasses(t *testing.T) {
	classes := map[uint64]string{}
	addDeclaredClasses(classes, []byte(`<ladspa:ParaEQPlugin
		rdf:about="&ladspa;7"><ladspa:InputControlPort rdf:about="&ladspa;7.1"/></ladspa:ParaEQPlugin>
		<ladspa:UtilityPlugin rdf:about="&ladspa;7"/><ladspa:ReverbPlugin rdf:about="&ladspa;8"/><ladspa:Plugin rdf:about="&ladspa;9"/>`))
	if want := map[uint64]string{7: "Parametric EQ", 8: "Reverb"}; !maps.Equal(classes, want) {
		t.Errorf("got %v, want %v", classes, want)
	}
}
