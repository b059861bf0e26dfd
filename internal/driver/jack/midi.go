package jack

// The server merges all that is connected to midi_in. To tell whose a message
// is, it is looked for in each sender's own buffer.

import (
	"bytes"
	"unsafe"

	"dssihost/internal/driver/jack/libjack"
	"dssihost/internal/media/midi"
	"dssihost/internal/sys/ffi"
)

// cursor is a place in a MIDI buffer of the server's.
type cursor struct{ buffer, next, count uintptr }

// [audio thread]
func (d *jackDriver) openBuffer(port, frames uintptr) (c cursor) {
	if c.buffer = ffi.Call2(d.Lib.PortBuffer, port, frames); c.buffer != 0 {
		c.count = uintptr(uint32(ffi.Call1(d.Lib.MIDICount, c.buffer)))
	}
	return c
}

// peek returns no message for one that cannot be read. [audio thread]
func (d *jackDriver) peek(c *cursor) (frame uint32, message []byte) {
	e := &d.audio.event
	if int32(ffi.Call3(d.Lib.MIDIGet, uintptr(unsafe.Pointer(e)), c.buffer, c.next)) != 0 {
		return 0, nil
	}
	return e.Time, unsafe.Slice(ffi.At[byte](e.Buffer), e.Size)
}

// readMIDI returns how many messages the server or our buffer had no room for. [audio thread]
func (d *jackDriver) readMIDI(frames uintptr) (dropped int) {
	a := &d.audio
	a.midiIn.Reset()
	a.senders.follow(&d.connections, func(gone midi.Source) { a.midiIn.AddFrom(gone, 0, []byte{midi.SystemReset}) })
	merged := d.openBuffer(d.midiIn, frames)
	if merged.buffer == 0 {
		return 0
	}
	if merged.count > 0 {
		d.openSenders(frames)
	}
	for ; merged.next < merged.count; merged.next++ {
		frame, message := d.peek(&merged)
		if len(message) > 0 && !a.midiIn.AddFrom(d.senderOf(frame, message), int(min(uintptr(frame), frames-1)), message) {
			dropped++
		}
	}
	return dropped + int(uint32(ffi.Call1(d.Lib.MIDILostCount, merged.buffer)))
}

// [audio thread]
func (d *jackDriver) openSenders(frames uintptr) {
	a := &d.audio
	for place, known := range a.senders.known {
		a.cursors[place] = cursor{}
		// The handle of a port that has just gone may be another's input by now, which reading would write to.
		if known.port != 0 && ffi.Call1(d.Lib.PortFlags, known.port)&libjack.PortIsOutput != 0 {
			a.cursors[place] = d.openBuffer(known.port, frames)
			a.senders.hidden = a.senders.hidden || a.cursors[place].buffer == 0
		}
	}
}

// [audio thread]
func (d *jackDriver) senderOf(frame uint32, message []byte) midi.Source {
	a := &d.audio
	for place, known := range a.senders.known {
		for c := &a.cursors[place]; c.next < c.count; c.next++ {
			at, sent := d.peek(c)
			if at == frame && bytes.Equal(sent, message) {
				c.next++
				return known.source
			}
			if at >= frame { // an earlier one was lost in the merge
				break
			}
		}
	}
	return a.senders.unmatched()
}

// writeMIDI returns how many messages did not fit. [audio thread]
func (d *jackDriver) writeMIDI(frames uintptr) (unsent int) {
	messages := &d.audio.midiOut
	buffer := ffi.Call2(d.Lib.PortBuffer, d.midiOut, frames)
	if buffer == 0 {
		return 0
	}
	ffi.Call1(d.Lib.MIDIClear, buffer)
	for i := range messages.Len() {
		frame, message := messages.At(i)
		at := min(uintptr(frame), frames-1)
		if int32(ffi.Call4(d.Lib.MIDIWrite, buffer, at, uintptr(unsafe.Pointer(&message[0])), uintptr(len(message)))) != 0 {
			unsent++
		}
	}
	return unsent
}
