package player

// A source that ends leaves every synth at rest. For those that come to midi_in,
// the player lets go in their name, so that mappings hear it too. For a plugin
// that sends MIDI, the end is any change that parts it from the synth.
// Everything here is [audio thread].

import (
	"slices"

	"dssihost/internal/media/midi"
)

const (
	// sensingSeconds is a little more than the 300 ms that MIDI allows between two messages.
	sensingSeconds = 0.33
	maxSensing     = 256
)

// sensing is a source that has sent active sensing, and so has promised never to fall silent.
type sensing struct {
	source midi.Source
	heard  int64 // frame
}

// Input takes a message as if it came to midi_in.
func (p *player) Input(frame int, m midi.Message) {
	p.noteHeard(frame, m)
	dispatch := func(m midi.Message) { p.dispatch(frame, m) }
	switch m = m.WithRealNoteOff(); {
	case m.Status == midi.SystemReset:
		p.sensing = slices.DeleteFunc(p.sensing, func(s sensing) bool { return m.Source.Covers(s.source) })
		p.played.End(m.Source.Covers, dispatch)
	case m.Kind() == midi.NoteOff:
		m.Source = p.played.Holder(m)
		fallthrough
	case m.ForPlugins():
		p.played.Pass(m, midi.Straight(m), dispatch)
	}
}

func (p *player) noteHeard(frame int, m midi.Message) {
	now := sensing{m.Source, p.frame + int64(frame)}
	switch at := slices.IndexFunc(p.sensing, func(s sensing) bool { return s.source == m.Source }); {
	case at >= 0:
		p.sensing[at] = now
	case m.Status == midi.ActiveSensing && m.Source != midi.FromSong && len(p.sensing) < cap(p.sensing):
		p.sensing = append(p.sensing, now)
	}
}

func (p *player) endSilentSources() {
	for at := len(p.sensing) - 1; at >= 0; at-- {
		s, last := p.sensing[at], p.Frames-1
		if p.frame+int64(last)-s.heard > p.frames(sensingSeconds) {
			p.sensing = slices.Delete(p.sensing, at, at+1)
			p.played.End(func(source midi.Source) bool { return source == s.source }, func(m midi.Message) { p.dispatch(last, m) })
		}
	}
}

// endPartedSenders is for plugins that have been moved, bypassed, muted or removed.
func (p *player) endPartedSenders() {
	live := p.plan
	for index := range live.Slots {
		for _, i := range live.instancesOf(&live.Slots[index]) {
			if i != nil && i.Holds() {
				i.End(func(source midi.Source) bool {
					return source.Kind() == midi.FromPlugin && !live.feeds(live.slotOf(source), int32(index))
				})
			}
		}
	}
	p.sent.End(func(source midi.Source) bool { return live.slotOf(source) < 0 }, p.sendOutAtStart)
}

// slotOf returns the slot that sends as source, or -1 if none does now.
func (p *livePlan) slotOf(source midi.Source) int32 {
	for index := range int32(len(p.Slots)) {
		if i := p.instancesOf(&p.Slots[index])[0]; i != nil && i.Source == source && p.Sends(index) && !i.Muted() {
			return index
		}
	}
	return -1
}

func (p *livePlan) feeds(sender, receiver int32) bool {
	return sender >= 0 && receiver > sender && receiver <= sender+p.Slots[sender].Later.Count
}
