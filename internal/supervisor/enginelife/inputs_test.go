package enginelife

import (
	"slices"
	"testing"

	"dssihost/session"
)

func TestTheRulesThatEndAtMIDIInChooseTheInputs(t *testing.T) {
	rules := []session.Connection{
		{From: "*Nord*", To: "midi_in"}, {From: "out_1", To: "system:playback_1"}, {From: "Pads", To: "Stage:MIDI_*"},
		{From: "Faders", To: "other:midi_in"}, {From: "Mic", To: "in_1"}, {From: "Pedal", To: "*"},
	}
	for _, c := range []struct {
		rules []session.Connection
		want  []string
	}{{nil, []string{"*"}}, {rules[:0], nil}, {rules, []string{"*Nord*", "Pads", "Pedal"}}} {
		if got := inputPatterns(c.rules, "stage"); !slices.Equal(got, c.want) {
			t.Errorf("%v gave %q, want %q", c.rules, got, c.want)
		}
	}
}
