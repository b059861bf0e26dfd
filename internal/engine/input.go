package engine

// MIDI that comes in goes to MIDI learn, to scenes, to mappings, and if none of
// them takes it, to the tracks. Everything here is [audio thread].

import (
	"sync/atomic"

	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/session"
)

const wideControllers = 32 // those that have a second half, 32 higher

// inputChannel is what a controller has sent on one channel.
type inputChannel struct {
	nrpn nrpnDecoder
	wide [wideControllers]wideValue
	last [midi.KeyCount]byte // by controller
}

// gesture is a message as a move of a control.
type gesture struct {
	source plan.Source
	unit   float64
	// pressed is set when a key or a switch has just gone down.
	pressed bool
}

// playMIDI merges the driver's messages, from next on, with the song's. It returns the new next.
func (p *player) playMIDI(next int) int {
	in, last := p.cycle.MIDIIn, p.offset+p.now.frames == p.cycle.Frames
	for ; next < in.Len(); next++ {
		frame, message := in.At(next)
		if frame -= p.offset; frame >= p.now.frames && !last {
			break
		}
		frame = max(0, min(frame, p.now.frames-1))
		p.playSong(frame)
		p.input(frame, message)
	}
	p.playSong(p.now.frames)
	p.finishSong()
	return next
}

func withRealNoteOff(message []byte, room *[3]byte) []byte {
	if message[0]&0xf0 != midi.NoteOn || message[2] != 0 {
		return message
	}
	*room = [3]byte{midi.NoteOff | message[0]&0x0f, message[1], 0}
	return room[:]
}

func (p *player) input(frame int, message []byte) {
	if !midi.Valid(message) || message[0] > midi.SysEx {
		return
	}
	var room [3]byte
	message = withRealNoteOff(message, &room)
	taken := false
	switch kind, channel := message[0]&0xf0, message[0]&0x0f+1; kind {
	case midi.NoteOn, midi.NoteOff:
		on := kind == midi.NoteOn
		source := plan.Source{Kind: session.SourceNote, Channel: channel, Number: uint16(message[1])}
		// A note that was down before its key got another job must still end.
		if taken = p.perform(frame, gesture{source, float64(plan.Switch(on)), on}); taken && !on {
			p.current.routeHeld(frame, message)
		}
	case midi.ControlChange:
		taken = p.performController(frame, channel, message[1], message[2])
	case midi.ProgramChange:
		if taken = channel == p.current.SceneChannel; taken && int(message[1]) < len(p.current.Scenes) {
			p.chooseScene(frame, int(message[1]))
		}
	}
	if !taken {
		p.current.route(frame, message)
	}
}

func (p *player) performController(frame int, channel, number, value byte) bool {
	state := &p.inputs[channel-1]
	source := plan.Source{Kind: session.SourceCC, Channel: channel, Number: uint16(number)}
	last := state.last[number] // some footswitches send 127 for each press, and nothing else
	pressed := value >= 64 && (last < 64 || last == maxSevenBits && value == maxSevenBits)
	state.last[number] = value

	if role := state.nrpn.feed(number, value); role == nrpnData {
		nrpn := plan.Source{Kind: session.SourceNRPN, Channel: channel, Number: state.nrpn.number}
		if p.perform(frame, gesture{nrpn, state.nrpn.value.unit(), pressed && number == midi.DataMSB}) {
			return true
		}
	}
	taken := p.perform(frame, gesture{source, float64(value) / maxSevenBits, pressed})
	if number < 2*wideControllers {
		wide := &state.wide[number%wideControllers]
		if number < wideControllers {
			wide.setMSB(value)
		} else {
			wide.setLSB(value)
		}
		source.Kind, source.Number = session.SourceCC14, uint16(number%wideControllers)
		if number >= wideControllers {
			p.learning.widen(source)
		}
		taken = p.perform(frame, gesture{source, wide.unit(), pressed && number < wideControllers}) || taken
	}
	return taken
}

// perform reports whether a gesture has a job.
func (p *player) perform(frame int, g gesture) (taken bool) {
	c := p.current
	if p.learning.take(g) {
		return true
	}
	for direction, source := range [...]plan.Source{c.Previous, c.Next} {
		if source.Matches(g.source) {
			if taken = true; g.pressed {
				p.stepScene(frame, 2*direction-1)
			}
		}
	}
	for index := range c.Mappings {
		if c.Mappings[index].Source.Matches(g.source) {
			p.moveMapping(frame, &c.Mappings[index], &c.mappings[index], g)
			taken = true
		}
	}
	return taken
}

// learning catches the next control that moves. The reporter holds it back for
// a moment, in which the second half of a 14-bit controller may come.
type learning struct {
	mode   wire.LearnMode
	caught atomic.Uint32
}

func packSource(s plan.Source) uint32 {
	return uint32(s.Kind)<<24 | uint32(s.Channel)<<16 | uint32(s.Number)
}

func unpackSource(word uint32) plan.Source {
	return plan.Source{Kind: session.SourceKind(word >> 24), Channel: uint8(word >> 16), Number: uint16(word)}
}

func (l *learning) take(g gesture) bool {
	if l.mode == wire.LearnNothing {
		return false
	}
	switch number := g.source.Number; g.source.Kind {
	case session.SourceNote:
		if l.mode != wire.LearnControllerOrNote || !g.pressed {
			return false
		}
	case session.SourceCC:
		selects := number == midi.BankMSB || number == midi.BankLSB || number >= midi.NRPNLSB && number <= midi.RPNMSB
		if selects || number >= midi.AllSoundOff {
			return false
		}
	case session.SourceCC14:
		return false
	}
	l.mode = wire.LearnNothing
	l.caught.Store(packSource(g.source))
	return true
}

func (l *learning) widen(wide plan.Source) {
	narrow := wide
	narrow.Kind = session.SourceCC
	l.caught.CompareAndSwap(packSource(narrow), packSource(wide))
}
