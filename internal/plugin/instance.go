package plugin

import "dssihost/transport"

// MaxEvents is the most MIDI messages in one Block.
const MaxEvents = 1024

// MaxMessage is the longest MIDI message, in bytes, that goes to or from a plugin.
const MaxMessage = 32 << 10

// Plugin is one plugin of a loaded library. Its format keeps it for good.
type Plugin interface {
	PortCount() int
	// Code is the path of the shared library that it runs from.
	Code() string
	// Instantiate makes an instance that the collector leaves alone. host outlives it. [control thread]
	Instantiate(setup Setup, host Host) (Instance, error)
	// ReserveGroup makes room for RunGroup to take so many members. [control thread, not running]
	ReserveGroup(members int)
	// RunGroup takes the place of Instance.Run for a plugin that RunsAsGroup.
	// members are all of its active instances, and their blocks are as long. [audio thread]
	RunGroup(members []Member)
}

// Setup is what an instance is made for. Its lists and names are valid during Instantiate only.
type Setup struct {
	Rate int
	// Period is the usual length of a block, and Frames the greatest.
	Period, Frames int
	// Offline has it do in line what it would leave to a thread, so that its samples repeat.
	Offline bool
	// Inputs and Outputs are the numbers of the ports that are connected to samples.
	Inputs, Outputs []int32
	// SessionFolder is where relative paths start. StateFolder, which need not exist, is for its state and the files that it makes.
	SessionFolder, StateFolder []byte
}

// Member is one instance of a group, and what it is to play.
type Member struct {
	Instance Instance
	Block    *Block
}

// Instance is a plugin in use. Its methods make no garbage, unless they fail or load a sound.
//
// Those marked [not running] are never called beside one of the [audio thread].
// The other control calls may be, but they come one at a time.
type Instance interface {
	// Connect tells where a control's value or a port's samples are, until the
	// next Connect. Every such port is connected before Activate. [audio thread]
	Connect(port int, data *float32)
	// Run plays one block. [audio thread]
	Run(block *Block)
	// SelectProgram may write to the control inputs. [audio thread]
	SelectProgram(bank, number int)

	// Activate readies it to run. [control thread, not running]
	Activate()
	// Deactivate undoes Activate. [control thread, not running]
	Deactivate()
	// CanReset reports whether Deactivate and Activate make it forget its sound.
	CanReset() bool
	// Cleanup frees an instance that is not active. [control thread, not running]
	Cleanup()

	// Controller returns the MIDI controller and the NRPN that should move a
	// control input, each -1 for none. [control thread]
	Controller(port int) (cc, nrpn int)
	// Program describes the program at an index from 0, if there is one. The
	// name is valid until the next call into the library. [control thread]
	Program(index int) (bank, number int, name []byte, ok bool)
	// Configure takes a key and a value, each with a NUL after it in memory, and
	// appends the plugin's own words, if any, to answer. [control thread]
	Configure(key, value, answer []byte) []byte
	// RunThread is the work that Host.RequestThread asked for, on a thread of its own.
	RunThread()
}

// StateKeeper is the Instance of a plugin that KeepsState.
type StateKeeper interface {
	// SaveState returns what it holds now, as a file in folder is to have it, or nil if it cannot tell. No
	// folder means its StateFolder. The text is valid until the next call. [control thread]
	SaveState(folder []byte) []byte
	// RestoreState returns once the sound has loaded. If a file of that has not, it says so as fault, and
	// has restored the rest. [control thread, or offline the audio thread]
	RestoreState(from Source) (fault string, err error)
	// Prepare comes once, before the first Run, and lets it finish loading. [control thread, not running]
	Prepare()
	// EndThread has RunThread return soon. [control thread]
	EndThread()
}

// A state's folder has its text under one name. The files that a save has made are in
// folders beside that, and the text names each that it needs.
const (
	StateFileName    = "state.ttl"
	MadeFolderPrefix = "files-"
)

// Source is a saved sound.
type Source struct {
	Kind SourceKind
	Path string
	// Detail is a Snapshot's text, or a Preset's URI.
	Detail string
}

// SourceKind says what a Source's Path is.
type SourceKind uint8

// The kinds of Source.
const (
	// FromSnapshot is what SaveState gave for that folder, in any process.
	FromSnapshot SourceKind = iota
	// FromPreset is a Preset of that library.
	FromPreset
	// FromFile is a file or folder that some host has saved. It sets control inputs too, and FromFileControls only those.
	FromFile
	FromFileControls
)

// Block is one call's worth of work. It is valid until that call returns.
type Block struct {
	Frames int
	// MIDI is in time order. It holds no program change or bank select that the host has dealt with.
	MIDI []Event
	// Position is that of the first frame, for a plugin that WantsPosition.
	Position transport.Position
	// Freewheeling is set when there is no deadline.
	Freewheeling bool
	// Bypassed is for a plugin that has an Enabled port.
	Bypassed bool
	// AddedLatency is set by Run: frames of delay beside those that the plugin reports.
	AddedLatency int
}

// Event is one whole MIDI message, so many frames into its block.
type Event struct {
	Frame int
	Bytes []byte
}

// Host is what an instance may ask of the engine, from any thread. Only Pause waits.
type Host interface {
	// StartSending says that its MIDI is to replace the notes of the plugins after it.
	StartSending()
	// SendMIDI copies a message, stamped with a frame of the block that is being run. [audio thread]
	SendMIDI(event Event)
	// RequestThread has Instance.RunThread called soon.
	RequestThread()
	// Pause keeps Run from being called until Resume. [control thread, in Configure or RestoreState]
	Pause()
	Resume()
}
