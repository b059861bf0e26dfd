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

// schedule merges the items of tracks that play together, and appends them to the song.
func (s *Song) schedule(items []item, d division) {
	slices.SortStableFunc(items, func(a, b item) int { return cmp.Compare(a.tick, b.tick) })
	s.Events = slices.Grow(s.Events, len(items))

	start := s.Seconds
	quarter, beats, beatUnit := float64(defaultQuarterMicroseconds), defaultBeats, defaultBeatUnit
	s.Tempo = s.Tempo.Append(start, 60e6/quarter, beats, beatUnit)
	var tick int64
	// elapsed sums ticks times microseconds a quarter. Those are whole numbers,
	// which a float64 adds exactly, so tempo changes pile up no error.
	var elapsed float64
	for _, it := range items {
		elapsed += float64(it.tick-tick) * quarter
		tick = it.tick
		if d.ticksPerSecond > 0 {
			s.Seconds = start + float64(tick)/d.ticksPerSecond
		} else {
			s.Seconds = start + elapsed/(d.ticksPerQuarter*1e6)
		}
		switch it.kind {
		case messageItem:
			s.Events = append(s.Events, Event{s.Seconds, it.a, it.b})
			continue
		case tempoItem:
			quarter = float64(it.a)
		case meterItem:
			beats, beatUnit = int(it.a), int(it.b)
		}
		s.Tempo = s.Tempo.Append(s.Seconds, 60e6/quarter, beats, beatUnit)
	}
}
