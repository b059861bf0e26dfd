package transport

// Segment is the tempo and meter from some time on, and the place in the music
// where they begin. It holds no pointer.
type Segment struct {
	Seconds  float64 // from the song's start
	Tempo    float64 // quarter notes a minute
	Beats    int     // the meter's numerator
	BeatUnit int     // the meter's denominator

	Bar          int // from 1
	Beat         int // from 1
	Tick         float64
	BarStartTick float64
}

// Map is a tempo map: segments in time order, the first at 0 seconds. Build one
// with Append, starting from nil.
type Map []Segment

// Append returns m with a tempo and a meter, all positive, that hold from
// seconds on. Like the built-in append, it may reuse m's memory.
//
// The first change holds from the song's start, and one that is not later than
// the last replaces it. A new meter in the middle of a bar starts the next bar.
func (m Map) Append(seconds, quartersPerMinute float64, beats, beatUnit int) Map {
	if last := len(m) - 1; last >= 0 && seconds <= m[last].Seconds {
		seconds, m = m[last].Seconds, m[:last]
	}
	if len(m) == 0 {
		return append(m, firstSegment(quartersPerMinute, beats, beatUnit))
	}
	last := m[len(m)-1]
	if last.Tempo == quartersPerMinute && last.Beats == beats && last.BeatUnit == beatUnit {
		return m
	}
	return append(m, last.next(seconds, quartersPerMinute, beats, beatUnit))
}

// segmentAt returns the segment in force at a time. m is not empty.
func (m Map) segmentAt(seconds float64) *Segment {
	const tolerance = 1e-9 // a change that falls on a frame holds in that frame
	low, high := 0, len(m)
	for high-low > 1 {
		if middle := (low + high) / 2; m[middle].Seconds <= seconds+tolerance {
			low = middle
		} else {
			high = middle
		}
	}
	return &m[low]
}

func firstSegment(quartersPerMinute float64, beats, beatUnit int) Segment {
	return Segment{Tempo: quartersPerMinute, Beats: beats, BeatUnit: beatUnit, Bar: 1, Beat: 1}
}

// next returns the segment that takes over from s at a later time.
func (s *Segment) next(seconds, quartersPerMinute float64, beats, beatUnit int) Segment {
	p := s.positionAt(seconds)
	if beats != s.Beats || beatUnit != s.BeatUnit {
		if ticks := float64(p.Beat-1)*TicksPerBeat + p.Tick; ticks > beatTolerance*TicksPerBeat {
			p.Bar++
			p.BarStartTick += ticks
		}
		p.Beat, p.Tick = 1, 0
	}
	return Segment{seconds, quartersPerMinute, beats, beatUnit, p.Bar, p.Beat, p.Tick, p.BarStartTick}
}

// positionAt returns the musical fields of the position at a time.
func (s *Segment) positionAt(seconds float64) Position {
	p := Position{
		Musical:      true,
		Tempo:        s.Tempo * float64(s.BeatUnit) / 4,
		BeatsPerBar:  float64(s.Beats),
		BeatUnit:     float64(s.BeatUnit),
		TicksPerBeat: TicksPerBeat,
		Bar:          s.Bar,
		Beat:         s.Beat,
		Tick:         s.Tick,
		BarStartTick: s.BarStartTick,
	}
	p.move(max(seconds-s.Seconds, 0))
	return p
}
