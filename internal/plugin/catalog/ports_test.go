package catalog

import (
	"strings"
	"testing"

	"dssihost/internal/plugin"
)

func withSymbols() *Entry {
	e := &Entry{Format: lv2}
	e.Label, e.Ports = "urn:test:a", []plugin.Port{
		{Name: "Gain"}, {Name: "Gain"}, {Name: "Depth"},
		{Name: "Speed", Role: plugin.Tempo}, {Name: "Offline", Role: plugin.FreeWheeling},
		{Name: "Pitch", CV: true}, {Name: "Envelope", CV: true, PortType: plugin.ControlOutput},
	}
	for number, symbol := range []string{"left", "right", "gain", "bpm", "free", "pitch", "env"} {
		e.Ports[number].Legend = &plugin.Legend{Symbol: symbol}
	}
	return e
}

func TestPortsGoBySymbol(t *testing.T) {
	e := withSymbols()
	for key, want := range map[string]int{"right": 1, "LEFT": 0, "gain": 2, "depth": 2, "pitch": 5} {
		if got, err := e.FindPort(key); got != want || err != nil {
			t.Errorf("%q: got %d, %v, want %d", key, got, err, want)
		}
	}
	for key, want := range map[string]string{
		"Gain": "use a symbol: left, right, gain", "rihgt": `did you mean "right"?`, "env": "control outputs",
		"bpm": "follows the transport's tempo", "4": "is set by dssihost",
	} {
		if _, err := e.FindPort(key); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", key, err, want)
		}
	}
}

func TestAPortMapMakesAudioOfCV(t *testing.T) {
	e := withSymbols()
	if e.WithAudioRate([]string{"left", "env", "nothing"}, []string{"pitch"}) != e {
		t.Error("a map that names no CV port of the right direction made a copy")
	}
	if inputs, outputs := e.WithAudioRate([]string{"Pitch"}, nil).AudioPorts(); inputs != 1 || outputs != 0 {
		t.Errorf("one mapped input gives %d and %d", inputs, outputs)
	}
	if inputs, outputs := e.WithAudioRate([]string{"5"}, []string{"env"}).AudioPorts(); inputs != 1 || outputs != 1 {
		t.Errorf("both mapped give %d and %d", inputs, outputs)
	}
	if inputs, outputs := e.AudioPorts(); inputs+outputs > 0 {
		t.Error("the catalog's own entry was changed")
	}
}
