// Package smf reads Standard MIDI Files, as they are found, into one list of
// timed messages and a tempo map.
//
// A file is taken apart into chunks (chunks.go), each track into events at ticks
// (track.go), and the tracks are merged and timed (timeline.go). Damage that
// leaves something to play is a warning, not an error.
package smf

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"dssihost/transport"
)

// The limits of a file.
const (
	MaxBytes = 128 << 20
	MaxHours = 1000
)

const maxWarnings = 20

// Song is a whole file, ready to play.
type Song struct {
	// Events are in time order. At one time, an earlier track's come first.
	Events []Event
	// Data holds whole MIDI messages, each with its status byte; a SysEx runs from F0 to F7.
	Data []byte
	// Tempo is never empty: a file that says nothing is in 4/4 at 120.
	Tempo transport.Map
	// Seconds is when the last track ends.
	Seconds  float64
	Warnings []string
}

// Event is the message Data[Offset:Offset+Size] at a time. It holds no pointer.
type Event struct {
	Seconds      float64
	Offset, Size uint32
}

// Message returns the bytes of one of the song's events.
func (s *Song) Message(e Event) []byte { return s.Data[e.Offset : e.Offset+e.Size] }

// Load reads the file at path. Its errors name the file.
func Load(path string) (*Song, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, MaxBytes+1))
	if err != nil {
		return nil, err
	}
	song, err := Parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return song, nil
}

// Parse reads a file of type 0, 1 or 2, bare or in an RMID wrapper. The tracks of
// type 2 play one after another.
func Parse(data []byte) (*Song, error) {
	song := new(Song)
	file, err := song.split(data)
	if err != nil {
		return nil, err
	}
	if len(data) > MaxBytes {
		return nil, fmt.Errorf("a MIDI file may hold at most %d MiB; split it into shorter ones", MaxBytes>>20)
	}
	if len(file.tracks) == 0 {
		return nil, errors.New("the MIDI file holds no track; export it again")
	}
	var items []item
	for i, track := range file.tracks {
		items = song.readTrack(items, track, i+1)
		if file.sequential || i == len(file.tracks)-1 {
			song.schedule(items, file.division)
			items = items[:0]
		}
	}
	if song.Seconds > MaxHours*3600 {
		return nil, fmt.Errorf("the MIDI file lasts %.0f hours and the limit is %d; look for an event far past the music's end", song.Seconds/3600, MaxHours)
	}
	return song, nil
}

func (s *Song) warn(format string, args ...any) {
	switch {
	case len(s.Warnings) < maxWarnings:
		if text := fmt.Sprintf(format, args...); !slices.Contains(s.Warnings, text) {
			s.Warnings = append(s.Warnings, text)
		}
	case len(s.Warnings) == maxWarnings:
		s.Warnings = append(s.Warnings, "further warnings are left out")
	}
}
