package control

import "testing"

var filter = Plugin{
	Ports: []Port{
		{Number: 1, Name: "Level", Symbol: "meter", Output: true},
		{Number: 2, Name: "Gain", Symbol: "level", Unit: "G"},
		{Number: 3, Name: "Level", Symbol: "gain", Unit: "G"},
		{Number: 4, Name: "Blend", Symbol: "mix", ScalePoints: []ScalePoint{{"Off", 0.1}}},
	},
	Parameters: []Parameter{{URI: "urn:x#ir", Label: "Impulse", SetAs: "impulse"}, {URI: "urn:x#gain", Label: "Gain"}},
	Configure:  []Setting{{"impulse", "hall.wav"}, {"urn:x#other", "1"}},
}

func TestASymbolWinsOverAName(t *testing.T) {
	for key, want := range map[string]int{"level": 2, "gain": 3, " blend": 4, "MIX": 4, "3": 3, "1": 0, "meter": 0, "": 0} {
		if port := filter.Input(key); (port == nil) != (want == 0) || port != nil && port.Number != want {
			t.Errorf("%q is %+v, not port %d", key, port, want)
		}
	}
}

func TestAParameterIsFoundByAnyOfItsNames(t *testing.T) {
	for key, want := range map[string]string{"ir": "hall.wav", "Impulse": "hall.wav", "urn:x#ir": "hall.wav", "urn:x#other": "1", "gain": "", "other": ""} {
		if setting, isSet := filter.Setting(key); setting.Value != want || isSet != (want != "") {
			t.Errorf("%q is %+v, not %q", key, setting, want)
		}
	}
}

func TestAKnobWinsOverASymbol(t *testing.T) {
	for _, c := range []struct {
		isTrack    bool
		rest, text string
		want       float64
	}{{false, "mix", "off", 0}, {false, "Blend", "off", 0.1}, {false, "gain", "20 dB", 10}, {true, "gain", "20 dB", 20}} {
		if got, err := ValueReader(filter, c.isTrack, c.rest)(c.text); got != c.want || err != nil {
			t.Errorf("%+v gave %v, %v", c, got, err)
		}
	}
}
