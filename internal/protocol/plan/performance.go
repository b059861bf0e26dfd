package plan

import "dssihost/internal/plugin"

// SourceKind is a kind of MIDI message that can move a value.
type SourceKind uint8

// The kinds of Source.
const (
	NoSource SourceKind = iota
	CC
	CC14 // controllers Number and Number+32
	NRPN
	Note
)

// Source is a control on a MIDI controller.
type Source struct {
	Kind    SourceKind
	Channel uint8 // from 1; 0 is any
	Number  uint16
}

// Matches reports whether a message from sent, which has a channel, is from s.
func (s Source) Matches(sent Source) bool {
	return s.Kind == sent.Kind && s.Number == sent.Number && (s.Channel == 0 || s.Channel == sent.Channel)
}

// Target is a knob of a strip, or a control of a slot.
type Target struct {
	Strip int32 // None for a control
	Slot  int32
	Index int32 // a Knob, or a port's number
}

// Mapping lets a source move a target along a curve.
type Mapping struct {
	Source Source
	Target Target
	Curve  plugin.Curve
	// Reversed puts the curve's Max at the controller's low end.
	Reversed bool
	// SilentAtMin makes the curve's Min silence, as on a fader.
	SilentAtMin bool
	Pickup      bool
	Toggle      bool
}

// Scene is settings that are made at once.
type Scene struct {
	ID       ID
	Fade     float32 // seconds
	Settings Span
}

// Setting is one value of a scene. A slot's program comes before its controls.
type Setting struct {
	Target       Target
	Value        float32
	IsProgram    bool
	Bank, Number int32
}
