// Package session reads, checks and writes dssihost's two files: the session
// file that a user writes, and the state file that records live changes to it.
//
// It knows the formats and nothing of plugins: whether a plugin or a port
// exists is for the caller to check, with the lines that the types here carry.
package session

// MasterName is the name of the master bus wherever a track's name can stand.
const MasterName = "master"

// DirectName, as a track's To, gives the track output ports of its own.
const DirectName = "direct"

// Session is a whole rig, with every default filled in. A Line field anywhere
// below is a line of the session file, from 1, or 0 for a value set live.
type Session struct {
	Name      string
	Audio     Audio
	Transport Transport
	Tracks    []Track
	// Master is named MasterName. It uses Gain, Pan, Mute and Plugins.
	Master Track
	// Connect is nil when the file has no connect key, which asks for the
	// default connections. An empty list asks for none.
	Connect     []Connection
	Mappings    []Mapping
	Scenes      []Scene
	SceneSelect SceneSelect
	// Scene names the scene chosen last. It is live state: no session file holds it.
	Scene string
	// Dormant holds live changes to tracks and plugins that the file lacks for
	// now. State.Apply sets it and Diff carries it on, so that they can come back.
	Dormant *State
}

// Audio chooses the driver and its settings. Zero leaves a choice to the driver.
type Audio struct {
	Driver   string // auto, jack, alsa, asio or null
	Device   string
	Channels int // width of the master
	Rate     int
	Period   int
	Block    int    // run plugins in fixed blocks of this many frames
	Clock    string // ASIO clock source, by name or number
	Monitor  bool   // ASIO hardware input monitoring
}

// Transport sets the internal clock, or follows the driver's.
type Transport struct {
	Tempo    float64 // quarter notes a minute
	Beats    int     // the meter's numerator
	BeatUnit int     // the meter's denominator
	Sync     string  // internal or jack
}

// Track is a chain of plugins with a fader.
type Track struct {
	Name    string
	Line    int
	MIDI    Zone
	Play    bool    // false takes no new notes
	Input   []int   // audio inputs, from 1
	Gain    float64 // dB; may be -Inf
	Pan     float64
	Mute    bool
	Sends   []Send
	To      string // MasterName, DirectName, or a track's name as that track spells it
	Plugins []Plugin
	// DefaultName is set when AssignIDs chose Name, which may then shift as the file is edited.
	DefaultName bool
}

// Zone says which MIDI a track takes. Bounds are inclusive.
type Zone struct {
	Channels     Channels
	KeyLow       int
	KeyHigh      int
	VelocityLow  int
	VelocityHigh int
	Transpose    int
}

// Channels is a set of MIDI channels: bit 0 is channel 1.
type Channels uint16

// AllChannels holds all sixteen channels.
const AllChannels Channels = 0xffff

// Send feeds a track's signal, after its fader, to another track.
type Send struct {
	To   string  // as that track spells it
	Gain float64 // dB; may be -Inf
	Line int
}

// Plugin is one slot in a chain.
type Plugin struct {
	ID        string
	Plugin    string // as the user named it: file.so:label, file, label, a path or an LV2 URI
	Line      int
	State     string    // an LV2 preset bundle, state folder or .ttl file, from the session's folder
	Configure []Setting // in the order last set
	Program   *Program
	Controls  []Control
	GUI       bool
	Bypass    bool
	Mix       float64
	Isolate   bool
	// GeneralMIDI has a soundfont player read bank selects as General MIDI files mean them.
	GeneralMIDI bool
	// Inputs and Outputs are the explicit port map; nil follows the channel rules.
	Inputs  []InputWire
	Outputs []OutputWire
	// DefaultID is set when AssignIDs chose ID, which may then shift as the file is edited.
	DefaultID bool
}

// Setting is a DSSI configure key or an LV2 parameter, and its value, any bytes but NUL.
type Setting struct {
	Key   string
	Value string
}

// Program names a plugin's program: by Name when that is set, else by number.
type Program struct {
	Bank   int
	Number int
	Name   string
	Line   int
}

// Control sets a control input.
type Control struct {
	Port  string // a port's name in any letter case, or its number
	Value float32
	Line  int
}

// InputWire feeds one audio input of a plugin.
type InputWire struct {
	Port    string // a port's name or number
	Track   string // a side chain: that track's signal before its fader; "" is the plugin's own track
	Channel int    // from 1; 0 is the average of all channels
	Silent  bool
	Line    int
}

// OutputWire names the audio output that becomes the next channel of the signal.
type OutputWire struct {
	Port string
	Line int
}

// Connection is a rule: ports that match the glob From connect to those that match To.
type Connection struct {
	From string
	To   string
}

// SourceKind is a kind of MIDI message that can move a value.
type SourceKind uint8

// The kinds of Source. SourceNone marks a source that is not set.
const (
	SourceNone SourceKind = iota
	SourceCC
	SourceCC14 // controllers Number and Number+32
	SourceNRPN
	SourceNote
)

// Source is a knob, pedal or key on a MIDI controller.
type Source struct {
	Kind    SourceKind
	Channel int // 1 to 16, or 0 for any
	Number  int
}

// Mapping lets a Source move a value.
type Mapping struct {
	Source Source
	To     string      // such as dx7/Volume, dx7/mix, keys/gain or keys/send/hall
	Range  *[2]float64 // nil is the target's own range; the first may be the greater
	Pickup bool
	Toggle bool // each press flips between the ends of the range
	Line   int
}

// Scene sets the values that it names and leaves the rest alone.
type Scene struct {
	Name    string
	Line    int
	Fade    float64 // seconds
	Tracks  []SceneTrack
	Plugins []ScenePlugin
}

// SceneTrack is what a scene sets on one track, or on the master. Nil leaves a value alone.
type SceneTrack struct {
	Name  string // as the track spells it
	Line  int
	Play  *bool
	Gain  *float64
	Pan   *float64
	Mute  *bool
	MIDI  *Zone // whole: parts that the file leaves out come from the track
	Sends []Send
}

// ScenePlugin is what a scene sets on one plugin. Nil leaves a value alone.
type ScenePlugin struct {
	ID       string // as the plugin spells it
	Line     int
	Program  *Program
	Controls []Control
	Bypass   *bool
	Mix      *float64
}

// SceneSelect says which MIDI messages choose scenes.
type SceneSelect struct {
	Channel  int // program change N on this channel picks scene N; 0 for none
	Next     Source
	Previous Source
}
