package plugin

// PortKind is what a port carries.
type PortKind uint8

// The kinds of port. The engine connects the first two, and a format the others.
const (
	Control PortKind = iota
	Audio
	CV
	Events
)

// Role is what a control port means to the host.
type Role uint8

// The roles of a port.
const (
	NoRole Role = iota
	// Latency is an output: the plugin's delay in frames.
	Latency
	Enabled
	Tempo
)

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
	kind := [...]string{Control: "control", Audio: "audio", CV: "CV", Events: "event"}[t.Kind]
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
	Range
	// Legend is nil where the format has none.
	Legend *Legend
}

// Legend is what some formats say of a port beside its name.
type Legend struct {
	Symbol      string // a second name, which stays the same in every version of the plugin
	Unit        string
	ScalePoints []ScalePoint
}

// ScalePoint is a value that has a name.
type ScalePoint struct {
	Label string
	Value float32
}
