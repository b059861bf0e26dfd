package midi

// LedgerSize is how many keys, pedals, bends and pressures a Ledger holds. Past it one is let go for each new one.
const LedgerSize = 2560

// held is one thing in a Ledger.
type held struct {
	source Source
	status byte // with NoteOn for a key; 0 for a free entry
	// number is the key as played, or the controller. sent is what the receiver got for it.
	number, sent byte
	presses      uint8
	down         bool // the last that was heard of a key is a note-on
	ending       bool // its source has gone, but another holds the same note
	next         link
}

// wholeChannel is the number of a bend and of channel pressure.
const wholeChannel = KeyCount - 1

// link is an entry's index plus 1. Zero ends a list.
type link uint16

// table keeps a short list for each channel and number, so that a message costs the same however much is held.
type table struct {
	count   int
	used    link // entries, ever
	free    link
	lists   [ChannelCount][KeyCount]link
	entries [LedgerSize]held
}

func (t *table) at(l link) *held { return &t.entries[l-1] }

func (t *table) listOf(status, number byte) *link { return &t.lists[status&0x0f][number] }

// find returns the link to the first entry of a list that fits, or nil.
func (t *table) find(list *link, fits func(*held) bool) *link {
	for ; *list != 0; list = &t.at(*list).next {
		if fits(t.at(*list)) {
			return list
		}
	}
	return nil
}

// insert needs room.
func (t *table) insert(h held) {
	place, list := t.free, t.listOf(h.status, h.number)
	if place == 0 {
		t.used++
		place = t.used
	} else {
		t.free = t.at(place).next
	}
	h.next, *list = *list, place
	*t.at(place) = h
	t.count++
}

// remove leaves the link at the next entry.
func (t *table) remove(l *link) (removed held) {
	place := *l
	removed = *t.at(place)
	*l, *t.at(place), t.free = removed.next, held{next: t.free}, place
	t.count--
	if t.count == 0 {
		t.used, t.free = 0, 0
	}
	return removed
}
