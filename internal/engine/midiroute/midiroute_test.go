package midiroute

import (
	"fmt"
	"slices"
	"testing"

	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
)

// plugins is two slots, of which the first may send MIDI.
type plugins struct {
	sends bool
	held  [2]midi.Ledger
	heard [2][]string
}

func (p *plugins) Receive(slot int32, _ int, m midi.Message, way midi.Way) {
	p.held[slot].Pass(m, way, func(m midi.Message) {
		p.heard[slot] = append(p.heard[slot], fmt.Sprintf("%x %d %d", m.Status, m.Data1, m.Data2))
	})
}

func (p *plugins) Sends(slot int32) bool { return slot == 0 && p.sends }

var whole = Zone{Play: true, Channels: 0xffff, KeyHigh: 127, VelocityLow: 1, VelocityHigh: 127}

func zone(change func(*Zone)) Zone {
	z := whole
	change(&z)
	return z
}

// step is a message, and how things stand when it comes.
type step struct {
	status, data1, data2 byte
	zone                 Zone
	taken, sends         bool
}

func TestRoute(t *testing.T) {
	up, off := zone(func(z *Zone) { z.Transpose = 12 }), zone(func(z *Zone) { z.Play = false })
	second, low := zone(func(z *Zone) { z.Channels = 2 }), zone(func(z *Zone) { z.KeyHigh = 59 })
	loud := zone(func(z *Zone) { z.VelocityLow = 100 })
	for name, c := range map[string]struct {
		steps []step
		// first is what the first plugin hears, and last what the second does if that differs.
		first, last []string
	}{
		"a note":                              {steps: []step{{0x90, 60, 99, whole, false, false}, {0x80, 60, 5, whole, false, false}}, first: []string{"90 60 99", "80 60 5"}},
		"another channel":                     {steps: []step{{0x90, 60, 99, second, false, false}, {0xb0, 1, 1, second, false, false}, {0xe0, 0, 0, second, false, false}}},
		"outside the keys":                    {steps: []step{{0x90, 60, 99, low, false, false}, {0x90, 59, 99, low, false, false}}, first: []string{"90 59 99"}},
		"transposed off the keyboard":         {steps: []step{{0x90, 116, 99, up, false, false}, {0x90, 115, 99, up, false, false}}, first: []string{"90 127 99"}},
		"another velocity layer's":            {steps: []step{{0x90, 60, 99, loud, false, false}, {0x80, 60, 0, loud, false, false}}},
		"a note-off with no note-on":          {steps: []step{{0x80, 60, 0, up, false, false}}, first: []string{"80 72 0"}},
		"transposed while down":               {steps: []step{{0x90, 60, 99, up, false, false}, {0xa0, 60, 9, whole, false, false}, {0x80, 60, 0, whole, false, false}}, first: []string{"90 72 99", "a0 72 9", "80 72 0"}},
		"pressed again after a transpose":     {steps: []step{{0x90, 60, 99, up, false, false}, {0x90, 60, 99, whole, false, false}}, first: []string{"90 72 99", "80 72 0", "90 60 99"}},
		"play goes off while down":            {steps: []step{{0x90, 60, 99, whole, false, false}, {0x90, 62, 99, off, false, false}, {0x80, 60, 0, off, false, false}}, first: []string{"90 60 99", "80 60 0"}},
		"mapped while down":                   {steps: []step{{0x90, 60, 99, up, false, false}, {0x80, 60, 0, up, true, false}}, first: []string{"90 72 99", "80 72 0"}},
		"mapped before":                       {steps: []step{{0x90, 60, 99, whole, true, false}, {0x80, 60, 0, whole, true, false}, {0xb0, 7, 1, whole, true, false}}},
		"the channel goes with a pedal down":  {steps: []step{{0xb0, 64, 127, whole, false, false}, {0xb0, 64, 0, second, false, false}, {0xb0, 64, 127, second, false, false}}, first: []string{"b0 64 127", "b0 64 0"}},
		"all notes off on a channel it held":  {steps: []step{{0x90, 60, 99, whole, false, false}, {0xb0, 123, 0, second, false, false}, {0xb0, 123, 0, second, false, false}}, first: []string{"90 60 99", "b0 123 0"}},
		"the channel goes during a bend":      {steps: []step{{0xe0, 0, 99, whole, false, false}, {0xe0, 0, 80, second, false, false}, {0xe0, 0, 64, second, false, false}, {0xe0, 0, 99, second, false, false}}, first: []string{"e0 0 99", "e0 0 80", "e0 0 64"}},
		"a pedal is mapped while down":        {steps: []step{{0xb0, 64, 127, whole, false, false}, {0xb0, 64, 90, whole, true, false}, {0xb0, 64, 0, whole, true, false}}, first: []string{"b0 64 127", "b0 64 0"}},
		"SysEx has no channel":                {steps: []step{{0xf0, 0, 0, second, false, false}}, first: []string{"f0 0 0"}},
		"a plugin that sends keeps notes":     {steps: []step{{0x90, 60, 99, whole, false, true}, {0xb0, 1, 2, whole, false, true}}, first: []string{"90 60 99", "b0 1 2"}, last: []string{"b0 1 2"}},
		"it starts to send while one is down": {steps: []step{{0x90, 60, 99, whole, false, false}, {0x80, 60, 0, whole, false, true}}, first: []string{"90 60 99", "80 60 0"}},
	} {
		p := new(plugins)
		chain := Chain{Plugins: p, Slots: plan.Span{Count: 2}}
		for _, s := range c.steps {
			p.sends = s.sends
			chain.Route(0, midi.Message{Status: s.status, Data1: s.data1, Data2: s.data2}, s.zone, s.taken)
		}
		if c.last == nil {
			c.last = c.first
		}
		if !slices.Equal(p.heard[0], c.first) || !slices.Equal(p.heard[1], c.last) {
			t.Errorf("%s: they heard %q, want %q and %q", name, p.heard, c.first, c.last)
		}
	}
}
