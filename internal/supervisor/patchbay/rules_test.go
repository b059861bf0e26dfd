package patchbay

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"dssihost/session"
)

var (
	out1     = Port{Name: "us:out_1", Own: "out_1", Source: true}
	out2     = Port{Name: "us:out_2", Own: "out_2", Source: true}
	midiIn   = Port{Name: "us:midi_in", Own: "midi_in", MIDI: true}
	midiOut  = Port{Name: "us:midi_out", Own: "midi_out", MIDI: true, Source: true}
	left     = Port{Name: "system:playback_1", Physical: true}
	right    = Port{Name: "system:playback_2", Physical: true}
	recorder = Port{Name: "rec:in"}
	keyboard = Port{Name: "system:midi_capture_1", Aliases: []string{"alsa_pcm:Keystation-49/midi [20]"}, MIDI: true, Source: true, Physical: true}

	studio = []Port{
		out1, out2, midiIn, midiOut, left, right, recorder, keyboard,
		{Name: "us:in_1", Own: "in_1"},
		{Name: "system:capture_1", Source: true, Physical: true},
		{Name: "Midi-Bridge:us:(capture_1) midi_out", MIDI: true, Source: true, Physical: true},
	}
	stereo = []string{"out_1", "out_2"}
)

func link(from, to Port) Link { return Link{from.Name, to.Name} }

func rule(from, to string) rules {
	return rules{connections: []session.Connection{{From: from, To: to}}}
}

func TestRules(t *testing.T) {
	keys := link(keyboard, midiIn)
	for name, test := range map[string]struct {
		rules rules
		want  []Link
	}{
		"default":              {rules{master: stereo}, []Link{link(out1, left), link(out2, right), keys}},
		"default, mono":        {rules{master: stereo[:1]}, []Link{link(out1, left), link(out1, right), keys}},
		"none":                 {rules{[]session.Connection{}, stereo}, nil},
		"short name and set":   {rule("out_1", "system:playback_[12]"), []Link{link(out1, left), link(out1, right)}},
		"alias in any case":    {rule("*KEYSTATION*", "midi_in"), []Link{keys}},
		"brackets as text":     {rule("*midi [20]", "us:midi_in"), []Link{keys}},
		"a star makes no loop": {rule("*", "midi_in"), []Link{keys}},
		"a loop by name":       {rule("midi_out", "midi_in"), []Link{link(midiOut, midiIn)}},
		"types do not mix":     {rule("out_?", "midi_in"), nil},
		"a broken pattern":     {rule("out_[", "*"), nil},
	} {
		if diff := cmp.Diff(test.want, test.rules.links(studio)); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}
