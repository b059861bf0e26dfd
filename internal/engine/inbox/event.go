package inbox

import (
	"math"

	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/wire"
)

// Kind is what an Event holds.
type Kind uint8

// The kinds of Event.
const (
	shortMIDI Kind = iota // message; b is its size
	sysEx                 // a is the offset and b the size
	Control               // a is the port and b the value's bits
	Program               // a is the bank and b the number
)

// Source says who made a Control or a Program.
type Source uint8

// The sources of an Event.
const (
	FromSupervisor Source = iota
	FromPlayer            // to be reported
)

// Event is a MIDI message, or a change of a control or the program.
type Event struct {
	Frame  int32
	a, b   uint32
	Serial uint32
	// Fade is the frames that a Control takes to reach its value.
	Fade    int32
	Kind    Kind
	Source  Source
	message [3]byte
}

// ControlChange makes a Control.
func ControlChange(frame, port int, value float32, from Source, serial uint32) Event {
	return Event{Frame: int32(frame), Kind: Control, Source: from, Serial: serial, a: uint32(port), b: math.Float32bits(value)}
}

// ProgramChange makes a Program.
func ProgramChange(frame int, program wire.Program, from Source, serial uint32) Event {
	return Event{Frame: int32(frame), Kind: Program, Source: from, Serial: serial, a: uint32(program.Bank), b: uint32(program.Number)}
}

func midiEvent(frame int, m midi.Message) Event {
	if m.Status == midi.SysEx {
		return Event{Frame: int32(frame), Kind: sysEx}
	}
	return Event{Frame: int32(frame), message: [3]byte{m.Status, m.Data1, m.Data2}, b: uint32(midi.Size(m.Status))}
}

// Control reads a Control.
func (e *Event) Control() (port int, value float32) { return int(e.a), math.Float32frombits(e.b) }

// Program reads a Program.
func (e *Event) Program() wire.Program { return wire.Program{Bank: int32(e.a), Number: int32(e.b)} }
