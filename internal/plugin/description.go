// Package plugin is what the rest of dssihost knows of a plugin, whatever its
// format: a description (description.go, port.go), and the calls that a format
// must answer (format.go, instance.go). Each format has a folder of its own.
package plugin

// Configure keys with a meaning to the host. They are spelled as in DSSI, for every format.
const (
	// FolderKey tells a plugin the folder that relative paths start from.
	FolderKey = "DSSI:PROJECT_DIRECTORY"
	// SharedKeyPrefix starts the keys that go to every instance of a plugin.
	SharedKeyPrefix = "GLOBAL:"
)

// Description is what a scan tells of one plugin. Its text is UTF-8.
type Description struct {
	Kind      string // as `list` shows it, such as dssi, ladspa or lv2
	Label     string // unique within its library; an LV2 plugin's URI
	Name      string
	Maker     string
	Copyright string
	Class     string // what it is, such as Reverb; empty if it does not say
	Capabilities
	Claims Claims
	Ports  []Port
	// Parameters are the configure keys that it declares.
	Parameters []Parameter
}

// Capabilities decide how a plugin is hosted. They hold no pointer.
type Capabilities struct {
	TakesMIDI bool
	// Instrument is set if its MIDI is notes to play. Effects may take MIDI too.
	Instrument    bool
	SendsMIDI     bool // it may call Host.SendMIDI
	WantsPosition bool
	// RunsInPlace lets an output share its buffer with an input.
	RunsInPlace bool
	// TakesSplitBlocks lets a block be cut wherever a control or the program changes.
	TakesSplitBlocks bool
	// NeedsFixedBlocks is set if all its blocks must have one length, a power of two.
	NeedsFixedBlocks bool
	// RunsAsGroup has all instances run in one call: see Plugin.RunGroup.
	RunsAsGroup bool
	HasPrograms bool
	// UsesPresets is set if its programs, if any, are Presets. It then has a sound with none selected.
	UsesPresets bool
	// PlaysSoundFonts is set if its banks are a soundfont's, with the kits in 128.
	PlaysSoundFonts bool
	// HasControllers is set if Instance.Controller may name any.
	HasControllers bool
	Configurable   bool
	// RunsAfterConfigure is for a group that needs a run of no frames between
	// Configure and SelectProgram, or it forgets the program.
	RunsAfterConfigure bool
	// KeepsState is set if it has more to save than its keys, program and controls.
	KeepsState bool
	// MayHaveThreads makes it an early suspect for a crash outside any call.
	MayHaveThreads bool
}

// Claims are shown by `info`. Nothing is decided by them.
type Claims struct {
	ID            uint64
	APILevel      int
	HardRealTime  bool
	InplaceBroken bool
}

// AudioPorts counts the plugin's audio ports.
func (d *Description) AudioPorts() (inputs, outputs int) {
	for index := range d.Ports {
		switch port := &d.Ports[index]; {
		case port.Kind == Audio && port.Output:
			outputs++
		case port.Kind == Audio:
			inputs++
		}
	}
	return inputs, outputs
}

// Program is a sound that a plugin can be switched to.
type Program struct {
	Bank   int    `json:"bank"`
	Number int    `json:"number"`
	Name   string `json:"name"`
}

// MaxPrograms ends the list of a plugin that never says that it has no more.
const MaxPrograms = 1 << 16
