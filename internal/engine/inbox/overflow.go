package inbox

import (
	"dssihost/internal/media/midi"
	"dssihost/internal/sys/mem"
)

// For each channel the overflow has a place for each note-off and controller,
// then for bend and pressure.
const (
	controllerPlaces = midi.KeyCount
	bendPlace        = 2 * midi.KeyCount
	pressurePlace    = bendPlace + 1
	channelPlaces    = pressurePlace + 1
)

// overflow keeps what must not be lost when an inbox is full: every note-off,
// and the last value of everything else.
type overflow struct {
	count    int
	program  heldEvent
	controls []heldEvent // by port
	messages [][3]byte   // by place; a status of 0 is an empty place
}

type heldEvent struct {
	Event
	held bool
}

func carveOverflow(c *mem.Carver, ports int, takesMIDI bool) overflow {
	o := overflow{controls: mem.Carve[heldEvent](c, ports)}
	if takesMIDI {
		o.messages = mem.Carve[[3]byte](c, midi.ChannelCount*channelPlaces)
	}
	return o
}

// keep reports false for an event that is dropped.
func (o *overflow) keep(e Event) bool {
	e.Frame = 0
	switch e.Kind {
	case Program:
		o.hold(&o.program, e)
	case Control:
		o.hold(&o.controls[e.a], e)
	case shortMIDI:
		place, ok := placeOf(e.message)
		if !ok {
			return false
		}
		if o.messages[place][0] == 0 {
			o.count++
		}
		o.messages[place] = e.message
	default:
		return false
	}
	return true
}

func (o *overflow) hold(place *heldEvent, e Event) {
	if !place.held {
		o.count++
	} else if place.Source == FromSupervisor && e.Source != FromSupervisor {
		e.Serial = place.Serial // or the report of e would look stale
	}
	*place = heldEvent{Event: e, held: true}
}

func placeOf(message [3]byte) (int, bool) {
	base := int(message[0]&0x0f) * channelPlaces
	switch message[0] & 0xf0 {
	case midi.NoteOff:
		return base + int(message[1]), true
	case midi.ControlChange:
		return base + controllerPlaces + int(message[1]), true
	case midi.PitchBend:
		return base + bendPlace, true
	case midi.ChannelPressure:
		return base + pressurePlace, true
	}
	return 0, false
}

// drain moves as much as fits into a list.
func (o *overflow) drain(list *List) {
	o.release(&o.program, list)
	for port := range o.controls {
		o.release(&o.controls[port], list)
	}
	for place := range o.messages {
		message := &o.messages[place]
		if message[0] != 0 && list.AddMIDI(0, midi.Message{Status: message[0], Data1: message[1], Data2: message[2]}) {
			message[0] = 0
			o.count--
		}
	}
}

func (o *overflow) release(place *heldEvent, list *List) {
	if place.held && list.add(place.Event, nil) {
		place.held = false
		o.count--
	}
}
