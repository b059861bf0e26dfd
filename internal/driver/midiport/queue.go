package midiport

import (
	"encoding/binary"
	"sync/atomic"

	"dssihost/internal/media/midi"
)

const (
	// maxSysEx is the longest message carried, in bytes.
	maxSysEx = 32 << 10

	queueBytes  = 256 << 10
	headerBytes = 16 // the stamp, the size and the source

	// A channel's slots: each key's note-off, each controller, then program, pressure and bend.
	slotsPerChannel = 2*midi.KeyCount + 3
	// resetSlot comes after them all.
	resetSlot = midi.ChannelCount * slotsPerChannel
)

// queue carries stamped messages from one thread to one other, with no lock.
//
// When the ring is full, note-offs and the last value of each control go to a
// table with a slot for each, and the rest is dropped. Nothing enters the ring
// until that table has been emptied, so an old value never overtakes a new one.
//
// It holds no pointer, so it may live off the Go heap.
type queue struct {
	written, read atomic.Uint64
	ring          [queueBytes]byte

	spilled atomic.Int32 // slots in use
	slots   [resetSlot + 1]atomic.Uint32
	dropped atomic.Int32

	// The consumer's own: the message that peek returned, and where it looks for the next slot.
	head       [maxSysEx]byte
	headSize   int
	headStamp  int64
	headSource source
	nextSlot   int
}

// push never waits. [producer]
func (q *queue) push(from source, stamp int64, message []byte) {
	at := q.written.Load()
	end := at + uint64(headerBytes+len(message))
	if q.spilled.Load() > 0 || end-q.read.Load() > queueBytes || len(message) > maxSysEx {
		q.spill(message)
		return
	}
	var header [headerBytes]byte
	binary.LittleEndian.PutUint64(header[:], uint64(stamp))
	binary.LittleEndian.PutUint32(header[8:], uint32(len(message)))
	binary.LittleEndian.PutUint32(header[12:], uint32(from))
	q.copyIn(at, header[:])
	q.copyIn(at+headerBytes, message)
	q.written.Store(end)
}

func (q *queue) spill(message []byte) {
	slot, kept := slotOf(message)
	if !kept {
		q.dropped.Add(1)
		return
	}
	var packed [4]byte
	copy(packed[:], message)
	if q.slots[slot].Swap(binary.LittleEndian.Uint32(packed[:])) == 0 {
		q.spilled.Add(1)
	} else {
		q.dropped.Add(1)
	}
}

func slotOf(message []byte) (slot int, kept bool) {
	m, valid := midi.Parse(message)
	if !valid || m.Status >= midi.SysEx {
		return resetSlot, m.Status == midi.SystemReset
	}
	first := int(message[0]&0x0f) * slotsPerChannel
	switch kind := m.WithRealNoteOff().Kind(); {
	case kind == midi.NoteOff:
		return first + int(message[1]), true
	case kind == midi.ControlChange:
		return first + midi.KeyCount + int(message[1]), true
	case kind >= midi.ProgramChange:
		return first + 2*midi.KeyCount + int(kind-midi.ProgramChange)>>4, true
	}
	return 0, false
}

// peek returns the oldest message, or nil, and the same again until pop. [consumer]
func (q *queue) peek() (stamp int64, message []byte) {
	if q.headSize == 0 {
		// Read in this order, all that the ring holds is older than the slots.
		spilled := q.spilled.Load() > 0
		switch at := q.read.Load(); {
		case at != q.written.Load():
			q.takeFromRing(at)
		case spilled:
			q.takeSlot()
		default:
			return 0, nil
		}
	}
	return q.headStamp, q.head[:q.headSize]
}

// pop drops the message that peek returned. [consumer]
func (q *queue) pop() { q.headSize = 0 }

func (q *queue) takeFromRing(at uint64) {
	var header [headerBytes]byte
	q.copyOut(header[:], at)
	q.headStamp = int64(binary.LittleEndian.Uint64(header[:]))
	q.headSize = int(binary.LittleEndian.Uint32(header[8:]))
	q.headSource = source(binary.LittleEndian.Uint32(header[12:]))
	q.copyOut(q.head[:q.headSize], at+headerBytes)
	q.read.Store(at + uint64(headerBytes+q.headSize))
}

// takeSlot leaves headStamp alone: a spilled message follows the ring's last at once.
func (q *queue) takeSlot() {
	for q.slots[q.nextSlot].Load() == 0 {
		q.nextSlot = (q.nextSlot + 1) % len(q.slots)
	}
	binary.LittleEndian.PutUint32(q.head[:], q.slots[q.nextSlot].Swap(0))
	q.headSize, q.headSource = midi.Size(q.head[0]), everySource
	q.nextSlot = (q.nextSlot + 1) % len(q.slots)
	if q.spilled.Add(-1) <= 0 {
		q.nextSlot = 0 // so that a bank comes before its program
	}
}

func (q *queue) copyIn(at uint64, data []byte) {
	fitted := copy(q.ring[at%queueBytes:], data)
	copy(q.ring[:], data[fitted:])
}

func (q *queue) copyOut(data []byte, at uint64) {
	fitted := copy(data, q.ring[at%queueBytes:])
	copy(data[fitted:], q.ring[:])
}
