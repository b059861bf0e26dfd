package smf

import (
	"bytes"
	"slices"

	"dssihost/internal/media/midi"
)

const (
	metaStatus     = 0xff
	metaEndOfTrack = 0x2f
	metaTempo      = 0x51
	metaMeter      = 0x58

	maxBeatUnitPower = 8 // a 256th note
)

type trackReader struct {
	*timeline
	number int
	data   []byte // what is left
	tick   int64
	// status is the running status. The standard has meta and SysEx events cancel
	// it, but files rely on it going on, and no valid file is harmed by that.
	status    byte
	sysEx     []byte // a SysEx that awaits more packets
	sysExTick int64
}

func (t *timeline) readTrack(data []byte, number int) {
	r := trackReader{timeline: t, number: number, data: data}
	for r.readEvent() {
	}
	r.closeSysEx()
	t.end = max(t.end, r.tick)
}

// readEvent reports whether the track goes on.
func (r *trackReader) readEvent() bool {
	if len(r.data) == 0 {
		return r.stop("has no end-of-track event")
	}
	delta, ok := r.readNumber()
	if !ok {
		return false
	}
	if len(r.data) == 0 {
		return r.stop(cutShort)
	}
	r.tick += int64(delta)
	status := r.data[0]
	if status >= midi.NoteOff {
		r.data = r.data[1:]
	} else if status = r.status; status == 0 {
		return r.stop("has data with no status byte; the rest of it is skipped")
	}
	switch status {
	case metaStatus:
		return r.readMeta()
	case midi.SysEx, midi.SysExEnd:
		return r.readPacket(status)
	}
	return r.readMessage(status)
}

func (r *trackReader) readMessage(status byte) bool {
	data, ok := r.take(max(midi.Size(status)-1, 0))
	if !ok {
		return false
	}
	if status > midi.SysEx {
		r.warn("has system messages that do not belong in a file; they are skipped")
		return true
	}
	r.status = status
	r.closeSysEx()
	message := [3]byte{status}
	for i, value := range data {
		if value > 0x7f {
			r.warn("has values above 127; they are read as 127")
		}
		message[i+1] = min(value, 0x7f)
	}
	r.addMessage(r.tick, message[:len(data)+1])
	return true
}

func (r *trackReader) readMeta() bool {
	kind, ok := r.take(1)
	if !ok {
		return false
	}
	if kind[0] == metaEndOfTrack {
		return false
	}
	body, ok := r.readBody()
	switch {
	case !ok:
	case kind[0] == metaTempo && len(body) >= 3 && body[0]|body[1]|body[2] != 0:
		r.changes = append(r.changes, change{tick: r.tick, quarterMicroseconds: uint32(body[0])<<16 | uint32(body[1])<<8 | uint32(body[2])})
	case kind[0] == metaMeter && len(body) >= 2 && body[0] != 0 && body[1] <= maxBeatUnitPower:
		r.changes = append(r.changes, change{tick: r.tick, beats: uint16(body[0]), beatUnit: 1 << body[1]})
	case kind[0] == metaTempo || kind[0] == metaMeter:
		r.warn("has an impossible tempo or meter; it is skipped")
	}
	return ok
}

// readPacket reads the start of a SysEx, more of one, or escaped messages.
func (r *trackReader) readPacket(status byte) bool {
	body, ok := r.readBody()
	if !ok {
		return false
	}
	if status == midi.SysEx {
		r.closeSysEx()
		// Some programs repeat the F0 inside the packet.
		body = append([]byte{midi.SysEx}, bytes.TrimPrefix(body, []byte{midi.SysEx})...)
	}
	for len(body) > 0 {
		size := midi.Size(body[0])
		switch {
		case r.sysEx != nil || body[0] == midi.SysEx:
			size = r.extendSysEx(body)
		case size > 0 && size <= len(body) && midi.Valid(body[:size]):
			r.addMessage(r.tick, body[:size])
		default:
			r.warn("has escaped bytes that are no MIDI message; they are skipped")
			return true
		}
		body = body[size:]
	}
	return true
}

// extendSysEx takes bytes up to and with the first F7, and returns how many.
func (r *trackReader) extendSysEx(body []byte) int {
	part, _, ended := bytes.Cut(body, []byte{midi.SysExEnd})
	r.sysEx, r.sysExTick = append(r.sysEx, part...), r.tick
	if !ended {
		return len(part)
	}
	r.finishSysEx()
	return len(part) + 1
}

// closeSysEx ends a SysEx whose last packet never came.
func (r *trackReader) closeSysEx() {
	if r.sysEx != nil {
		r.warn("has a SysEx with no end; one is added")
		r.finishSysEx()
	}
}

// finishSysEx adds the SysEx at the time of its last packet, when a device would have all of it.
func (r *trackReader) finishSysEx() {
	switch {
	case len(r.sysEx)+1 > MaxSysEx:
		r.song.warn("track %d has a SysEx of %d bytes, and the limit is %d KiB; it is skipped, so export it as smaller messages", r.number, len(r.sysEx)+1, MaxSysEx>>10)
	case slices.ContainsFunc(r.sysEx[1:], func(b byte) bool { return b > 0x7f }):
		r.warn("has a SysEx with values above 127; it is skipped")
	default:
		r.addMessage(r.sysExTick, append(r.sysEx, midi.SysExEnd))
	}
	r.sysEx = nil
}

func (r *trackReader) addMessage(tick int64, message []byte) {
	s := r.song
	if len(s.Events) == maxEvents {
		s.warn("the file holds more than the limit of %d events; the rest are skipped", maxEvents)
		return
	}
	s.Events = append(s.Events, Event{float64(tick), uint32(len(s.Data)), uint32(len(message))})
	s.Data = append(s.Data, message...)
}

const cutShort = "ends in the middle of an event"

// readNumber reads a variable-length quantity.
func (r *trackReader) readNumber() (number int, ok bool) {
	for range 4 {
		next, ok := r.take(1)
		if !ok {
			return 0, false
		}
		number = number<<7 | int(next[0]&0x7f)
		if next[0] < 0x80 {
			return number, true
		}
	}
	return 0, r.stop("has a number of more than four bytes; the rest of it is skipped")
}

// readBody reads a length and that many bytes.
func (r *trackReader) readBody() ([]byte, bool) {
	size, ok := r.readNumber()
	if !ok {
		return nil, false
	}
	return r.take(size)
}

func (r *trackReader) take(size int) ([]byte, bool) {
	if size > len(r.data) {
		return nil, r.stop(cutShort)
	}
	taken := r.data[:size]
	r.data = r.data[size:]
	return taken, true
}

func (r *trackReader) warn(problem string) { r.song.warn("track %d %s", r.number, problem) }

// stop warns, and returns false for the caller to pass on.
func (r *trackReader) stop(problem string) bool {
	r.warn(problem)
	return false
}
