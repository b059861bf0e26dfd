package midi

import "slices"

// LedgerSize is how many keys, pedals, bends and pressures a Ledger holds. Past it the oldest is let go.
const LedgerSize = 2560

// Ledger knows what each source has left in one receiver: keys that are down,
// and pedals, bends and pressures that are not at rest. It keeps two promises.
//
// What a source has left follows that source, whatever has become of the way
// between them: see Pass. What it cannot follow any more is let go: see End.
//
// All of it is [audio thread]. One with no room holds nothing, and passes messages by their Way alone.
type Ledger struct {
	held   []Held
	ending int // how many are
}

// Held is one thing in a Ledger.
type Held struct {
	source Source
	status byte // with NoteOn for a key
	// number is the key as played, or the controller. sent is what the receiver got for it.
	number, sent byte
	presses      uint8
	down         bool // the last that was heard of a key is a note-on
	ending       bool // its source has gone, but another holds the same note
}

// NewLedger takes its room, which may be off the Go heap.
func NewLedger(room []Held) Ledger { return Ledger{held: room[:0]} }

// Way is how a message would reach a receiver if nothing were held.
type Way struct {
	Open bool
	// Taken is set for a message that has another job now, such as a mapping.
	Taken bool
	// Note is the key after transposing.
	Note byte
	// Channels has a bit for each that the receiver hears.
	Channels uint16
}

// Straight is the way with nothing in it.
func Straight(m Message) Way { return Way{Open: true, Note: m.Data1, Channels: 1<<ChannelCount - 1} }

// Empty reports whether the receiver is at rest.
func (l *Ledger) Empty() bool { return len(l.held) == 0 }

// Pass delivers what the receiver is to get of a message, whose note-offs are real ones.
func (l *Ledger) Pass(m Message, way Way, deliver func(Message)) {
	switch kind := m.Kind(); {
	case kind == NoteOn:
		if way.Open {
			l.press(m, way.Note, deliver)
		}
	case kind == NoteOff:
		l.lift(m, way, deliver)
	case m.Springs():
		l.move(m, way, deliver)
	case m.resets():
		if l.forget(m) || way.Open {
			deliver(m)
		}
	case way.Open:
		deliver(m)
	}
}

// Record is for a message that the caller delivers itself.
func (l *Ledger) Record(m Message) { l.Pass(m.WithRealNoteOff(), Straight(m), func(Message) {}) }

// End lets go of all that is held by the sources that have gone. A note that another source holds too lasts as long as that one's.
func (l *Ledger) End(gone func(Source) bool, deliver func(Message)) {
	for at := range l.held {
		if h := &l.held[at]; !h.ending && gone(h.source) {
			h.ending = true
			l.ending++
		}
	}
	l.finishEnding(deliver)
}

// Everyone makes End let go of everything.
func Everyone(Source) bool { return true }

// Holder returns whose key a note-off ends: its own source's, or else any other's, as on a merged cable.
func (l *Ledger) Holder(off Message) Source {
	holder := off.Source
	for _, h := range slices.Backward(l.held) {
		if h.status == NoteOn|off.Channel() && h.number == off.Data1 && !h.ending {
			if holder = h.source; holder == off.Source {
				break
			}
		}
	}
	return holder
}

func (l *Ledger) findKey(m Message) int {
	return slices.IndexFunc(l.held, func(h Held) bool {
		return h.status == NoteOn|m.Channel() && h.number == m.Data1 && h.source == m.Source && !h.ending
	})
}

func (l *Ledger) press(m Message, note byte, deliver func(Message)) {
	at := l.findKey(m)
	if at >= 0 && l.held[at].sent != note { // one note-off may be all that comes
		l.letGo(at, deliver)
		at = -1
	}
	if at < 0 {
		l.add(Held{source: m.Source, status: m.Status, number: m.Data1, sent: note, presses: 1, down: true}, deliver)
	} else {
		h := &l.held[at]
		h.presses, h.down = min(h.presses, 254)+1, true
	}
	m.Data1 = note
	deliver(m)
}

func (l *Ledger) lift(m Message, way Way, deliver func(Message)) {
	if at := l.findKey(m); at >= 0 {
		h := &l.held[at]
		way.Open, way.Note = true, h.sent
		h.presses, h.down = h.presses-1, false
		if h.presses == 0 {
			l.remove(at)
		}
	}
	if way.Open {
		m.Data1 = way.Note
		deliver(m)
	}
	l.finishEnding(deliver)
}

// move is for a pedal, a bend or a pressure. It belongs to the source that has moved it last.
func (l *Ledger) move(m Message, way Way, deliver func(Message)) {
	moved := Held{source: m.Source, status: m.Status, presses: 1}
	if m.Kind() == ControlChange || m.Kind() == KeyPressure {
		moved.number, moved.sent = m.Data1, m.Data1
	}
	at := slices.IndexFunc(l.held, func(h Held) bool {
		return h.status == m.Status && h.number == moved.number && h.source.mergesWith(m.Source)
	})
	if m.Kind() == KeyPressure {
		if key := l.findKey(m); key >= 0 {
			way.Open, way.Note = true, l.held[key].sent
		} else if at >= 0 {
			way.Note = l.held[at].sent
		}
		moved.sent, m.Data1 = way.Note, way.Note
	}
	switch {
	case at < 0 && !way.Open:
		return
	case at >= 0 && way.Taken:
		l.letGo(at, deliver)
		return
	case at >= 0 && l.held[at].sent != moved.sent:
		l.letGo(at, deliver)
	case at >= 0:
		l.remove(at)
	}
	if rest := moved.rest(); m.Data1 != rest.Data1 || m.Data2 != rest.Data2 {
		l.add(moved, deliver)
	}
	deliver(m)
}

// forget reports whether anything is held that a reset is for. Keys are then done with,
// but the rest stays in the ledger, since not every synth knows the reset.
func (l *Ledger) forget(reset Message) (concerned bool) {
	for at := len(l.held) - 1; at >= 0; at-- {
		h := &l.held[at]
		isKey := h.status&0xf0 == NoteOn
		if h.status&0x0f != reset.Channel() || !h.source.mergesWith(reset.Source) || isKey == (reset.Data1 == ResetControllers) {
			continue
		}
		concerned = true
		if isKey {
			l.remove(at)
		}
	}
	return concerned
}

// finishEnding lifts the keys first, as a player would.
func (l *Ledger) finishEnding(deliver func(Message)) {
	for _, lastKind := range [...]byte{NoteOn, PitchBend} {
		for at := 0; l.ending > 0 && at < len(l.held); {
			if h := l.held[at]; h.ending && h.status&0xf0 <= lastKind && !l.heldByAnother(h) {
				l.letGo(at, deliver)
			} else {
				at++
			}
		}
	}
}

func (l *Ledger) heldByAnother(key Held) bool {
	return slices.ContainsFunc(l.held, func(h Held) bool { return h.down && !h.ending && h.status == key.status && h.sent == key.sent })
}

func (l *Ledger) add(h Held, deliver func(Message)) {
	if cap(l.held) == 0 {
		return
	}
	if len(l.held) == cap(l.held) {
		l.letGo(0, deliver)
	}
	l.held = append(l.held, h)
}

func (l *Ledger) letGo(at int, deliver func(Message)) {
	h := l.held[at]
	l.remove(at)
	for range h.presses {
		deliver(h.rest())
	}
}

func (l *Ledger) remove(at int) {
	if l.held[at].ending {
		l.ending--
	}
	l.held = slices.Delete(l.held, at, at+1)
}

// rest returns the message that lets go of it.
func (h Held) rest() Message {
	m := Message{Status: h.status, Data1: h.sent, Source: h.source}
	switch m.Kind() {
	case NoteOn:
		m.Status = NoteOff | m.Channel()
	case PitchBend:
		m.Data2 = bendCentre
	}
	return m
}
