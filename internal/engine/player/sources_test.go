package player

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

var seeds = flag.Uint64("seeds", 60, "how many random performances to play")

const upper, lower = midi.FromJACKPort + 1, midi.FromSystemPort + 1

// performance is random playing, on keyboards that share two channels, among random edits.
type performance struct {
	*bench
	*rand.Rand
	tracks []track
	// What the hands and feet hold now.
	keys    []midi.Message
	springs map[spring]midi.Message
}

const (
	testPlugins  = 5 // the first two send MIDI
	testChannels = 2
	firstKey     = 60
)

func (p *performance) source() midi.Source {
	return []midi.Source{upper, lower, midi.FromJACKPort + 2}[p.IntN(3)]
}

func (p *performance) message(kind, data1, data2 byte) midi.Message {
	return midi.Message{Status: kind | byte(p.IntN(testChannels)), Data1: data1, Data2: data2, Source: p.source()}
}

func (p *performance) play(m midi.Message) { p.send(m.Source, m.Encode(new([3]byte))...) }

func (p *performance) press() {
	m := p.message(midi.NoteOn, byte(firstKey+p.IntN(3)), byte(1+p.IntN(127)))
	if !slices.ContainsFunc(p.keys, func(k midi.Message) bool { return k.Source == m.Source && k.Status == m.Status && k.Data1 == m.Data1 }) {
		p.keys = append(p.keys, m)
		p.play(m)
	}
}

func (p *performance) lift() {
	if len(p.keys) > 0 {
		at := p.IntN(len(p.keys))
		m := p.keys[at]
		m.Data2, p.keys = 0, slices.Delete(p.keys, at, at+1)
		p.play(m)
	}
}

func (p *performance) move() {
	value := byte(p.IntN(2) * p.IntN(128))
	m := []midi.Message{
		p.message(midi.ControlChange, midi.Sustain, value), p.message(midi.ControlChange, midi.Sostenuto, value), p.message(midi.PitchBend, 0, value^64),
		p.message(midi.ChannelPressure, value, 0), p.message(midi.KeyPressure, byte(firstKey+p.IntN(3)), value),
	}[p.IntN(5)]
	noteSpring(p.springs, m)
	p.play(m)
}

func (p *performance) unplug(gone midi.Source) {
	p.keys = slices.DeleteFunc(p.keys, func(m midi.Message) bool { return gone.Covers(m.Source) })
	for which, m := range p.springs {
		if gone.Covers(m.Source) {
			delete(p.springs, which)
		}
	}
	p.send(gone, midi.SystemReset)
}

func (p *performance) zoneKnob() (plan.Knob, float32) {
	knob := plan.Play + plan.Knob(p.IntN(7))
	return knob, float32(map[plan.Knob]int{
		plan.Play: p.IntN(2), plan.Channels: p.IntN(4), plan.KeyLow: firstKey + p.IntN(2), plan.KeyHigh: firstKey + 1 + p.IntN(2),
		plan.VelocityLow: 1 + 63*p.IntN(2), plan.VelocityHigh: 64 + 63*p.IntN(2), plan.Transpose: p.IntN(3),
	}[knob])
}

func (p *performance) changeZone() {
	knob, value := p.zoneKnob()
	p.link.Post(wire.Command{Op: wire.OpKnob, ID: p.tracks[p.IntN(len(p.tracks))].strip, Index: int32(knob), Value: value}, nil)
}

// edit moves a plugin, may rename a track, and makes new mappings and a new scene.
func (p *performance) edit() {
	moved := plan.ID(1 + p.IntN(testPlugins))
	for index := range p.tracks {
		p.tracks[index].plugins = slices.DeleteFunc(p.tracks[index].plugins, func(id plan.ID) bool { return id == moved })
	}
	to := &p.tracks[p.IntN(len(p.tracks))]
	to.plugins = slices.Insert(to.plugins, p.IntN(len(to.plugins)+1), moved)
	to.strip ^= plan.ID(p.IntN(2)) << 8
	next := planOf(p.tracks...)
	for _, source := range []plan.Source{{Kind: plan.CC, Number: midi.Sustain}, {Kind: plan.Note, Number: firstKey}} {
		if p.IntN(3) == 0 {
			next.Mappings = append(next.Mappings, plan.Mapping{Source: source, Target: plan.Target{Index: int32(plan.Pan)}})
		}
	}
	knob, value := p.zoneKnob()
	next.Scenes = []plan.Scene{{ID: 1, Settings: plan.Append(&next.Settings, plan.Setting{Target: plan.Target{Index: int32(knob)}, Value: value})}}
	p.install(next)
}

func (p *performance) step() {
	id := plan.ID(1 + p.IntN(testPlugins))
	actions := []func(){
		p.press, p.press, p.press, p.lift, p.lift, p.lift, p.lift, p.move, p.move, p.move, p.changeZone, p.edit,
		func() { p.unplug(p.source()) },
		func() { p.load(id, id <= 2) },
		func() { p.link.Post(wire.Command{Op: wire.OpScene, ID: 1}, nil) },
		func() { p.link.Post(wire.Command{Op: wire.OpLearn, Index: wire.LearnControllerOrNote}, nil) },
		func() {
			p.link.Post(wire.Command{Op: wire.OpKnob, ID: id, Index: int32(plan.Mute), Value: float32(p.IntN(2))}, nil)
		},
	}
	actions[p.IntN(len(actions))]()
	p.run(1)
}

// outOfStep names something in a synth that no hand or foot holds.
func (p *performance) outOfStep(s *synth) string {
	for channel := range byte(testChannels) {
		if s.sounding(channel) > 0 && !slices.ContainsFunc(p.keys, func(m midi.Message) bool { return m.Channel() == channel }) {
			return fmt.Sprint("a note on channel ", channel)
		}
	}
	for which, left := range s.springs {
		inStep := false
		for _, held := range p.springs { // a key's pressure may have been transposed
			inStep = inStep || held.Status == left.Status && held.Data2 == left.Data2 && (held.Data1 == left.Data1 || held.Kind() == midi.KeyPressure)
		}
		if !inStep {
			return fmt.Sprintf("%x, at %d %d", which, left.Data1, left.Data2)
		}
	}
	return ""
}

func TestEverySynthIsAtRestOrInStepWhateverIsPlayedAndEdited(t *testing.T) {
	sounded := 0
	for seed := range *seeds {
		p := &performance{bench: newBench(t), Rand: rand.New(rand.NewPCG(seed, 12)), springs: map[spring]midi.Message{}}
		for id := plan.ID(1); id <= testPlugins; id++ {
			p.load(id, id <= 2)
		}
		p.tracks = []track{{10, []plan.ID{1, 3}}, {11, []plan.ID{2, 4, 5}}}
		p.install(planOf(p.tracks...))
		for step := range 1000 {
			p.step()
			for id, s := range p.synths {
				sounded += s.sounding(0)
				if left := p.outOfStep(s); left != "" {
					t.Fatalf("seed %d, step %d: plugin %d is left with %s", seed, step, id, left)
				}
			}
		}
	}
	if sounded < 1000 {
		t.Errorf("only %d notes were seen to sound", sounded)
	}
}

func oneSynth(t *testing.T) (*bench, *synth) {
	b := newBench(t)
	s := b.load(1, false)
	b.install(planOf(track{10, []plan.ID{1}}))
	return b, s
}

func TestAKeyboardThatStopsSensingIsLetGoAfter300Milliseconds(t *testing.T) {
	b, s := oneSynth(t)
	b.send(lower, 0x90, 40, 99)
	b.send(upper, 0x90, 60, 99)
	b.send(upper, 0xb0, midi.Sustain, 127)
	const within = testRate * 300 / 1000 / testPeriod
	for range 5 {
		b.send(upper, midi.ActiveSensing)
		b.run(within)
	}
	if s.sounding(0) != 2 {
		t.Fatal("a note was cut while its keyboard was there")
	}
	b.run(2)
	if s.notes[0][60] != 0 || len(s.springs) > 0 || s.notes[0][40] != 1 {
		t.Errorf("its note: %d; pedals: %v; the other keyboard's note: %d", s.notes[0][60], s.springs, s.notes[0][40])
	}
}

func TestLearningLetsAHeldPedalComeUpAndGoesOn(t *testing.T) {
	b, s := oneSynth(t)
	b.send(upper, 0xb0, midi.Sustain, 127)
	b.run(1)
	b.link.Post(wire.Command{Op: wire.OpLearn, Index: wire.LearnController}, nil)
	for _, value := range []byte{100, 40, 0} {
		b.send(upper, 0xb0, midi.Sustain, value)
	}
	b.run(1)
	if b.link.HasLearned() || len(s.springs) > 0 {
		t.Fatalf("learned: %v; pedals: %v", b.link.HasLearned(), s.springs)
	}
	b.send(upper, 0xb0, midi.Sustain, 127)
	b.run(1)
	if learned := b.link.TakeLearned(); learned.Number != midi.Sustain {
		t.Errorf("a fresh press is learned as %v", learned)
	}
}

func TestWhatAPluginHasSentEndsWhenTheyPart(t *testing.T) {
	for name, after := range map[string][]track{
		"the synth moves before it": {{10, []plan.ID{2, 1}}},
		"it moves to another track": {{10, []plan.ID{2}}, {11, []plan.ID{1}}},
		"it is removed":             {{10, []plan.ID{2}}},
	} {
		b := newBench(t)
		b.load(1, true)
		s := b.load(2, false)
		b.install(planOf(track{10, []plan.ID{1, 2}}))
		b.send(upper, 0x90, 60, 99)
		b.run(1)
		if s.notes[0][67] != 1 || b.out.notes[0][67] != 1 {
			t.Fatalf("%s: its note has not arrived", name)
		}
		b.install(planOf(after...))
		b.run(1)
		left := s.sounding(0)
		b.send(upper, 0x80, 60, 0)
		b.run(1)
		if left > 0 || b.out.sounding(0) > 0 {
			t.Errorf("%s: %d notes are left in the synth, and %d at midi_out", name, left, b.out.sounding(0))
		}
	}
}
