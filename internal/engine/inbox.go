package engine

import (
	"math"

	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/mem"
)

// How many events one instance takes in one block.
const (
	synthEvents  = 1024
	effectEvents = 128
)

type eventKind uint8

const (
	midiEvent    eventKind = iota // message
	sysExEvent                    // a is the offset and b the size
	controlEvent                  // a is the port and b the value's bits
	programEvent                  // a is the bank and b the number
)

// source says who made a control or program event.
type source uint8

const (
	fromSupervisor source = iota
	fromPlayer            // to be reported
	fromGlide             // a step on the way, not worth a report
)

type event struct {
	frame   int32
	a, b    uint32
	serial  uint32
	kind    eventKind
	source  source
	message [3]byte
}

func controlChange(frame, port int, value float32, from source) event {
	return event{frame: int32(frame), kind: controlEvent, source: from, a: uint32(port), b: math.Float32bits(value)}
}

func programChange(frame int, program wire.Program, from source) event {
	return event{frame: int32(frame), kind: programEvent, source: from, a: uint32(program.Bank), b: uint32(program.Number)}
}

// eventList is a view of events in time order. It may be in shared memory.
// All its methods are [audio thread].
type eventList struct {
	*listCounts
	events []event
	data   []byte
}

type listCounts struct {
	count int // events
	done  int // events already played
	used  int // bytes of data
}

func carveList(c *mem.Carver, events, bytes int) eventList {
	return eventList{listCounts: mem.CarveOne[listCounts](c), events: mem.Carve[event](c, events), data: mem.Carve[byte](c, bytes)}
}

// add puts e after all events that are not later. sysEx is its data, if it has any.
func (l *eventList) add(e event, sysEx []byte) bool {
	if l.count == len(l.events) || len(sysEx) > len(l.data)-l.used {
		return false
	}
	if e.kind == sysExEvent {
		e.a, e.b = uint32(l.used), uint32(len(sysEx))
		l.used += copy(l.data[l.used:], sysEx)
	}
	at := l.count
	for ; at > l.done && l.events[at-1].frame > e.frame; at-- {
		l.events[at] = l.events[at-1]
	}
	l.events[at] = e
	l.count++
	return true
}

// messageEvent makes the event for a MIDI message, and returns what add takes with it.
func messageEvent(frame int, message []byte) (e event, sysEx []byte) {
	e.frame = int32(frame)
	if message[0] == midi.SysEx {
		e.kind = sysExEvent
		return e, message
	}
	e.b = uint32(copy(e.message[:], message))
	return e, nil
}

// bytes returns the MIDI message of an event of this list, or nil if it is none.
func (l *eventList) bytes(e *event) []byte {
	switch e.kind {
	case midiEvent:
		return e.message[:e.b]
	case sysExEvent:
		return l.data[e.a : e.a+e.b]
	}
	return nil
}

func (l *eventList) waiting() []event { return l.events[l.done:l.count] }

func (l *eventList) clear() { *l.listCounts = listCounts{} }

// vet empties a list that an isolated plugin has written over, such as past the end of its output.
func (l *eventList) vet() {
	if l.listCounts != nil && !l.whole() {
		l.clear()
	}
}

func (l *eventList) whole() bool {
	if l.done < 0 || l.done > l.count || l.count > len(l.events) || l.used < 0 || l.used > len(l.data) {
		return false
	}
	for _, e := range l.waiting() {
		if e.frame < 0 || e.kind > programEvent || e.kind == midiEvent && (e.b == 0 || int(e.b) > len(e.message)) ||
			e.kind == sysExEvent && (e.b == 0 || uint64(e.a)+uint64(e.b) > uint64(l.used)) {
			return false
		}
	}
	return true
}

// carryOver readies the list for the next chunk. What was not played, because
// its instance could not run, is due at once.
func (l *eventList) carryOver() {
	if l.done == l.count {
		l.clear()
		return
	}
	l.count, l.done = copy(l.events, l.waiting()), 0
	for i := range l.count {
		l.events[i].frame = 0
	}
}

// moveTo hands all waiting events to an empty list of the same size.
func (l *eventList) moveTo(other *eventList) {
	*other.listCounts = listCounts{count: copy(other.events, l.waiting()), used: copy(other.data, l.data[:l.used])}
	l.clear()
}
