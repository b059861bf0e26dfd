package plugin

// PortKind is what a port carries.
type PortKind uint8

// The kinds of port. The engine connects the first two, and a format the third.
const (
	Control PortKind = iota
	Audio
	Events
)

// Role is what a control port means to the host.
type Role uint8

// The roles of a port.
const (
	NoRole Role = iota
	// Latency is an output: the plugin's delay in frames.
	Latency
	// Enabled is a switch that is also off while the plugin is bypassed.
	Enabled
	// Trigger goes back to its default after one block, and is never remembered.
	Trigger
	// Tempo and FreeWheeling are inputs that only the host sets.
	Tempo
	FreeWheeling
)

// SetByHost reports whether a user's value would have no effect.
func (r Role) SetByHost() bool { return r == Tempo || r == FreeWheeling }

// PortType is a port's kind and direction.
type PortType struct {
	Kind   PortKind
	Output bool
}

// The types of port that sessions name.
var (
	ControlInput  = PortType{Kind: Control}
	ControlOutput = PortType{Kind: Control, Output: true}
	AudioInput    = PortType{Kind: Audio}
	AudioOutput   = PortType{Kind: Audio, Output: true}
)

// Describe gives such words as "control input".
func (t PortType) Describe() string {
	kind := [...]string{Control: "control", Audio: "audio", Events: "event"}[t.Kind]
	if t.Output {
		return kind + " output"
	}
	return kind + " input"
}

// Port is an input or an output of a plugin.
type Port struct {
	Name string
	PortType
	Role Role
	// CV is a control that takes or gives a value for each frame. It is Audio where a port map names it.
	CV bool
	Range
	// Legend is nil where the format has none.
	Legend *Legend
}

// IsSetting reports whether it is a control input that is part of the plugin's sound.
func (p *Port) IsSetting() bool {
	return p.PortType == ControlInput && p.Role != Trigger && !p.Role.SetByHost()
}

// Legend is what some formats say of a port beside its name.
type Legend struct {
	Symbol      string       // a second name, which stays the same in every version of the plugin
	Unit        string       // as it follows a number, such as dB
	Group       string       // the name of the ports that belong together
	ScalePoints []ScalePoint // in the order of their values
	// Enumeration is set if only the scale points are valid.
	Enumeration bool
	// Hidden is set if the plugin wants no knob shown for it.
	Hidden bool
}

// ScalePoint is a value that has a name.
type ScalePoint struct {
	Label string
	Value float32
}
