package rig

import (
	"math"
	"slices"
	"strings"

	"dssihost/internal/control"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/session"
)

// faderRange is how many dB a fader covers before it drops to silence.
const faderRange = 60

// Setting is one thing that a scene sets: a plugin's program, or else a target's value.
type Setting struct {
	Target  Target
	Value   float64
	Program *session.Program
}

// Settings lists what a scene sets, each plugin's program before its controls.
// It leaves out what the rig lacks.
func (r *Rig) Settings(scene *session.Scene) (settings []Setting) {
	add := func(strip Strip, which plan.Knob, from knob) {
		if value, set := from.read(); set {
			settings = append(settings, Setting{Target: KnobTarget(strip, which), Value: value})
		}
	}
	for _, track := range scene.Tracks {
		strip := Strip{Kind: TrackStrip, Name: track.Name}
		add(strip, plan.Play, knob{on: track.Play})
		add(strip, plan.Gain, knob{decibels: track.Gain})
		add(strip, plan.Pan, knob{number: track.Pan})
		add(strip, plan.Mute, knob{on: track.Mute})
		for which := plan.Channels; track.MIDI != nil && which <= plan.Transpose; which++ {
			add(strip, which, trackKnob(&session.Track{MIDI: *track.MIDI}, which))
		}
		for _, send := range track.Sends {
			add(Strip{Kind: SendStrip, Name: track.Name, To: send.To}, plan.Gain, knob{decibels: &send.Gain})
		}
	}
	for _, part := range scene.Plugins {
		strip := Strip{Kind: PluginStrip, Name: part.ID}
		add(strip, plan.Mute, knob{on: part.Bypass})
		add(strip, plan.Wet, knob{number: part.Mix})
		plugin := r.plugins[part.ID]
		if plugin == nil || plugin.Entry == nil {
			continue
		}
		if part.Program != nil && plugin.Entry.HasPrograms {
			settings = append(settings, Setting{Target: ControlTarget(part.ID, 0), Program: part.Program})
		}
		for _, set := range part.Controls {
			if port, err := plugin.Entry.FindPort(set.Port); err == nil {
				settings = append(settings, Setting{Target: ControlTarget(part.ID, port), Value: control.Widen(set.Value)})
			}
		}
	}
	return settings
}

// MappingCurve returns how a mapping moves its target: all of a plan's mapping but where the target is.
func (r *Rig) MappingCurve(m *session.Mapping, target Target, rate int) plan.Mapping {
	mapping := plan.Mapping{Source: SourceOf(m.Source), Pickup: m.Pickup, Toggle: m.Toggle}
	isGain := !target.IsControl() && target.Knob == plan.Gain
	switch {
	case target.IsControl():
		mapping.Curve = r.plugins[target.Strip.Name].Entry.Ports[target.Port].Curve(rate)
	case isGain:
		mapping.Curve, mapping.SilentAtMin = plugin.Curve{Min: -faderRange}, true
	case target.Knob == plan.Pan:
		mapping.Curve = plugin.Curve{Min: -1, Max: 1}
	default:
		mapping.Curve = plugin.Curve{Max: 1, Toggled: target.Knob != plan.Wet}
	}
	if m.Range == nil {
		return mapping
	}
	low, high := min(m.Range[0], m.Range[1]), max(m.Range[0], m.Range[1])
	mapping.Reversed = m.Range[0] > m.Range[1]
	if mapping.SilentAtMin = isGain && low <= plan.SilentGain; mapping.SilentAtMin {
		high = max(high, plan.SilentGain)
		low = high - faderRange
	}
	mapping.Curve.Min, mapping.Curve.Max = narrow(low), narrow(high)
	return mapping
}

func narrow(value float64) float32 {
	return float32(max(-math.MaxFloat32, min(value, math.MaxFloat32)))
}

var sourceKinds = [...]plan.SourceKind{
	session.SourceNone: plan.NoSource, session.SourceCC: plan.CC, session.SourceCC14: plan.CC14, session.SourceNRPN: plan.NRPN, session.SourceNote: plan.Note,
}

// SessionSource is the inverse of SourceOf.
func SessionSource(s plan.Source) session.Source {
	return session.Source{Kind: session.SourceKind(slices.Index(sourceKinds[:], s.Kind)), Channel: int(s.Channel), Number: int(s.Number)}
}

// SourceOf is a session's source as the engine has it.
func SourceOf(s session.Source) plan.Source {
	return plan.Source{Kind: sourceKinds[s.Kind], Channel: uint8(s.Channel), Number: uint16(s.Number)}
}

// FindProgram returns the place in programs of the one that is wanted, or -1.
// Names match in any letter case, and without the spaces that pad them.
func FindProgram(programs []plugin.Program, wanted session.Program) int {
	loose := -1
	for index, program := range programs {
		switch {
		case wanted.Name == "" && program.Bank == wanted.Bank && program.Number == wanted.Number:
			return index
		case wanted.Name == "":
		case program.Name == wanted.Name:
			return index
		case loose < 0 && strings.EqualFold(squeeze(program.Name), squeeze(wanted.Name)):
			loose = index
		}
	}
	return loose
}

func squeeze(name string) string { return strings.Join(strings.Fields(name), " ") }
