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

	"dssihost/internal/media/midi"
	"dssihost/transport"
)

// The limits of a file. They keep the densest one under 1 GB of memory.
const (
	MaxBytes = 16 << 20
	MaxHours = 1000
	// MaxSysEx is the bytes of SysEx that a plugin takes at once, with each F0 and F7.
	MaxSysEx = 32 << 10
)

const (
	// Only escaped messages of one byte, such as clocks, can pass maxEvents.
	maxEvents   = MaxBytes / 2
	maxWarnings = 20
)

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
	song, err := read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return song, nil
}

// read looks only at the start of a file that is too large. A pipe is read up to the limit.
func read(file *os.File) (*Song, error) {
	var size int64
	if status, err := file.Stat(); err == nil {
		size = status.Size()
	}
	wanted := int64(MaxBytes + 1)
	if size > MaxBytes {
		wanted = headerSearch
	}
	data, err := io.ReadAll(io.LimitReader(file, wanted))
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	if size > MaxBytes {
		return nil, tooLarge(data)
	}
	return Parse(data)
}

// tooLarge takes the file's start, as a large file is more often no MIDI file at all.
func tooLarge(start []byte) error {
	if findHeader(start) < 0 {
		return errNoHeader
	}
	return fmt.Errorf("the MIDI file is larger than the limit of %d MiB; split it into shorter ones", MaxBytes>>20)
}

// Parse reads a file of type 0, 1 or 2, bare or in an RMID wrapper. The tracks of
// type 2 play one after another.
func Parse(data []byte) (*Song, error) {
	if len(data) > MaxBytes {
		return nil, tooLarge(data)
	}
	song := new(Song)
	file, err := song.split(data)
	if err != nil {
		return nil, err
	}
	if len(file.tracks) == 0 {
		return nil, errors.New("the MIDI file holds no track; export it again")
	}
	// Lists that grew would need several times their size. What stays unused is never touched.
	song.Events = make([]Event, 0, min(len(data), maxEvents+maxReleaseEvents))
	song.Data = make([]byte, 0, 2*len(data))
	together := timeline{song: song}
	for i, track := range file.tracks {
		together.readTrack(track, i+1)
		if file.sequential || i == len(file.tracks)-1 {
			together.schedule(file.division)
		}
	}
	song.warnOfSysExBursts()
	if song.Seconds > MaxHours*3600 {
		return nil, fmt.Errorf("the MIDI file lasts %.0f hours and the limit is %d; look for an event far past the music's end", song.Seconds/3600, MaxHours)
	}
	return song, nil
}

func (s *Song) warnOfSysExBursts() {
	var seconds float64
	var bytes uint32
	for _, event := range s.Events {
		if event.Seconds != seconds {
			seconds, bytes = event.Seconds, 0
		}
		if s.Data[event.Offset] == midi.SysEx {
			bytes += event.Size
		}
		if bytes > MaxSysEx {
			s.warn("more than the limit of %d KiB of SysEx comes at %.3f s, and the rest is dropped; leave time between the messages", MaxSysEx>>10, seconds)
			return
		}
	}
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
