// Package strip holds the knobs of a track, a plugin or a feed, and the levels that follow them.
package strip

import (
	"math"
	"sync/atomic"

	"dssihost/internal/engine/cell"
	"dssihost/internal/engine/midiroute"
	"dssihost/internal/engine/seam"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/mem"
)

// Strip outlives plans. Its methods are [audio thread] unless they say otherwise.
type Strip struct {
	Levels  [plan.Dry + 1]Ramp
	knobs   [plan.KnobCount]cell.Cell
	changed atomic.Bool
	// Seam is nil unless the strip is being rewired.
	Seam  atomic.Pointer[seam.Seam]
	peaks [2]atomic.Uint32 // float bits, which order as the magnitudes do
	// Plan numbers the last plan that used it. [control thread]
	Plan uint32
}

// New returns a strip whose levels are at rest. [control thread]
func New(spec *plan.Strip) *Strip {
	s := mem.New[Strip]()
	for knob, value := range spec.Knobs {
		s.knobs[knob].Value = value
	}
	s.aim(0, 0)
	return s
}

// Free ends the strip. [control thread]
func (s *Strip) Free() { mem.Free(s) }

// Knob reads a knob.
func (s *Strip) Knob(knob plan.Knob) float32 { return s.knobs[knob].Value }

// On reads a switch.
func (s *Strip) On(knob plan.Knob) bool { return s.Knob(knob) != 0 }

// Silenced reports whether a track is muted, or a plugin out of its chain.
func (s *Strip) Silenced() bool { return s.On(plan.Mute) || s.On(plan.Absent) || s.On(plan.Off) }

// Zone returns the MIDI that a track takes.
func (s *Strip) Zone() midiroute.Zone {
	whole := func(knob plan.Knob) int { return int(s.Knob(knob)) }
	return midiroute.Zone{
		Play: s.On(plan.Play), Channels: whole(plan.Channels), Transpose: whole(plan.Transpose),
		KeyLow: whole(plan.KeyLow), KeyHigh: whole(plan.KeyHigh), VelocityLow: whole(plan.VelocityLow), VelocityHigh: whole(plan.VelocityHigh),
	}
}

// Obey moves a knob for the supervisor. The levels follow over so many frames from now.
func (s *Strip) Obey(knob plan.Knob, value float32, serial uint32, now, frames int64) {
	s.knobs[knob].Obey(value, serial)
	s.aim(now, frames)
}

// Turn is Obey for a mapping or a scene, which the supervisor must hear of.
func (s *Strip) Turn(knob plan.Knob, value float32, now, frames int64) {
	if s.Knob(knob) != value {
		s.knobs[knob].Change(value, wire.ByPlayer)
		s.changed.Store(true)
		s.aim(now, frames)
	}
}

func (s *Strip) aim(now, frames int64) {
	var level float32
	if gain := s.Knob(plan.Gain); gain > plan.SilentGain && !s.Silenced() {
		level = float32(math.Pow(10, float64(gain)/20)) * s.Knob(plan.Wet)
	}
	pan := s.Knob(plan.Pan)
	s.Levels[plan.Centre].aim(level, now, frames)
	s.Levels[plan.Left].aim(level*min(1, 1-pan), now, frames)
	s.Levels[plan.Right].aim(level*min(1, 1+pan), now, frames)
	s.Levels[plan.Dry].aim(1-level, now, frames)
}

// NotePeak feeds the meter of the left side, 0, or the right.
func (s *Strip) NotePeak(side int, peak float32) {
	if bits := math.Float32bits(peak); bits > s.peaks[side].Load() {
		s.peaks[side].Store(bits)
	}
}

// TakeMeter returns the peaks since the last call. [control thread]
func (s *Strip) TakeMeter(id plan.ID) wire.Meter {
	return wire.Meter{Strip: id, Left: math.Float32frombits(s.peaks[0].Swap(0)), Right: math.Float32frombits(s.peaks[1].Swap(0))}
}

// Report tells the supervisor of the knobs that have been turned. [control thread]
func (s *Strip) Report(out *wire.Writer, id plan.ID) {
	if s.changed.Swap(false) {
		cell.Report(out, s.knobs[:], id, true)
	}
}
