// Package transport keeps musical time: whether the song rolls, where it is,
// and what that is in bars, beats and ticks under a tempo map.
package transport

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
