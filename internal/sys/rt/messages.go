package rt

import (
	"sync/atomic"
	"unsafe"
)

const (
	messageHeader = 8 // the size, and room that keeps a message aligned
	// wrapMark, in place of a size, says that the next message is at the start.
	wrapMark = 1<<32 - 1
)

// Messages is a Ring for messages of any size, each of which stays in one piece.
type Messages struct {
	// Memory is aligned to 8 bytes and a multiple of that. A message of up to half its size always fits an empty queue.
	Memory      []byte
	read, write atomic.Uint64
}

func footprint(size int) uint64 { return uint64(messageHeader+size+7) &^ 7 }

func (m *Messages) sizeAt(position uint64) *uint32 {
	return (*uint32)(unsafe.Pointer(&m.Memory[position%uint64(len(m.Memory))]))
}

func (m *Messages) untilEnd(position uint64) uint64 {
	return uint64(len(m.Memory)) - position%uint64(len(m.Memory))
}

// Push copies a message in, or reports false if there is no room. [producer]
func (m *Messages) Push(message []byte) bool {
	write, skipped := m.write.Load(), uint64(0)
	if footprint(len(message)) > m.untilEnd(write) {
		skipped = m.untilEnd(write)
	}
	end := write + skipped + footprint(len(message))
	if end-m.read.Load() > uint64(len(m.Memory)) {
		return false
	}
	*m.sizeAt(write) = wrapMark
	*m.sizeAt(write + skipped) = uint32(len(message))
	copy(m.Memory[(write+skipped)%uint64(len(m.Memory))+messageHeader:], message)
	m.write.Store(end)
	return true
}

// Empty reports whether every message has been dropped. Any thread may call it.
func (m *Messages) Empty() bool { return m.read.Load() == m.write.Load() }

// First returns the oldest message, which stays valid until Drop. The queue must not be Empty. [consumer]
func (m *Messages) First() []byte {
	read := m.read.Load()
	if *m.sizeAt(read) == wrapMark {
		read += m.untilEnd(read)
		m.read.Store(read)
	}
	return m.Memory[read%uint64(len(m.Memory))+messageHeader:][:*m.sizeAt(read)]
}

// Drop removes the oldest message. [consumer]
func (m *Messages) Drop() { m.read.Add(footprint(len(m.First()))) }
