package inbox

import (
	"dssihost/internal/media/midi"
	"dssihost/internal/sys/mem"
)

// LeastFadeStep is the fewest frames for which a control that fades holds one value.
const LeastFadeStep = 8

// List is a view of events in time order. It may be in shared memory.
type List struct {
	*counts
	events []Event
	data   []byte
}

type counts struct {
	count int // events
	done  int // events already played
	used  int // bytes of data
}

// CarveList makes room for so many events, and so many bytes of SysEx. [control thread]
func CarveList(c *mem.Carver, events, bytes int) List {
	return List{counts: mem.CarveOne[counts](c), events: mem.Carve[Event](c, events), data: mem.Carve[byte](c, bytes)}
}

// AddMIDI reports false if there is no room.
func (l *List) AddMIDI(frame int, m midi.Message) bool { return l.add(midiEvent(frame, m), m.Bytes) }

// add puts e after all events that are not later. data is that of a SysEx.
func (l *List) add(e Event, data []byte) bool {
	if l.count == len(l.events) || len(data) > len(l.data)-l.used {
		return false
	}
	if e.Kind == sysEx {
		e.a, e.b = uint32(l.used), uint32(len(data))
		l.used += copy(l.data[l.used:], data)
	}
	at := l.count
	for ; at > l.done && l.events[at-1].Frame > e.Frame; at-- {
		l.events[at] = l.events[at-1]
	}
	l.events[at] = e
	l.count++
	return true
}

// Bytes returns the MIDI message of an event of this list, or nil if it is none.
func (l *List) Bytes(e *Event) []byte {
	switch e.Kind {
	case shortMIDI:
		return e.message[:e.b]
	case sysEx:
		return l.data[e.a : e.a+e.b]
	}
	return nil
}

// Waiting returns the events that have not been taken.
func (l *List) Waiting() []Event { return l.events[l.done:l.count] }

// Take returns the next event if it comes before a frame, or else nil.
func (l *List) Take(before int) *Event {
	if l.done == l.count || int(l.events[l.done].Frame) >= before {
		return nil
	}
	l.done++
	return &l.events[l.done-1]
}

// NextChange returns the first frame after from at which the program changes,
// or with forControls a control. If there is none before limit, it returns that.
// A fade that begins at from changes again LeastFadeStep later.
func (l *List) NextChange(from, limit int, forControls bool) int {
	for index := l.done; index < l.count && int(l.events[index].Frame) < limit; index++ {
		e := &l.events[index]
		if (e.Kind == Program || e.Kind == Control && forControls) && int(e.Frame) > from {
			return int(e.Frame)
		}
		if e.Fade > 0 && int(e.Frame) <= from {
			limit = min(limit, from+LeastFadeStep)
		}
	}
	return limit
}

// Clear empties the list.
func (l *List) Clear() { *l.counts = counts{} }

// ClearIfDamaged is for a list that an isolated plugin may have written over, such as past the end of its output.
func (l *List) ClearIfDamaged() {
	if !l.whole() {
		l.Clear()
	}
}

func (l *List) whole() bool {
	if l.done < 0 || l.done > l.count || l.count > len(l.events) || l.used < 0 || l.used > len(l.data) {
		return false
	}
	for _, e := range l.Waiting() {
		if e.Frame < 0 || e.Kind > Program || e.Kind == shortMIDI && (e.b == 0 || int(e.b) > len(e.message)) ||
			e.Kind == sysEx && (e.b == 0 || uint64(e.a)+uint64(e.b) > uint64(l.used)) {
			return false
		}
	}
	return true
}

// CarryOver readies the list for the next chunk. What was not played, because
// its instance could not run, is due at once.
func (l *List) CarryOver() {
	if l.done == l.count {
		l.Clear()
		return
	}
	l.count, l.done = copy(l.events, l.Waiting()), 0
	for i := range l.count {
		l.events[i].Frame = 0
	}
}

// MoveTo hands all waiting events to an empty list of the same size.
func (l *List) MoveTo(other *List) {
	*other.counts = counts{count: copy(other.events, l.Waiting()), used: copy(other.data, l.data[:l.used])}
	l.Clear()
}
