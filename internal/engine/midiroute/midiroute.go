// Package midiroute takes MIDI along a track's plugins, and tells each by which
// way a message comes. What is held is each plugin's own matter. All of it is [audio thread].
package midiroute

import (
	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
)

// Plugins are the slots of a plan.
type Plugins interface {
	Receive(slot int32, frame int, message midi.Message, way midi.Way)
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

func (z *Zone) way(m midi.Message, taken bool) midi.Way {
	key := int(m.Data1)
	moved := key + z.Transpose
	way := midi.Way{Open: z.Channels>>m.Channel()&1 == 1 && !taken, Taken: taken, Note: byte(moved), Channels: uint16(z.Channels)}
	takesKey := z.Play && key >= z.KeyLow && key <= z.KeyHigh && moved >= 0 && moved < midi.KeyCount
	switch m.Kind() {
	case midi.NoteOn:
		way.Open = way.Open && takesKey && z.takesVelocity(int(m.Data2))
	case midi.NoteOff, midi.KeyPressure:
		// One without a note-on may be for a note from elsewhere, but not for another velocity layer's.
		way.Open = way.Open && takesKey && z.takesVelocity(1) && z.takesVelocity(midi.MaxSevenBits)
	case midi.SysEx:
		way.Open = true
	}
	return way
}

func (z *Zone) takesVelocity(velocity int) bool {
	return velocity >= z.VelocityLow && velocity <= z.VelocityHigh
}

// Chain is the slots that one source feeds: a track's, or those after a plugin that sends MIDI.
type Chain struct {
	Plugins Plugins
	Slots   plan.Span
}

// Route takes a message that has come in, whose note-offs are real ones. One that is taken has another job, such as a mapping.
func (c Chain) Route(frame int, m midi.Message, zone Zone, taken bool) {
	c.deliver(frame, m, zone.way(m, taken))
}

// Forward takes a message that a plugin has sent.
func (c Chain) Forward(frame int, m midi.Message) {
	if m.ForPlugins() {
		c.deliver(frame, m.WithRealNoteOff(), midi.Straight(m))
	}
}

// deliver gives a message to the slots in turn. For notes, the way closes after a plugin that sends MIDI.
func (c Chain) deliver(frame int, m midi.Message, way midi.Way) {
	forNote, mayFollow := m.Kind() <= midi.KeyPressure, m.MayFollow()
	for slot := c.Slots.Start; slot < c.Slots.Start+c.Slots.Count && (way.Open || mayFollow); slot++ {
		c.Plugins.Receive(slot, frame, m, way)
		if way.Open && forNote && c.Plugins.Sends(slot) {
			way.Open = false
		}
	}
}
