package engine

import (
	"math"
	"sync/atomic"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/mem"
)

// ramp is a level as a function of time, so any thread can read it.
type ramp struct {
	from, to   float32
	start, end int64 // frames
}

func (r *ramp) at(frame int64) float32 {
	if frame >= r.end {
		return r.to
	}
	return r.from + r.slope()*float32(frame-r.start)
}

func (r *ramp) slope() float32 { return (r.to - r.from) / float32(r.end-r.start) }

func (r *ramp) aim(to float32, now, frames int64) {
	if to != r.to {
		*r = ramp{from: r.at(now), to: to, start: now, end: now + frames}
	}
}

func (r *ramp) restsAt(level float32, frame int64) bool { return r.to == level && frame >= r.end }

// strip is the knobs of a track, a plugin or a feed, and the levels that follow them.
type strip struct {
	levels  [plan.Dry + 1]ramp
	knobs   [plan.KnobCount]cell
	changed atomic.Bool
	notes   *heldNotes
	peaks   [2]atomic.Uint32 // float bits, which order as the magnitudes do
	install uint32           // the last plan that used it
}

// newStrip starts with its levels at rest. [control thread]
func newStrip(spec *plan.Strip) *strip {
	s := mem.New[strip]()
	for knob, value := range spec.Knobs {
		s.knobs[knob].value = value
	}
	if spec.Notes {
		s.notes = mem.New[heldNotes]()
	}
	s.aim(0, 0)
	return s
}

func (s *strip) free() {
	mem.Free(s.notes)
	mem.Free(s)
}

func (s *strip) knob(knob plan.Knob) float32 { return s.knobs[knob].value }

func (s *strip) on(knob plan.Knob) bool { return s.knob(knob) != 0 }

// silenced reports whether a track is muted, or a plugin out of its chain.
func (s *strip) silenced() bool { return s.on(plan.Mute) || s.on(plan.Absent) || s.on(plan.Off) }

// aim sets the levels on their way to what the knobs say. [audio thread]
func (s *strip) aim(now, frames int64) {
	var level float32
	if gain := s.knob(plan.Gain); gain > plan.SilentGain && !s.silenced() {
		level = float32(math.Pow(10, float64(gain)/20)) * s.knob(plan.Wet)
	}
	pan := s.knob(plan.Pan)
	s.levels[plan.Centre].aim(level, now, frames)
	s.levels[plan.Left].aim(level*min(1, 1-pan), now, frames)
	s.levels[plan.Right].aim(level*min(1, 1+pan), now, frames)
	s.levels[plan.Dry].aim(1-level, now, frames)
}

// turn moves a knob for a mapping or a scene. [audio thread]
func (s *strip) turn(knob plan.Knob, value float32, now, frames int64) {
	if s.knob(knob) != value {
		s.knobs[knob].change(value, wire.ByPlayer)
		s.changed.Store(true)
		s.aim(now, frames)
	}
}

func (s *strip) notePeak(side int, peak float32) {
	if bits := math.Float32bits(peak); bits > s.peaks[side].Load() {
		s.peaks[side].Store(bits)
	}
}
