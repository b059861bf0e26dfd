// Package midiroute takes MIDI along a track's plugins, and lets each note-off
// follow its note-on, whatever has changed between them. All of it is [audio thread].
package midiroute

import (
	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
)

// Plugins are the slots of a plan.
type Plugins interface {
	Receive(slot int32, frame int, message midi.Message)
	// Sends reports whether a slot's own MIDI takes the place of its track's notes.
	Sends(slot int32) bool
}

// Zone is the MIDI that a track takes. Bounds are inclusive.
type Zone struct {
	Play                      bool
	Channels                  int // a bit for each
	KeyLow, KeyHigh           int
	VelocityLow, VelocityHigh int
	Transpose                 int
}

// place transposes a key, and reports whether the track takes it now.
func (z *Zone) place(key byte) (note byte, in bool) {
	moved := int(key) + z.Transpose
	return byte(moved), z.Play && int(key) >= z.KeyLow && int(key) <= z.KeyHigh && moved >= 0 && moved < midi.KeyCount
}

func (z *Zone) takesVelocity(velocity int) bool {
	return velocity >= z.VelocityLow && velocity <= z.VelocityHigh
}

// Held is the keys and pedals that are down on one Chain. It holds no pointer.
type Held struct {
	keys   [midi.ChannelCount][midi.KeyCount]heldKey
	count  int
	pedals [midi.ChannelCount][2]bool // sustain and sostenuto
}

type heldKey struct {
	note    uint8 // as sent on
	presses uint8
	// through is set if the note went to every plugin, past any that sends MIDI.
	through bool
}

// Any reports whether a key is down.
func (h *Held) Any() bool { return h.count > 0 }

// Chain is the slots that one source feeds: a track's, or those after a plugin that sends MIDI.
type Chain struct {
	Plugins Plugins
	Slots   plan.Span
	Held    *Held
}

// Route takes a message that has come in, whose note-offs are real ones. One that
// is taken has another job, such as a mapping, and can only end a held note.
func (c Chain) Route(frame int, m midi.Message, zone Zone, taken bool) {
	listens := zone.Channels>>m.Channel()&1 == 1
	switch kind := m.Kind(); {
	case taken:
		if kind == midi.NoteOff { // its key was down before it got that job
			c.follow(frame, m)
		}
	case kind == midi.NoteOn:
		if note, in := zone.place(m.Data1); listens && in && zone.takesVelocity(int(m.Data2)) {
			c.press(frame, m, note)
		}
	case kind == midi.NoteOff, kind == midi.KeyPressure:
		if c.follow(frame, m) {
			return
		}
		// One without a note-on may be for a note from elsewhere, but not for another velocity layer's.
		if note, in := zone.place(m.Data1); listens && in && zone.takesVelocity(1) && zone.takesVelocity(midi.MaxSevenBits) {
			m.Data1 = note
			c.deliver(frame, m, false)
		}
	case kind == midi.ControlChange:
		if c.Held.controllerPasses(m, listens) {
			c.deliver(frame, m, true)
		}
	case listens, kind == midi.SysEx:
		c.deliver(frame, m, true)
	}
}

// Forward takes a message that a plugin has sent. Unless that is sending, only held notes end.
func (c Chain) Forward(frame int, m midi.Message, sending bool) {
	m = m.WithRealNoteOff()
	switch {
	case m.Kind() == midi.NoteOff:
		c.follow(frame, m)
	case !sending || !m.ForPlugins():
	case m.Kind() == midi.NoteOn:
		c.press(frame, m, m.Data1)
	default:
		c.deliver(frame, m, true)
	}
}

// ReleaseOne ends one held note, if there is any, and returns the note-off.
func (c Chain) ReleaseOne() (off midi.Message, released bool) {
	for channel := byte(0); c.Held.Any() && channel < midi.ChannelCount; channel++ {
		for key := range byte(midi.KeyCount) {
			off = midi.Short(midi.NoteOff, channel, key, 0)
			if c.follow(0, off) {
				return off, true
			}
		}
	}
	return off, false
}

// controllerPasses lets a pedal that went down on this track come up on it.
func (h *Held) controllerPasses(m midi.Message, listens bool) bool {
	switch m.Data1 {
	case midi.Sustain, midi.Sostenuto:
		down := &h.pedals[m.Channel()][(m.Data1-midi.Sustain)/2]
		passes := listens || *down
		*down = passes && m.Data2 >= 64
		return passes
	case midi.AllNotesOff, midi.AllSoundOff:
		for key := range midi.KeyCount {
			if held := &h.keys[m.Channel()][key]; held.presses > 0 {
				held.presses, listens = 0, true
				h.count--
			}
		}
	}
	return listens
}

func (c Chain) press(frame int, m midi.Message, note byte) {
	held := &c.Held.keys[m.Channel()][m.Data1]
	for held.presses > 0 && (held.note != note || held.presses == 255) {
		c.follow(frame, midi.Short(midi.NoteOff, m.Channel(), m.Data1, 0))
	}
	if held.presses == 0 {
		c.Held.count++
	}
	m.Data1 = note
	through := c.deliver(frame, m, false)
	*held = heldKey{note: note, presses: held.presses + 1, through: through || held.presses > 0 && held.through}
}

// follow sends a note-off or key pressure the way that its note went, if that is held.
func (c Chain) follow(frame int, m midi.Message) bool {
	held := &c.Held.keys[m.Channel()][m.Data1]
	if held.presses == 0 {
		return false
	}
	m.Data1 = held.note
	c.deliver(frame, m, held.through)
	if m.Kind() == midi.NoteOff {
		held.presses--
		if held.presses == 0 {
			c.Held.count--
		}
	}
	return true
}

// deliver gives a message to the slots in turn. Unless it is for all, it stops
// after a plugin that sends MIDI. It reports whether it reached the end.
func (c Chain) deliver(frame int, m midi.Message, all bool) bool {
	for slot := c.Slots.Start; slot < c.Slots.Start+c.Slots.Count; slot++ {
		c.Plugins.Receive(slot, frame, m)
		if !all && c.Plugins.Sends(slot) {
			return false
		}
	}
	return true
}
