package control

// Status is the whole daemon at one moment. Its JSON form is a promise to
// users. Every number in it is finite, and no list is nil.
type Status struct {
	Name    string `json:"name"`
	Session string `json:"session"` // the file; empty for bare plugins
	Folder  string `json:"folder"`  // the session's folder, or the working one
	Driver  string `json:"driver"`
	Device  string `json:"device"`
	// Waiting says what the daemon waits for. It is empty while audio runs.
	Waiting       string  `json:"waiting"`
	Rate          int     `json:"rate"`
	Period        int     `json:"period"`
	Channels      int     `json:"channels"`
	Latency       Latency `json:"latency"`
	Xruns         int     `json:"xruns"`
	Load          float64 `json:"load"` // share of the period in use
	DroppedEvents int     `json:"dropped_events"`
	Engine        Engine  `json:"engine"`

	Transport Transport `json:"transport"`
	Tracks    []Track   `json:"tracks"`
	Master    Track     `json:"master"`
	Plugins   []Plugin  `json:"plugins"`
	Mappings  []Mapping `json:"mappings"`
	Scenes    []string  `json:"scenes"`
	Scene     string    `json:"scene"`
	Learning  string    `json:"learning"`  // the target that waits for a controller
	Recording string    `json:"recording"` // the file being written
	Unsaved   bool      `json:"unsaved"`   // the live rig differs from the session file
	// Problems are the daemon's standing troubles, such as a full disk or a failed reload.
	Problems []string `json:"problems"`
}

// Latency is in frames.
type Latency struct {
	Input   int `json:"input"`
	Output  int `json:"output"`
	Plugins int `json:"plugins"`
	Block   int `json:"block"` // added by audio.block
}

// Engine is the process that plays.
type Engine struct {
	PID         int    `json:"pid"`
	Restarts    int    `json:"restarts"`
	GCCycles    int    `json:"gc_cycles"`
	Allocations uint64 `json:"allocations"` // heap objects since it started
	HeapBytes   uint64 `json:"heap_bytes"`
	Cycles      uint64 `json:"cycles"`
	Threads     int    `json:"threads"` // audio threads now in use
	RealTime    bool   `json:"real_time"`
}

// Transport is the song position.
type Transport struct {
	Playing bool    `json:"playing"`
	Seconds float64 `json:"seconds"`
	Tempo   float64 `json:"tempo"`
	Meter   string  `json:"meter"`
	Bar     int     `json:"bar"`
	Beat    int     `json:"beat"`
	Sync    string  `json:"sync"`
}

// Track is a track or the master.
type Track struct {
	Name    string   `json:"name"`
	Gain    float64  `json:"gain"`
	Pan     float64  `json:"pan"`
	Mute    bool     `json:"mute"`
	Play    bool     `json:"play"`
	MIDI    Zone     `json:"midi"`
	Input   []int    `json:"input"`
	To      string   `json:"to"`
	Sends   []Send   `json:"sends"`
	Plugins []string `json:"plugins"` // ids, in order
}

// Zone is the MIDI that a track takes.
type Zone struct {
	Channels  []int  `json:"channels"` // from 1
	Keys      [2]int `json:"keys"`
	Velocity  [2]int `json:"velocity"`
	Transpose int    `json:"transpose"`
}

// Send is a feed to another track.
type Send struct {
	To   string  `json:"to"`
	Gain float64 `json:"gain"`
}

// PluginState says whether a plugin plays.
type PluginState string

// The states of a plugin. Plugin.Message gives the reason for the last three.
const (
	PluginLoading PluginState = "loading"
	PluginRunning PluginState = "running"
	PluginMuted   PluginState = "muted"   // it put out NaN or an absurd level, and is being reset
	PluginMissing PluginState = "missing" // not installed, or it will not load
	PluginOff     PluginState = "off"     // it kept failing
)

// Plugin is one slot of a chain.
type Plugin struct {
	ID       string      `json:"id"`
	Plugin   string      `json:"plugin"` // file.so:label, or an LV2 URI
	Name     string      `json:"name"`
	Label    string      `json:"label"`
	Path     string      `json:"path"`
	Kind     string      `json:"kind"` // dssi, ladspa or lv2
	Track    string      `json:"track"`
	State    PluginState `json:"state"`
	Message  string      `json:"message"`
	Synth    bool        `json:"synth"` // it takes MIDI
	Bypass   bool        `json:"bypass"`
	Mix      float64     `json:"mix"`
	Isolated bool        `json:"isolated"`
	PID      int         `json:"pid"` // of the process that runs it
	Restarts int         `json:"restarts"`
	Load     float64     `json:"load"`    // share of the period
	Seconds  float64     `json:"seconds"` // spent in its run function so far, estimated from samples
	Latency  int         `json:"latency"`
	// GUI is the session's wish for a window; GUIPath is the program, if there is one.
	GUI     bool   `json:"gui"`
	GUIPath string `json:"gui_path"`
	// Controls holds the control inputs by Port.Key.
	Controls     map[string]float32 `json:"controls"`
	Ports        []Port             `json:"ports"` // control ports only
	Program      *Program           `json:"program"`
	Programs     []Program          `json:"programs"`
	Configurable bool               `json:"configurable"`
	// Configure is in the order last set, without DSSI:PROJECT_DIRECTORY.
	Configure  []Setting `json:"configure"`
	SideChains []string  `json:"side_chains"` // tracks that it listens to
	// Parameters are the configure keys that it declares.
	Parameters []Parameter `json:"parameters"`
	// SavesPresets is set if its sound can be saved as a preset. It then has a sound with no Program too.
	SavesPresets bool `json:"saves_presets"`
	// Instrument is set if it plays the notes that it takes. Some effects take MIDI too.
	Instrument bool `json:"instrument"`
}

// Port is a control port, with its bounds at the current rate.
type Port struct {
	Number int    `json:"number"`
	Name   string `json:"name"`
	// Key addresses this port alone: its symbol if it has one, else its name, or its number if the name repeats.
	Key         string  `json:"key"`
	Output      bool    `json:"output"`
	Value       float32 `json:"value"`
	Default     float32 `json:"default"`
	Min         float32 `json:"min"`
	Max         float32 `json:"max"`
	Logarithmic bool    `json:"logarithmic"` // Min may still be 0 or less
	Integer     bool    `json:"integer"`
	Toggled     bool    `json:"toggled"`
	// Only LV2 plugins have the rest.
	Symbol      string       `json:"symbol,omitempty"`
	Unit        string       `json:"unit,omitempty"`
	Group       string       `json:"group,omitempty"`
	ScalePoints []ScalePoint `json:"scale_points,omitempty"`
	Enumeration bool         `json:"enumeration,omitempty"` // only the scale points are valid
	Trigger     bool         `json:"trigger,omitempty"`     // it goes back to its default by itself
	Hidden      bool         `json:"hidden,omitempty"`      // the plugin wants no knob shown for it
	SetByHost   bool         `json:"set_by_host,omitempty"` // an input that follows the tempo or the like, and cannot be set
}

// ScalePoint is a value of a port that has a name.
type ScalePoint struct {
	Label string  `json:"label"`
	Value float32 `json:"value"`
}

// Parameter is a configure key that a plugin declares.
type Parameter struct {
	Key   string `json:"key"` // the shortest that names it alone
	URI   string `json:"uri"`
	Label string `json:"label"`
	Type  string `json:"type"` // path, text, integer, number or switch
	// SetAs is the key in Plugin.Configure that holds its value, however that is spelled, or empty.
	SetAs string `json:"set_as"`
}

// Program is one of a plugin's presets.
type Program struct {
	Bank   int    `json:"bank"`
	Number int    `json:"number"`
	Name   string `json:"name"`
}

// Setting is a configure key and its value.
type Setting struct {
	Key   string `json:"key"`
	Value string `json:"value"`
}

// Mapping is a controller that moves a target.
type Mapping struct {
	Kind    string     `json:"kind"`    // cc, cc14, nrpn or note
	Channel int        `json:"channel"` // 0 for any
	Number  int        `json:"number"`
	To      string     `json:"to"`
	Range   [2]float64 `json:"range"`
	Pickup  bool       `json:"pickup"`
	Toggle  bool       `json:"toggle"`
}

// Meters is what changes all the time. It is new about 20 times a second.
type Meters struct {
	Tracks    []Meter   `json:"tracks"` // the master is last
	Load      float64   `json:"load"`
	Xruns     int       `json:"xruns"`
	Transport Transport `json:"transport"`
}

// Meter is a track's recent peak after its fader, where 1 is full scale.
type Meter struct {
	Track string  `json:"track"`
	Left  float32 `json:"left"`
	Right float32 `json:"right"`
}
