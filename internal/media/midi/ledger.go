package midi

// Ledger knows what each source has left in one receiver: keys that are down,
// and pedals, bends and pressures that are not at rest. It keeps two promises.
//
// What a source has left follows that source, whatever has become of the way
// between them: see Pass. What it cannot follow any more is let go: see End.
//
// It holds no pointer, and its zero value is empty. All of it is [audio thread].
type Ledger struct {
	table
	evicted link // the last entry that has had to make room
}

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
func (l *Ledger) Empty() bool { return l.count == 0 }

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
	ends := false
	for index := range l.used {
		if h := &l.entries[index]; h.status != 0 && !h.ending && gone(h.source) {
			h.ending, ends = true, true
		}
	}
	if !ends {
		return
	}
	for _, lastKind := range [...]byte{NoteOn, PitchBend} { // the keys first, as a player would
		for channel := range l.lists {
			for number := range l.lists[channel] {
				l.finishEnding(&l.lists[channel][number], lastKind, deliver)
			}
		}
	}
}

// Everyone makes End let go of everything.
func Everyone(Source) bool { return true }

// Holder returns whose key a note-off ends: its own source's, or else any other's, as on a merged cable.
func (l *Ledger) Holder(off Message) Source {
	anyones := l.find(l.listOf(off.Status, off.Data1), func(h *held) bool { return h.isKey() && !h.ending })
	if anyones == nil || l.findKey(off) != nil {
		return off.Source
	}
	return l.at(*anyones).source
}

func (l *Ledger) findKey(m Message) *link {
	return l.find(l.listOf(m.Status, m.Data1), func(h *held) bool { return h.isKey() && h.source == m.Source && !h.ending })
}

func (l *Ledger) press(m Message, note byte, deliver func(Message)) {
	key := l.findKey(m)
	if key != nil && l.at(*key).sent != note { // one note-off may be all that comes
		l.letGo(key, deliver)
		key = nil
	}
	if key == nil {
		l.add(held{source: m.Source, status: m.Status, number: m.Data1, sent: note, presses: 1, down: true}, deliver)
	} else {
		h := l.at(*key)
		h.presses, h.down = min(h.presses, 254)+1, true
	}
	m.Data1 = note
	deliver(m)
}

func (l *Ledger) lift(m Message, way Way, deliver func(Message)) {
	list := l.listOf(m.Status, m.Data1)
	if key := l.findKey(m); key != nil {
		h := l.at(*key)
		way.Open, way.Note = true, h.sent
		h.presses, h.down = h.presses-1, false
		if h.presses == 0 {
			l.remove(key)
		}
	}
	if way.Open {
		m.Data1 = way.Note
		deliver(m)
	}
	l.finishEnding(list, NoteOn, deliver)
}

// move is for a pedal, a bend or a pressure. It belongs to the source that has moved it last.
func (l *Ledger) move(m Message, way Way, deliver func(Message)) {
	moved := held{source: m.Source, status: m.Status, number: wholeChannel, presses: 1}
	if m.Kind() == ControlChange || m.Kind() == KeyPressure {
		moved.number, moved.sent = m.Data1, m.Data1
	}
	before := l.find(l.listOf(m.Status, moved.number), func(h *held) bool { return h.status == m.Status && h.source.mergesWith(m.Source) })
	if m.Kind() == KeyPressure {
		if key := l.findKey(m); key != nil {
			way.Open, way.Note = true, l.at(*key).sent
		} else if before != nil {
			way.Note = l.at(*before).sent
		}
		moved.sent, m.Data1 = way.Note, way.Note
	}
	switch {
	case before == nil && !way.Open:
		return
	case before == nil:
	case way.Taken:
		l.letGo(before, deliver)
		return
	case l.at(*before).sent != moved.sent:
		l.letGo(before, deliver)
	default:
		l.remove(before)
	}
	if rest := moved.rest(); m.Data1 != rest.Data1 || m.Data2 != rest.Data2 {
		l.add(moved, deliver)
	}
	deliver(m)
}

// forget reports whether anything is held that a reset is for. Keys are then done with,
// but the rest stays in the ledger, since not every synth knows the reset.
func (l *Ledger) forget(reset Message) (concerned bool) {
	forKeys := reset.Data1 != ResetControllers
	meant := func(h *held) bool { return h.isKey() == forKeys && h.source.mergesWith(reset.Source) }
	for number := byte(0); number < KeyCount && !l.Empty(); number++ {
		found := l.find(l.listOf(reset.Status, number), meant)
		concerned = concerned || found != nil
		for ; found != nil && forKeys; found = l.find(found, meant) {
			l.remove(found)
		}
	}
	return concerned
}

func (l *Ledger) finishEnding(list *link, lastKind byte, deliver func(Message)) {
	due := func(h *held) bool {
		another := func(other *held) bool {
			return other.down && !other.ending && other.status == h.status && other.sent == h.sent
		}
		return h.ending && h.status&0xf0 <= lastKind && l.find(list, another) == nil
	}
	for found := l.find(list, due); found != nil; found = l.find(found, due) {
		l.letGo(found, deliver)
	}
}

func (l *Ledger) add(h held, deliver func(Message)) {
	if l.count == LedgerSize {
		l.evicted = l.evicted%LedgerSize + 1
		old := l.at(l.evicted)
		l.letGo(l.find(l.listOf(old.status, old.number), func(h *held) bool { return h == old }), deliver)
	}
	l.insert(h)
}

func (l *Ledger) letGo(which *link, deliver func(Message)) {
	h := l.remove(which)
	for range h.presses {
		deliver(h.rest())
	}
}

func (h *held) isKey() bool { return h.status&0xf0 == NoteOn }

// rest returns the message that lets go of it.
func (h *held) rest() Message {
	m := Message{Status: h.status, Data1: h.sent, Source: h.source}
	switch m.Kind() {
	case NoteOn:
		m.Status = NoteOff | m.Channel()
	case PitchBend:
		m.Data2 = bendCentre
	}
	return m
}
