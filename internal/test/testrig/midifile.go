package testrig

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// MIDITicksPerSecond is the resolution of WriteMIDI's files at their default tempo of 120.
const MIDITicksPerSecond = 2 * midiTicksPerQuarter

const midiTicksPerQuarter = 480

// MIDIEvent is an event of a MIDI file, its bytes as they stand after the delta time.
type MIDIEvent struct {
	Tick  int
	Bytes []byte
}

// MIDITrack is a track's events, in any order. Its methods return it with more of them.
type MIDITrack []MIDIEvent

// Raw adds an event.
func (m MIDITrack) Raw(tick int, event ...byte) MIDITrack {
	return append(m, MIDIEvent{tick, event})
}

// Note adds a note-on and its note-off. Channels count from 1.
func (m MIDITrack) Note(tick, ticks, channel, key, velocity int) MIDITrack {
	return m.Raw(tick, 0x90|byte(channel-1), byte(key), byte(velocity)).Raw(tick+ticks, 0x80|byte(channel-1), byte(key), 64)
}

// Tempo adds a tempo change.
func (m MIDITrack) Tempo(tick int, quartersPerMinute float64) MIDITrack {
	micros := int(math.Round(60e6 / quartersPerMinute))
	return m.Raw(tick, 0xff, 0x51, 3, byte(micros>>16), byte(micros>>8), byte(micros))
}

// Meter adds a time signature.
func (m MIDITrack) Meter(tick, beats, beatUnit int) MIDITrack {
	return m.Raw(tick, 0xff, 0x58, 4, byte(beats), byte(bits.TrailingZeros(uint(beatUnit))), 24, 8)
}

// Until makes the track last at least to a tick.
func (m MIDITrack) Until(tick int) MIDITrack { return m.Raw(tick, 0xff, 0x01, 0) }

// MIDIFile returns a Standard MIDI File of a type, with division as its header holds it.
func MIDIFile(kind int, division uint16, tracks ...MIDITrack) []byte {
	file := []byte{'M', 'T', 'h', 'd', 0, 0, 0, 6, 0, byte(kind), byte(len(tracks) >> 8), byte(len(tracks))}
	file = binary.BigEndian.AppendUint16(file, division)
	for _, track := range tracks {
		var body []byte
		tick := 0
		for _, event := range slices.SortedStableFunc(slices.Values(track), func(a, b MIDIEvent) int { return cmp.Compare(a.Tick, b.Tick) }) {
			body = append(AppendMIDINumber(body, event.Tick-tick), event.Bytes...)
			tick = event.Tick
		}
		body = append(body, 0, 0xff, 0x2f, 0)
		file = append(binary.BigEndian.AppendUint32(append(file, "MTrk"...), uint32(len(body))), body...)
	}
	return file
}

// AppendMIDINumber appends a variable-length quantity.
func AppendMIDINumber(data []byte, number int) []byte {
	for shift := 21; shift > 0; shift -= 7 {
		if number>>shift != 0 {
			data = append(data, 0x80|byte(number>>shift))
		}
	}
	return append(data, byte(number&0x7f))
}

// WriteMIDI writes a file of type 1 with 480 ticks a quarter note, and returns its path.
func WriteMIDI(t testing.TB, tracks ...MIDITrack) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "song.mid")
	if err := os.WriteFile(path, MIDIFile(1, midiTicksPerQuarter, tracks...), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}
