// Package midi holds MIDI messages as bytes, and the buffer that carries one
// cycle's worth between a driver and the engine.
package midi

// What one Buffer holds.
const (
	BufferMessages = 8192
	BufferBytes    = 64 << 10
)

type entry struct {
	frame, offset, size uint32
	source              Source
}

// Buffer is a list of whole messages in time order. It holds no pointer, so it
// may live off the Go heap, and its zero value is empty.
type Buffer struct {
	count   int
	used    int
	entries [BufferMessages]entry
	data    [BufferBytes]byte
}

// Add copies a message in, after all that are not later than it. It reports
// false, and keeps nothing, if the message is empty or there is no room. [audio thread]
func (b *Buffer) Add(frame int, message []byte) bool { return b.AddFrom(AnyDevice, frame, message) }

// AddFrom is Add for a message whose source is known. [audio thread]
func (b *Buffer) AddFrom(source Source, frame int, message []byte) bool {
	if len(message) == 0 || b.count == BufferMessages || len(message) > BufferBytes-b.used {
		return false
	}
	at := b.count
	for ; at > 0 && b.entries[at-1].frame > uint32(frame); at-- {
		b.entries[at] = b.entries[at-1]
	}
	b.entries[at] = entry{uint32(frame), uint32(b.used), uint32(len(message)), source}
	b.used += copy(b.data[b.used:], message)
	b.count++
	return true
}

// Len returns the number of messages.
func (b *Buffer) Len() int { return b.count }

// At returns a message and its frame. The bytes are valid until Reset.
func (b *Buffer) At(i int) (frame int, message []byte) {
	e := b.entries[i]
	return int(e.frame), b.data[e.offset : e.offset+e.size]
}

// SourceAt returns where a message is from.
func (b *Buffer) SourceAt(i int) Source { return b.entries[i].source }

// SetSource is for a message whose source is found later.
func (b *Buffer) SetSource(i int, source Source) { b.entries[i].source = source }

// Reset empties the buffer.
func (b *Buffer) Reset() { b.count, b.used = 0, 0 }
