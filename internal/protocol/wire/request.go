package wire

import (
	"unsafe"

	"dssihost/internal/driver"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
)

// Kind says what a message is, and so what its body holds.
type Kind uint32

// Requests, to the engine. Each gets one KindDone or KindFailed, whose body follows the arrow.
const (
	KindOpen         Kind = iota + 1 // text: Setup as JSON → Opened, text: driver, text: device, text: bridge, text: note
	KindStart                        //
	KindPorts                        // two counts, then the names as texts
	KindPlan                         // a plan
	KindSong                         // Song, list of smf.Event, list of bytes, list of transport.Segment
	KindSync                         // → nothing, once all earlier commands have been played and reported
	KindPanel                        //
	KindMIDIInputs                   // a count, then the patterns as texts
	KindLoad                         // Load, list of Port, texts: format, library, label, session folder, state folder, shared memory, bridge → text: shared memory
	KindConfigure                    // ID, text: key, text: value → text: the plugin's answer
	KindPrograms                     // ID → any number of Program, text: name
	KindEnable                       // Enable, list of Value → list of float32: every port's value before those
	KindReset                        // ID → bool: the plugin has a way to reset
	KindSaveState                    // ID, text: folder → list of bytes
	KindRestoreState                 // ID, plugin.SourceKind, texts: path, detail → text: fault
	KindPresets                      // ID, list of Preset, list of Value, list of bytes
	KindUnload                       // ID
	// KindCommand holds a Command, and for MIDI a list of bytes. It gets no answer.
	KindCommand
)

// Header starts each message.
type Header struct {
	Kind Kind
	// Call ties an answer to its request. Modulo Lanes, it is the lane that does the work.
	Call uint32
	Size uint32
	_    uint32
}

// HeaderSize is a Header's length in bytes.
const HeaderSize = int(unsafe.Sizeof(Header{}))

// Lanes is the number of control threads. Each takes one request at a time.
// Lane 0 takes those that call no plugin.
const Lanes = 32

// MaxThreads is the most audio threads.
const MaxThreads = 32

// Setup is what an engine needs before audio starts.
type Setup struct {
	Driver  driver.Config
	Threads int
	// Block, if set, is the fixed number of frames that plugins are run for.
	Block int
	// Batch, if set, is the number of frames that an offline engine takes at once.
	Batch   int
	Offline bool
	// Isolated makes an engine that runs one instance group for another engine, which Host describes.
	Isolated bool
	Host     Opened

	Tempo           float64
	Beats, BeatUnit int
}

// Opened is what an engine has settled on.
type Opened struct {
	driver.Info
	// Frames is the most that a plugin is run for at once, and Usual how many it mostly is.
	Frames, Usual int
}

// Song starts a MIDI file to play.
type Song struct {
	Seconds float64
	Loop    bool
}

// Load makes an instance, which stays silent until it is enabled.
type Load struct {
	Instance plan.ID
	// Group is shared by the instances of an instance group.
	Group plan.ID
	plugin.Capabilities
	// Proxy makes a stand-in for an instance that an isolated engine has loaded.
	Proxy bool
}

// Port is one port of a Load.
type Port struct {
	plugin.PortType
	Role           plugin.Role
	Value, Default float32
	Curve          plugin.Curve
}

// Program is a bank and a number.
type Program struct{ Bank, Number int32 }

// Enable selects a program, sets controls, and lets an instance play.
type Enable struct {
	Instance   plan.ID
	Serial     uint32
	HasProgram bool
	Program    Program
	// Report is set for the one copy of a slot whose changes the supervisor wants.
	Report bool
}

// Value is a control's value.
type Value struct {
	Port  int32
	Value float32
}

// Preset is a plugin.Preset. Its spans are in the lists of its request.
type Preset struct {
	Values, Library, URI plan.Span
	HasState             bool
}

// Op says what a Command does, and so which of its fields count.
type Op uint8

// The operations of a Command.
const (
	OpControl   Op = iota // ID of an instance, Index, Value, Serial
	OpProgram             // ID of an instance, Program, Serial
	OpMIDI                // ID of an instance, or none for midi_in; Index is the size
	OpRelease             // ID of an instance: end its notes
	OpUnmute              // ID of an instance
	OpKnob                // ID of a strip, Index, Value, Serial
	OpScene               // ID, Serial: play it, even if MIDI has just made it the current one
	OpMarkScene           // ID, Serial: it is the current scene, and nothing is set
	OpLearn               // Index is a LearnMode
	OpFeedBack            // tell controllers every mapped value
	OpPanic
	OpPlay
	OpStop
	OpLocate        // Time, in seconds
	OpTempo         // Time, in quarter notes a minute
	OpTimeSignature // TimeSignature, and Time as for OpTempo
	OpSync          // Serial; the engine sends it to itself
)

// TimeSignature is so many beats a bar, of a unit such as 4 or 8.
type TimeSignature struct{ Beats, Unit uint16 }

// Command is for the audio thread.
type Command struct {
	Op    Op
	ID    plan.ID
	Index int32
	Value float32
	// Serial numbers the supervisor's changes. Reports carry the last one that
	// their value has seen, so that an old report cannot undo a newer change.
	Serial        uint32
	Program       Program
	TimeSignature TimeSignature
	Time          float64
}

// A Command must stay small and of one size: a ring holds thousands.
var _ [40]byte = [unsafe.Sizeof(Command{})]byte{}

// LearnMode says what MIDI learn waits for.
type LearnMode = int32

// The modes of OpLearn.
const (
	LearnNothing LearnMode = iota
	LearnController
	LearnControllerOrNote
)

// MaxMessage is the longest MIDI message, in bytes, that reaches a plugin.
const MaxMessage = plugin.MaxMessage
