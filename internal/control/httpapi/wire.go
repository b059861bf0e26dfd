package httpapi

import "dssihost/internal/control"

// The bodies of requests and replies, beside those of package control. Each
// has a schema of the same name in openapi.yaml, and is a promise to users.

// Prefix starts the path of every route but /metrics and the page.
const Prefix = "/api/v1"

// Failure is the body of every error.
type Failure struct {
	Error string `json:"error"`
	Code  string `json:"code"`
}

// NewValue sets a target.
type NewValue struct {
	Value NumberOrText `json:"value"`
}

// Value is a target and what it holds.
type Value struct {
	Target string  `json:"target"`
	Value  float64 `json:"value"`
}

// NewTrack adds an empty track.
type NewTrack struct {
	Name  string `json:"name"`
	Index *int   `json:"index,omitempty"`
	TrackRoute
}

// TrackRoute changes the parts of a track's wiring that it names.
type TrackRoute struct {
	To    *string         `json:"to,omitempty"`
	Input *[]int          `json:"input,omitempty"`
	Sends *[]control.Send `json:"sends,omitempty"`
	MIDI  *ZoneChange     `json:"midi,omitempty"`
}

// ZoneChange changes the parts of a track's MIDI zone that it names.
type ZoneChange struct {
	Channels  *[]int  `json:"channels,omitempty"`
	Keys      *[2]int `json:"keys,omitempty"`
	Velocity  *[2]int `json:"velocity,omitempty"`
	Transpose *int    `json:"transpose,omitempty"`
}

// TrackMove gives a track a new place.
type TrackMove struct {
	Index int `json:"index"`
}

// NewPlugin adds an installed plugin to a track.
type NewPlugin struct {
	Plugin   string `json:"plugin"`
	Track    string `json:"track"`
	ID       string `json:"id,omitempty"`
	Index    *int   `json:"index,omitempty"`
	Isolated bool   `json:"isolated,omitempty"`
}

// PluginMove gives a plugin a new place. With no Track it stays on its own.
type PluginMove struct {
	Track string `json:"track,omitempty"`
	Index *int   `json:"index,omitempty"`
}

// ProgramChoice names a program by Name, or by Number and Bank.
type ProgramChoice struct {
	Bank   int    `json:"bank,omitempty"`
	Number *int   `json:"number,omitempty"`
	Name   string `json:"name,omitempty"`
}

// NewPreset names the preset that a plugin's sound is saved as.
type NewPreset struct {
	Name string `json:"name"`
}

// SavedPreset is the bundle that holds a new preset.
type SavedPreset struct {
	Path string `json:"path"`
}

// Configured is a plugin's answer to a configure key.
type Configured struct {
	Message string `json:"message"`
	Failed  bool   `json:"failed"`
}

// Window says whether a plugin's own GUI is open.
type Window struct {
	Shown bool `json:"shown"`
}

// Isolation says whether a plugin has a process of its own.
type Isolation struct {
	Isolated bool `json:"isolated"`
}

// MIDIMessage is played on Plugin, or with none as if it came to midi_in.
type MIDIMessage struct {
	Bytes  []int  `json:"bytes"`
	Plugin string `json:"plugin,omitempty"`
}

// SceneChoice is a scene's name, its number from 0, "next" or "previous".
type SceneChoice struct {
	Scene string `json:"scene"`
}

// NewMapping lets a controller move a target.
type NewMapping struct {
	Kind    string      `json:"kind"`
	Number  int         `json:"number"`
	To      string      `json:"to"`
	Channel int         `json:"channel,omitempty"`
	Range   *[2]float64 `json:"range,omitempty"`
	Pickup  bool        `json:"pickup,omitempty"`
	Toggle  bool        `json:"toggle,omitempty"`
}

// Learning names the target that the next controller to move will be mapped to.
type Learning struct {
	Target string `json:"target"`
}

// TransportChange changes the parts of the transport that it names.
type TransportChange struct {
	Tempo   *float64 `json:"tempo,omitempty"`
	Seconds *float64 `json:"seconds,omitempty"`
	Playing *bool    `json:"playing,omitempty"`
}

// Recording is a file inside the session's folder. A request may leave the name to the daemon.
type Recording struct {
	Path string `json:"path,omitempty"`
}

// Installed is a plugin that can be added.
type Installed struct {
	Plugin       string `json:"plugin"` // file.so:label, or an LV2 URI
	Name         string `json:"name"`
	Maker        string `json:"maker"`
	Kind         string `json:"kind"`
	Class        string `json:"class"`
	Synth        bool   `json:"synth"` // it takes MIDI, as some effects do too
	Instrument   bool   `json:"instrument"`
	AudioInputs  int    `json:"audio_inputs"`
	AudioOutputs int    `json:"audio_outputs"`
}

// Change is a control.Change with only the fields of its kind.
type Change struct {
	Kind   control.ChangeKind `json:"kind"`
	Plugin string             `json:"plugin,omitempty"`
	Port   *int               `json:"port,omitempty"`
	Target string             `json:"target,omitempty"`
	Value  *float64           `json:"value,omitempty"`
	Bank   *int               `json:"bank,omitempty"`
	Number *int               `json:"number,omitempty"`
	Key    *string            `json:"key,omitempty"`
	Text   *string            `json:"text,omitempty"`
	Scene  *string            `json:"scene,omitempty"`
}

// Health is the part of the status that drifts without a change.
type Health struct {
	Unsaved       bool           `json:"unsaved"`
	DroppedEvents int            `json:"dropped_events"`
	Engine        control.Engine `json:"engine"`
	Plugins       []PluginHealth `json:"plugins"`
}

// PluginHealth is one plugin's part of Health.
type PluginHealth struct {
	ID       string  `json:"id"`
	Load     float64 `json:"load"`
	GUIShown bool    `json:"gui_shown"`
}
