package ladspa

import (
	"strings"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/dssiformat/hints"
)

// Hints is a LADSPA_PortRangeHintDescriptor: the bits below, and a choice of
// default that Port.Default reads.
type Hints uint32

// The bits of Hints.
const (
	BoundedBelow Hints = hints.BoundedBelow
	BoundedAbove Hints = hints.BoundedAbove
	Toggled      Hints = hints.Toggled
	SampleRate   Hints = hints.SampleRate // the bounds are multiples of the sample rate
	Logarithmic  Hints = hints.Logarithmic
	Integer      Hints = hints.Integer
)

// Port is an input or output of a plugin: a block of samples, or one control value.
type Port struct {
	Name   string
	Output bool
	Audio  bool
	Hints  Hints // 0 for audio
	// Lower and Upper are the bounds as the plugin gives them. Curve makes sense of them.
	Lower, Upper float32
}

// IsLatency reports whether the port is the control output in which, by
// custom, a plugin reports its delay in frames.
func (p Port) IsLatency() bool {
	return p.Output && !p.Audio && strings.EqualFold(strings.TrimPrefix(p.Name, "_"), "latency")
}

// Default returns the port's starting value, which is always finite. A default
// given as a number is not scaled by the rate. A port with none starts at the
// value nearest to 0 that its bounds allow.
func (p Port) Default(rate int) float32 { return p.controlRange().Default(rate) }

// Curve returns the port's range at a sample rate, with Min no more than Max.
// Where a bound is missing it picks one that leaves room round the default.
func (p Port) Curve(rate int) Curve { return Curve(p.controlRange().Curve(rate)) }

func (p Port) controlRange() plugin.Range { return hints.Range(uint32(p.Hints), p.Lower, p.Upper) }

func (p Port) has(wanted Hints) bool { return p.Hints&wanted == wanted }
