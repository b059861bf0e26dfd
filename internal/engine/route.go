package engine

// MIDI goes to the tracks whose zone it is in, and along their plugins.
// Everything here is [audio thread].

import (
	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
)

// heldNotes lets a note-off follow its note-on, whatever has changed between them.
type heldNotes struct {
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

func (p *program) route(frame int, message []byte) {
	for _, track := range p.Tracks {
		s := p.strips[track.Strip]
		if message[0] == midi.SysEx {
			p.deliver(track.Slots, frame, message, true)
			continue
		}
		channel := message[0] & 0x0f
		listens := int(s.knob(plan.Channels))>>channel&1 == 1
		switch message[0] & 0xf0 {
		case midi.NoteOn:
			if note, in := s.zoned(message); listens && in && s.within(message[2], plan.VelocityLow, plan.VelocityHigh) {
				p.press(track.Slots, s.notes, frame, message, note)
			}
		case midi.NoteOff, midi.KeyPressure:
			// One without a note-on may be for a note from elsewhere, but not for another velocity layer's.
			note, in := s.zoned(message)
			if !p.follow(track.Slots, s.notes, frame, message) && listens && in && s.takesAllVelocities() {
				p.deliver(track.Slots, frame, []byte{message[0], note, message[2]}, false)
			}
		case midi.ControlChange:
			if s.notes.controllerPasses(message, listens) {
				p.deliver(track.Slots, frame, message, true)
			}
		default:
			if listens {
				p.deliver(track.Slots, frame, message, true)
			}
		}
	}
}

// routeHeld passes a note-off only to the tracks that hold its note.
func (p *program) routeHeld(frame int, message []byte) {
	for _, track := range p.Tracks {
		p.follow(track.Slots, p.strips[track.Strip].notes, frame, message)
	}
}

func (s *strip) within(value byte, low, high plan.Knob) bool {
	return float32(value) >= s.knob(low) && float32(value) <= s.knob(high)
}

func (s *strip) takesAllVelocities() bool {
	return s.knob(plan.VelocityLow) <= 1 && s.knob(plan.VelocityHigh) >= maxSevenBits
}

// zoned transposes a message's key, and reports whether the track takes it now.
func (s *strip) zoned(message []byte) (note byte, in bool) {
	moved := int(message[1]) + int(s.knob(plan.Transpose))
	return byte(moved), s.on(plan.Play) && s.within(message[1], plan.KeyLow, plan.KeyHigh) && moved >= 0 && moved < midi.KeyCount
}

// controllerPasses lets a pedal that went down on this track come up on it.
func (n *heldNotes) controllerPasses(message []byte, listens bool) bool {
	channel := message[0] & 0x0f
	switch message[1] {
	case midi.Sustain, midi.Sostenuto:
		down := &n.pedals[channel][(message[1]-midi.Sustain)/2]
		passes := listens || *down
		*down = passes && message[2] >= 64
		return passes
	case midi.AllNotesOff, midi.AllSoundOff:
		for key := range n.keys[channel] {
			if held := &n.keys[channel][key]; held.presses > 0 {
				held.presses, listens = 0, true
				n.count--
			}
		}
	}
	return listens
}

func (p *program) press(slots plan.Span, notes *heldNotes, frame int, message []byte, note byte) {
	channel := message[0] & 0x0f
	held := &notes.keys[channel][message[1]]
	for held.presses > 0 && (held.note != note || held.presses == 255) {
		p.follow(slots, notes, frame, []byte{midi.NoteOff | channel, message[1], 0})
	}
	if held.presses == 0 {
		notes.count++
	}
	through := p.deliver(slots, frame, []byte{message[0], note, message[2]}, false)
	*held = heldKey{note: note, presses: held.presses + 1, through: through || held.presses > 0 && held.through}
}

// follow sends a note-off or key pressure the way that its note went, if that is held.
func (p *program) follow(slots plan.Span, notes *heldNotes, frame int, message []byte) bool {
	held := &notes.keys[message[0]&0x0f][message[1]]
	if held.presses == 0 {
		return false
	}
	p.deliver(slots, frame, []byte{message[0], held.note, message[2]}, held.through)
	if message[0]&0xf0 == midi.NoteOff {
		if held.presses--; held.presses == 0 {
			notes.count--
		}
	}
	return true
}

// deliver gives a message to slots in turn. Unless it is for all, it stops
// after a plugin that sends MIDI. It reports whether it reached the end.
func (p *program) deliver(slots plan.Span, frame int, message []byte, all bool) bool {
	for index := slots.Start; index < slots.Start+slots.Count; index++ {
		slot := &p.Slots[index]
		for _, i := range p.instancesOf(slot) {
			if i != nil {
				i.receive(frame, message, slot.Programs)
			}
		}
		if !all && p.sending(slot) {
			return false
		}
	}
	return true
}

// sending reports whether a slot's MIDI takes the place of its track's notes.
func (p *program) sending(slot *plan.Slot) bool {
	i := p.instancesOf(slot)[0]
	return i != nil && i.sendsMIDI && !p.strips[slot.Strip].silenced()
}

// forward gives what a plugin has sent to the later plugins of its track.
func (p *program) forward(slot *plan.Slot, i *instance) {
	notes, sending := p.strips[slot.Strip].notes, p.sending(slot)
	for index := range i.outbox.count {
		var room [3]byte
		e := &i.outbox.events[index]
		switch message := withRealNoteOff(i.outbox.bytes(e), &room); {
		case message[0]&0xf0 == midi.NoteOff:
			p.follow(slot.Later, notes, int(e.frame), message)
		case !sending || message[0] > midi.SysEx:
		case message[0]&0xf0 == midi.NoteOn:
			p.press(slot.Later, notes, int(e.frame), message, message[1])
		default:
			p.deliver(slot.Later, int(e.frame), message, true)
		}
	}
}

// releaseSent ends the notes of a plugin that has been bypassed or has gone.
func (p *program) releaseSent(slot *plan.Slot, notes *heldNotes) {
	for channel := range byte(midi.ChannelCount) {
		for key := range byte(midi.KeyCount) {
			for notes.keys[channel][key].presses > 0 {
				message := []byte{midi.NoteOff | channel, key, 0}
				p.follow(slot.Later, notes, 0, message)
				theEngine.player.sendOut(0, message)
			}
		}
	}
}

// sendOutboxes gives what a slot has sent to midi_out.
func (p *player) sendOutboxes(slot *plan.Slot) {
	for copy, i := range p.current.instancesOf(slot) {
		if i == nil || !i.hasSent() {
			continue
		}
		for index := 0; copy == 0 && p.current.sending(slot) && index < i.outbox.count; index++ {
			e := &i.outbox.events[index]
			p.sendOut(int(e.frame), i.outbox.bytes(e))
		}
		i.outbox.clear()
	}
}

func (p *player) sendOut(frame int, message []byte) {
	if !p.cycle.MIDIOut.Add(min(p.offset+frame, p.cycle.Frames-1), message) {
		p.gauges.dropped.Add(1)
	}
}
