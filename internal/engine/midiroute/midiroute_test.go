package midiroute

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
)

// plugins is two slots, of which the first may send MIDI.
type plugins struct {
	sends bool
	heard [2][]string
}

func (p *plugins) Receive(slot int32, _ int, m midi.Message) {
	p.heard[slot] = append(p.heard[slot], fmt.Sprintf("%x %d %d", m.Status, m.Data1, m.Data2))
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
		"SysEx has no channel":                {steps: []step{{0xf0, 0, 0, second, false, false}}, first: []string{"f0 0 0"}},
		"a plugin that sends keeps notes":     {steps: []step{{0x90, 60, 99, whole, false, true}, {0xb0, 1, 2, whole, false, true}}, first: []string{"90 60 99", "b0 1 2"}, last: []string{"b0 1 2"}},
		"it starts to send while one is down": {steps: []step{{0x90, 60, 99, whole, false, false}, {0x80, 60, 0, whole, false, true}}, first: []string{"90 60 99", "80 60 0"}},
	} {
		p := new(plugins)
		chain := Chain{Plugins: p, Slots: plan.Span{Count: 2}, Held: new(Held)}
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

func TestWhatAPluginHasSentEndsWhenItStopsSending(t *testing.T) {
	p := new(plugins)
	chain := Chain{Plugins: p, Slots: plan.Span{Start: 1, Count: 1}, Held: new(Held)}
	for _, key := range []byte{60, 64, 67} {
		chain.Forward(0, midi.Short(midi.NoteOn, 2, key, 99), true)
	}
	chain.Forward(0, midi.Message{Status: 0xf8}, true)
	chain.Forward(0, midi.Short(midi.NoteOn, 2, 72, 99), false)
	chain.Forward(0, midi.Short(midi.NoteOn, 2, 64, 0), false)
	for _, released := chain.ReleaseOne(); released; _, released = chain.ReleaseOne() {
	}
	if want := []string{"92 60 99", "92 64 99", "92 67 99", "82 64 0", "82 60 0", "82 67 0"}; !slices.Equal(p.heard[1], want) || chain.Held.Any() {
		t.Errorf("it heard %q, want %q", p.heard[1], want)
	}
}

// sounding is a synth that ends a note at its first note-off.
type sounding [midi.KeyCount]bool

func (s *sounding) Receive(_ int32, _ int, m midi.Message) { s[m.Data1] = m.Kind() == midi.NoteOn }
func (*sounding) Sends(int32) bool                         { return false }

func TestNoNoteOutlivesItsKeyWhateverTheZoneDoes(t *testing.T) {
	for seed := range uint64(200) {
		random, synth := rand.New(rand.NewPCG(seed, 1)), new(sounding)
		chain := Chain{Plugins: synth, Slots: plan.Span{Count: 1}, Held: new(Held)}
		var down [8]bool
		flip := func(key int) {
			down[key] = !down[key]
			kind := byte(midi.NoteOff)
			if down[key] {
				kind = midi.NoteOn
			}
			z := Zone{Play: random.IntN(4) > 0, Channels: random.IntN(4), KeyLow: 60 + random.IntN(3), KeyHigh: 127, VelocityLow: random.IntN(100), VelocityHigh: 127, Transpose: random.IntN(5)}
			chain.Route(0, midi.Short(kind, 0, byte(60+key), 80), z, random.IntN(5) == 0)
		}
		for range 100 {
			flip(random.IntN(len(down)))
		}
		for key := range down {
			if down[key] {
				flip(key)
			}
		}
		if *synth != (sounding{}) || chain.Held.Any() {
			t.Fatalf("seed %d: note %d hangs", seed, slices.Index(synth[:], true))
		}
	}
}
