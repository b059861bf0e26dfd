// Package inbox queues what one plugin instance is to play in a chunk. All of
// it is [audio thread], but for carving the memory.
package inbox

import (
	"dssihost/internal/media/midi"
	"dssihost/internal/plugin"
	"dssihost/internal/sys/mem"
)

// EffectEvents is how many events a plugin that takes no MIDI gets in one block.
const EffectEvents = 128

// Inbox is a List that, when it is full, still keeps what must not be lost.
type Inbox struct {
	List
	overflow overflow
}

// Carve makes an inbox for a plugin. [control thread]
func Carve(c *mem.Carver, ports int, takesMIDI bool) Inbox {
	return Inbox{List: CarveListFor(c, takesMIDI), overflow: carveOverflow(c, ports, takesMIDI)}
}

// CarveListFor makes a list of an inbox's size. [control thread]
func CarveListFor(c *mem.Carver, takesMIDI bool) List {
	if takesMIDI {
		return CarveList(c, plugin.MaxEvents, plugin.MaxMessage)
	}
	return CarveList(c, EffectEvents, 0)
}

// Post queues a Control or a Program.
func (b *Inbox) Post(e Event) { b.post(e, nil) }

// PostMIDI reports false for a message that is dropped.
func (b *Inbox) PostMIDI(frame int, m midi.Message) bool { return b.post(midiEvent(frame, m), m.Bytes) }

// post keeps the order: once one event has overflowed, the later ones must.
func (b *Inbox) post(e Event, data []byte) bool {
	return b.overflow.count == 0 && b.add(e, data) || b.overflow.keep(e)
}

// BeginChunk comes before anything is posted for a chunk.
func (b *Inbox) BeginChunk() {
	if b.count > 0 {
		b.CarryOver()
	}
	if b.overflow.count > 0 {
		b.overflow.drain(&b.List)
	}
}

// Empty reports whether all that was posted has been taken.
func (b *Inbox) Empty() bool { return b.done == b.count && b.overflow.count == 0 }
