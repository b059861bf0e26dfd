// Package transport keeps musical time: whether the song rolls, where it is,
// and what that is in bars, beats and ticks under a tempo map.
package transport

import "math"

// TicksPerBeat is the resolution of the positions that a Map gives.
const TicksPerBeat = 1920

// State says whether the song moves.
type State uint8

// The states of a transport.
const (
	Stopped State = iota
	Rolling
	Starting // about to roll, waiting for others
)

// Position is the transport at the first frame of a block. It holds no pointer.
type Position struct {
	State State
	// Musical says that the fields from Tempo on are known.
	Musical bool
	Frame   int64

	Tempo        float64 // beats of BeatUnit a minute, as JACK counts them
	BeatsPerBar  float64
	BeatUnit     float64
	TicksPerBeat float64
	Bar          int     // from 1
	Beat         int     // from 1
	Tick         float64 // from 0
	BarStartTick float64 // ticks from the song's start to the bar's
}

// After returns the position frames later, supposing that tempo and meter hold.
// Only a rolling position moves. It does not allocate.
func (p Position) After(frames, rate int) Position {
	if p.State != Rolling || frames == 0 {
		return p
	}
	p.Frame += int64(frames)
	if p.Musical {
		p.move(float64(frames) / float64(rate))
	}
	return p
}

// beatTolerance, in beats, is far above rounding errors and far below a frame.
// It keeps a frame that is on a beat from being counted as just before it.
const beatTolerance = 1e-8

// move changes the musical fields by a number of seconds.
func (p *Position) move(seconds float64) {
	if !(p.BeatsPerBar > 0 && p.TicksPerBeat > 0) {
		return // another program's transport may claim to be musical and still hold zeros
	}
	beats := float64(p.Beat-1) + p.Tick/p.TicksPerBeat + seconds*p.Tempo/60
	bars := math.Floor((beats + beatTolerance) / p.BeatsPerBar)
	beats -= bars * p.BeatsPerBar
	beat := max(math.Floor(beats+beatTolerance), 0)
	p.Bar += int(bars)
	p.BarStartTick += bars * p.BeatsPerBar * p.TicksPerBeat
	p.Beat = int(beat) + 1
	p.Tick = max(beats-beat, 0) * p.TicksPerBeat
}
