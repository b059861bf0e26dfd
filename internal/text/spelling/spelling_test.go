package spelling

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestAUnitIsConvertedToThePorts(t *testing.T) {
	for port, values := range map[Port]map[string]float64{
		{"L Delay [ms]", 0, 2000}:      {"375 ms": 375, "0,375 s": 375, "375": 375, "500 µs": 0.5},
		{"Decay (Seconds)", 0, 10}:     {"250ms": 0.25, "2 sec": 2},
		{"Delay (in ms)", 0, 10}:       {"1 ms": 1},
		{"L Feedback [%]", 0, 100}:     {"30%": 30, "30 %": 30},
		{"Feedback (Percent)", -1, 1}:  {"30%": 0.3},
		{"Rate (Hz) when low", 0, 2e4}: {"1.2 kHz": 1200, "2k": 2000},
		{"Gain (G)", 0, 10}:            {"-20 dB": 0.1, "0 dB": 1, "-inf": 0, "50%": 0.5, "2 G": 2},
		{"Dry Level [dB]", -70, 10}:    {"−6 dB": -6, "off": Silence, "-∞": Silence, "1": 1},
		{"Roomsize (m)", 1, 300}:       {"50 cm": 0.5},
		{"Shift (st)", -24, 24}:        {"-1 oct": -12, "50 cents": 0.5},
		{"Semitones", -12, 12}:         {"7 st": 7},
		{"Volume", -70, 20}:            {"-3 dB": -3, "-80 dB": -80},
		{"125 Hz", -48, 24}:            {"3 dB": 3},
		{"Gain (S)", 0, 24}:            {"6 dB": 6},
		{"Tuning", 415, 466}:           {"442 Hz": 442},
		{"Dry/wet", 0, 1}:              {"30%": 0.3, "on": 1, "off": 0},
		{"Depth", 0, 100}:              {"30%": 30},
	} {
		for text, want := range values {
			if got, err := port.Read(text); err != nil || math.Abs(got-want) > 1e-12 {
				t.Errorf("%s of %s is %v, %v; want %v", text, port.Name, got, err, want)
			}
		}
	}
}

func TestAUnitThatDoesNotFitIsRefusedWithTheFix(t *testing.T) {
	for port, values := range map[Port]map[string]string{
		{"L Delay [ms]", 0, 2000}:   {"3 Hz": "write it in ms", "30%": "write it in ms", "-inf": "write it in ms", "3 furlongs": "write it in ms", "1,000": "unclear"},
		{"Dry Level [dB]", -70, 10}: {"50%": "-6 dB", "on": "a number"},
		{"125 Hz", -48, 24}:         {"125 Hz": "from -48 to 24"},
		{"Volume", 0, 1}:            {"-6 dB": "-6 dB is 0.501", "0 dB": "0 dB is 1"},
		{"Volume", 0, 100}:          {"0 dB": "from 0 to 100"},
		{"Cutoff", 0, 50}:           {"440 Hz": "from 0 to 50", "30%": "from 0 to 50"},
		{"Reverb time", 0, 8.5}:     {"2 s": "the number alone", "500 ms": "the number alone"},
	} {
		for text, want := range values {
			if got, err := port.Read(text); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s of %s is %v, %v; want %q", text, port.Name, got, err, want)
			}
		}
	}
}

func TestAKnobAndAPortOfOneName(t *testing.T) {
	port := &Port{Name: "Gain (G)"}
	for _, c := range []struct {
		owner Owner
		rest  string
		want  float64
	}{{Owner{true, port}, "gain", 20}, {Owner{true, port}, "Gain", 10}, {Owner{false, port}, "gain", 10}, {Owner{true, nil}, "Send/hall", 20}} {
		if got, err := c.owner.Reader(c.rest)("20 dB"); got != c.want || err != nil {
			t.Errorf("%+v gave %v, %v", c, got, err)
		}
	}
}

func TestSpellings(t *testing.T) {
	said := fmt.Sprintln
	for _, c := range [][2]string{
		{said(Rate("44.1k")), "44100 <nil>"}, {said(Rate("48000 Hz")), "48000 <nil>"}, {said(Frames("256 frames")), "256 <nil>"},
		{said(Seconds("50 ms")), "0.05 <nil>"}, {said(Seconds("1m30s")), "90 <nil>"}, {said(Tempo("96 BPM")), "96 <nil>"},
		{said(Key("bb-1")), "10 <nil>"}, {said(Key("F♯4")), "66 <nil>"}, {said(Key("60")), "60 <nil>"},
		{said(Channel("Omni")), "0 <nil>"}, {said(Semitones("-1 octave")), "-12 <nil>"},
		{said(Program("1:3")), "1 3 true"}, {said(Program("3")), "0 3 true"}, {said(Program("3:a")), "0 0 false"},
		{said(Ends("-0,5 to 1")), "[-0,5 1]"}, {said(Ends("[C1, B2]")), "[C1 B2]"}, {said(Items("[]")), "[]"},
		{said(Send("a=b at -3")), "a=b -3 <nil>"},
	} {
		if c[0] != c[1]+"\n" {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}
