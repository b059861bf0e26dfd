package plan

// Knob is one value of a strip.
type Knob uint8

// The knobs. The first six set the strip's levels, and the rest its MIDI zone.
const (
	Gain Knob = iota // dB
	Pan
	Mute // a plugin's bypass
	Wet
	// Absent fades a strip out before it is removed, and in once it is added.
	Absent
	// Off takes a plugin that cannot run out of its chain.
	Off
	Play
	Channels // a bit for each
	KeyLow
	KeyHigh
	VelocityLow
	VelocityHigh
	Transpose
	KnobCount
)

// SilentGain, in dB, and all below it are silence.
const SilentGain = -144

// Knobs holds every knob of a strip. A switch is 0 or 1.
type Knobs [KnobCount]float32

// Switch is a switch's value.
func Switch(on bool) float32 {
	if on {
		return 1
	}
	return 0
}
