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
func (d *jackDriver) peek(c *cursor, frames uintptr) (frame int, message []byte) {
	e := &d.audio.event
	if int32(ffi.Call3(d.Lib.MIDIGet, uintptr(unsafe.Pointer(e)), c.buffer, c.next)) != 0 {
		return 0, nil
	}
	return int(min(uintptr(e.Time), frames-1)), unsafe.Slice(ffi.At[byte](e.Buffer), e.Size)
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
	first := a.midiIn.Len()
	for ; merged.next < merged.count; merged.next++ {
		if frame, message := d.peek(&merged, frames); len(message) > 0 && !a.midiIn.Add(frame, message) {
			dropped++
		}
	}
	dropped += int(uint32(ffi.Call1(d.Lib.MIDILostCount, merged.buffer)))
	if a.midiIn.Len() > first {
		d.findSources(frames)
	}
	return dropped
}

// findSources reads one buffer at a time, since PipeWire gives each in the same memory. [audio thread]
func (d *jackDriver) findSources(frames uintptr) {
	a := &d.audio
	for _, known := range a.senders.known {
		// The handle of a port that has just gone may be another's input by now, which reading would write to.
		if known.port == 0 || ffi.Call1(d.Lib.PortFlags, known.port)&libjack.PortIsOutput == 0 {
			continue
		}
		own := d.openBuffer(known.port, frames)
		a.senders.hidden = a.senders.hidden || own.buffer == 0
		for from := 0; own.next < own.count; own.next++ {
			frame, message := d.peek(&own, frames)
			if at := findUnclaimed(&a.midiIn, from, frame, message); at >= 0 {
				a.midiIn.SetSource(at, known.source)
				from, a.senders.matched = at+1, true
			}
		}
	}
	for at := range a.midiIn.Len() {
		if a.midiIn.SourceAt(at) == midi.AnyDevice {
			a.midiIn.SetSource(at, a.senders.unmatched())
		}
	}
}

// findUnclaimed returns -1 for a message that was lost in the merge. [audio thread]
func findUnclaimed(merged *midi.Buffer, from, frame int, message []byte) int {
	for at := from; at < merged.Len(); at++ {
		mergedFrame, mergedMessage := merged.At(at)
		if mergedFrame > frame {
			break
		}
		if mergedFrame == frame && merged.SourceAt(at) == midi.AnyDevice && bytes.Equal(mergedMessage, message) {
			return at
		}
	}
	return -1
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
