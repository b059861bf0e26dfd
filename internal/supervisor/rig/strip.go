package rig

import (
	"fmt"
	"math"

	"dssihost/internal/protocol/plan"
	"dssihost/session"
)

// StripKind says whose knobs a Strip is.
type StripKind uint8

// The kinds of Strip.
const (
	TrackStrip StripKind = iota
	PluginStrip
	SendStrip
	// RouteStrip is a track's own output. It has no knob to set: it only fades when To changes.
	RouteStrip
)

// Strip names a set of knobs.
type Strip struct {
	Kind StripKind
	Name string // a track's name or a plugin's id, as the rig spells it
	To   string // where a send or a route goes
}

// knob is where the session keeps one value. Just one field is set, or none.
type knob struct {
	decibels, number *float64
	on               *bool
	whole            *int
	channels         *session.Channels
}

func (r *Rig) knob(strip Strip, which plan.Knob) knob {
	track, plugin := r.tracks[strip.Name], r.plugins[strip.Name]
	switch {
	case strip.Kind == PluginStrip && plugin != nil && which == plan.Mute:
		return knob{on: &plugin.Bypass}
	case strip.Kind == PluginStrip && plugin != nil && which == plan.Wet:
		return knob{number: &plugin.Mix}
	case strip.Kind == TrackStrip && track != nil:
		return trackKnob(track, which)
	case strip.Kind == SendStrip && track != nil && which == plan.Gain:
		for index := range track.Sends {
			if track.Sends[index].To == strip.To {
				return knob{decibels: &track.Sends[index].Gain}
			}
		}
	}
	return knob{}
}

func trackKnob(track *session.Track, which plan.Knob) knob {
	zone := &track.MIDI
	return [plan.KnobCount]knob{
		plan.Gain: {decibels: &track.Gain}, plan.Pan: {number: &track.Pan},
		plan.Mute: {on: &track.Mute}, plan.Play: {on: &track.Play},
		plan.Channels: {channels: &zone.Channels}, plan.Transpose: {whole: &zone.Transpose},
		plan.KeyLow: {whole: &zone.KeyLow}, plan.KeyHigh: {whole: &zone.KeyHigh},
		plan.VelocityLow: {whole: &zone.VelocityLow}, plan.VelocityHigh: {whole: &zone.VelocityHigh},
	}[which]
}

func (k knob) read() (value float64, kept bool) {
	switch {
	case k.decibels != nil:
		return max(*k.decibels, plan.SilentGain), true
	case k.number != nil:
		return *k.number, true
	case k.on != nil:
		return float64(plan.Switch(*k.on)), true
	case k.whole != nil:
		return float64(*k.whole), true
	case k.channels != nil:
		return float64(*k.channels), true
	}
	return 0, false
}

// Knob reads a knob. Its value is finite.
func (r *Rig) Knob(strip Strip, which plan.Knob) float64 {
	value, kept := r.knob(strip, which).read()
	if !kept && which == plan.Wet {
		return 1
	}
	return value
}

// Knobs reads all of a strip, for the engine.
func (r *Rig) Knobs(strip Strip) (knobs plan.Knobs) {
	for which := range plan.KnobCount {
		knobs[which] = float32(r.Knob(strip, which))
	}
	if strip.Kind == TrackStrip && strip.Name == session.MasterName {
		knobs[plan.Channels] = 0 // it has no zone, so no MIDI is meant for it
	}
	return knobs
}

// Turn sets a knob in the session, and reports whether the session has that knob.
func (r *Rig) Turn(strip Strip, which plan.Knob, value float64) bool {
	switch k := r.knob(strip, which); {
	case k.decibels != nil && value <= plan.SilentGain:
		*k.decibels = math.Inf(-1)
	case k.decibels != nil:
		*k.decibels = value
	case k.number != nil:
		*k.number = value
	case k.on != nil:
		*k.on = value != 0
	case k.whole != nil:
		*k.whole = int(value)
	case k.channels != nil:
		*k.channels = session.Channels(value)
	default:
		return false
	}
	return true
}

// CheckKnob says why a knob cannot take a value.
func CheckKnob(which plan.Knob, value float64) error {
	switch {
	case which == plan.Gain && !(value <= session.MaxGain):
		return fmt.Errorf("a gain is at most %d dB, not %v", session.MaxGain, value)
	case which == plan.Pan && !(value >= -1 && value <= 1):
		return fmt.Errorf("pan goes from -1 to 1, not %v", value)
	case which == plan.Wet && !(value >= 0 && value <= 1):
		return fmt.Errorf("mix goes from 0 to 1, not %v", value)
	case which != plan.Gain && (math.IsNaN(value) || math.IsInf(value, 0)):
		return fmt.Errorf("a switch is 0 or 1, not %v", value)
	}
	return nil
}
