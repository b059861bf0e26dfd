package alsaseq

import "dssihost/internal/media/midi"

const (
	bendCentre = 0x2000
	// releaseVelocity is what MIDI says that a note-on of velocity 0 stands for.
	releaseVelocity = 64

	statusQuarterFrame = 0xf1
	statusSongPosition = 0xf2
	statusSongSelect   = 0xf3
)

// kindOfStatus is indexed by a status byte, without its channel. 0 is no event.
var kindOfStatus = [256]eventKind{
	midi.NoteOff:         eventNoteOff,
	midi.NoteOn:          eventNoteOn,
	midi.KeyPressure:     eventKeyPressure,
	midi.ControlChange:   eventController,
	midi.ProgramChange:   eventProgramChange,
	midi.ChannelPressure: eventChannelPressure,
	midi.PitchBend:       eventPitchBend,
	midi.SysEx:           eventSysEx,
	statusQuarterFrame:   eventQuarterFrame,
	statusSongPosition:   eventSongPosition,
	statusSongSelect:     eventSongSelect,
	0xf6:                 eventTuneRequest,
	0xf8:                 eventClock,
	0xfa:                 eventStart,
	0xfb:                 eventContinue,
	0xfc:                 eventStop,
	0xfe:                 eventSensing,
	0xff:                 eventReset,
}

// statusOfKind is the inverse of kindOfStatus.
var statusOfKind = func() (statuses [256]byte) {
	for status, kind := range kindOfStatus {
		if kind != 0 {
			statuses[kind] = byte(status)
		}
	}
	return statuses
}()

// SetMIDI makes the event one whole MIDI message at a frame. It reports false,
// and changes nothing, if the message is not valid. A note-on of velocity 0
// becomes a note-off.
//
// A SysEx event points into message, unseen by the Go runtime: those bytes
// must stay alive, and must not be on a goroutine's stack. [audio thread]
func (e *Event) SetMIDI(message []byte, frame int) bool {
	if !midi.Valid(message) {
		return false
	}
	status, channel := message[0], byte(0)
	if status < midi.SysEx {
		status, channel = status&0xf0, status&0x0f
	}
	kind := kindOfStatus[status]
	if kind == 0 {
		return false
	}
	*e = Event{kind: kind, time: [2]uint32{uint32(frame)}}
	e.data[0] = channel // first in both noteData and controlData
	switch kind {
	case eventNoteOn, eventNoteOff, eventKeyPressure:
		note := e.note()
		note.key, note.velocity = message[1], message[2]
		if kind == eventNoteOn && note.velocity == 0 {
			e.kind, note.velocity = eventNoteOff, releaseVelocity
		}
	case eventController:
		e.control().parameter, e.control().value = uint32(message[1]), int32(message[2])
	case eventProgramChange, eventChannelPressure, eventQuarterFrame, eventSongSelect:
		e.control().value = int32(message[1])
	case eventPitchBend:
		e.control().value = int32(message[1]) + int32(message[2])<<7 - bendCentre
	case eventSongPosition:
		e.control().value = int32(message[1]) + int32(message[2])<<7
	case eventSysEx:
		e.setExternal(message)
	}
	return true
}

// AppendMIDI appends the event as MIDI bytes, with no running status. A 14-bit
// controller makes two messages and an RPN or NRPN four; an event that is not
// MIDI makes none. A SysEx event gives its bytes as they are. [audio thread]
func (e *Event) AppendMIDI(dst []byte) []byte {
	status, control := statusOfKind[e.kind], e.control()
	channel := control.channel & 0x0f
	switch e.kind {
	case eventNoteOn, eventNoteOff, eventKeyPressure:
		return append(dst, status|channel, e.note().key&0x7f, e.note().velocity&0x7f)
	case eventController:
		return appendController(dst, channel, control.parameter, control.value)
	case eventController14:
		if control.parameter >= midi.BankLSB { // only the first 32 have a second half
			return appendController(dst, channel, control.parameter, control.value)
		}
		return appendPair(dst, channel, control.parameter, control.parameter+midi.BankLSB, control.value)
	case eventNRPN:
		dst = appendPair(dst, channel, midi.NRPNMSB, midi.NRPNLSB, int32(control.parameter))
		return appendPair(dst, channel, midi.DataMSB, midi.DataLSB, control.value)
	case eventRPN:
		dst = appendPair(dst, channel, midi.RPNMSB, midi.RPNLSB, int32(control.parameter))
		return appendPair(dst, channel, midi.DataMSB, midi.DataLSB, control.value)
	case eventProgramChange, eventChannelPressure:
		return append(dst, status|channel, low7(control.value))
	case eventPitchBend:
		bend := max(-bendCentre, min(control.value, bendCentre-1)) + bendCentre
		return append(dst, status|channel, low7(bend), low7(bend>>7))
	case eventQuarterFrame, eventSongSelect:
		return append(dst, status, low7(control.value))
	case eventSongPosition:
		return append(dst, status, low7(control.value), low7(control.value>>7))
	case eventSysEx:
		return append(dst, e.external()...)
	}
	if status == 0 {
		return dst
	}
	return append(dst, status)
}

func appendController(dst []byte, channel byte, number uint32, value int32) []byte {
	return append(dst, midi.ControlChange|channel, low7(int32(number)), low7(value))
}

// appendPair spreads a 14-bit value over two controllers.
func appendPair(dst []byte, channel byte, high, low uint32, value int32) []byte {
	return appendController(appendController(dst, channel, high, value>>7), channel, low, value)
}

func low7(value int32) byte { return byte(value & 0x7f) }
