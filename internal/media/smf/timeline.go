package smf

import (
	"cmp"
	"slices"
)

// What holds until a file says otherwise.
const (
	defaultQuarterMicroseconds = 500_000
	defaultBeats               = 4
	defaultBeatUnit            = 4
)

// timeline gathers tracks that play together. Until schedule, their messages are
// song.Events[first:], each with its tick in place of Seconds, which spares a second list.
type timeline struct {
	song    *Song
	first   int
	changes []change
	end     int64 // ticks
}

// change is a new tempo, or else a new meter.
type change struct {
	tick                int64
	quarterMicroseconds uint32
	beats, beatUnit     uint16
}

// schedule merges the tracks, and puts them at the song's end. The timeline is then empty.
func (t *timeline) schedule(d division) {
	s, events := t.song, t.song.Events[t.first:]
	// Offsets rise in the order of reading.
	slices.SortFunc(events, func(a, b Event) int {
		return cmp.Or(cmp.Compare(a.Seconds, b.Seconds), cmp.Compare(a.Offset, b.Offset))
	})
	slices.SortStableFunc(t.changes, func(a, b change) int { return cmp.Compare(a.tick, b.tick) })

	start := s.Seconds
	quarter, beats, beatUnit := float64(defaultQuarterMicroseconds), defaultBeats, defaultBeatUnit
	s.Tempo = slices.Grow(s.Tempo, len(t.changes)+1).Append(start, 60e6/quarter, beats, beatUnit)
	// elapsed sums ticks times microseconds a quarter. Those are whole numbers,
	// which a float64 adds exactly, so tempo changes pile up no error.
	var reached, elapsed float64
	advance := func(tick float64) (seconds float64) {
		elapsed, reached = elapsed+(tick-reached)*quarter, tick
		if d.ticksPerSecond > 0 {
			return start + tick/d.ticksPerSecond
		}
		return start + elapsed/(d.ticksPerQuarter*1e6)
	}
	timeEventsUpTo := func(tick int64) (seconds float64) {
		for ; len(events) > 0 && events[0].Seconds <= float64(tick); events = events[1:] {
			events[0].Seconds = advance(events[0].Seconds)
		}
		return advance(float64(tick))
	}
	for _, c := range t.changes {
		seconds := timeEventsUpTo(c.tick)
		if c.quarterMicroseconds > 0 {
			quarter = float64(c.quarterMicroseconds)
		} else {
			beats, beatUnit = int(c.beats), int(c.beatUnit)
		}
		s.Tempo = s.Tempo.Append(seconds, 60e6/quarter, beats, beatUnit)
	}
	s.Seconds = timeEventsUpTo(t.end)
	*t = timeline{song: s, first: len(s.Events), changes: t.changes[:0]}
}
