package plugin

import "dssihost/transport"

// MaxEvents is the most MIDI messages in one Block.
const MaxEvents = 1024

// MaxMessage is the longest MIDI message, in bytes, that goes to or from a plugin.
const MaxMessage = 32 << 10

// Plugin is one plugin of a loaded library. Its format keeps it for good.
type Plugin interface {
	PortCount() int
	// Instantiate makes an instance off the Go heap. host outlives it. [control thread]
	Instantiate(rate int, host Host) (Instance, error)
	// ReserveGroup makes room for RunGroup to take so many members. [control thread, not running]
	ReserveGroup(members int)
	// RunGroup takes the place of Instance.Run for a plugin that RunsAsGroup.
	// members are all of its active instances, and their blocks are as long. [audio thread]
	RunGroup(members []Member)
}

// Member is one instance of a group, and what it is to play.
type Member struct {
	Instance Instance
	Block    *Block
}

// Instance is a plugin in use. None of its methods makes garbage, unless it fails.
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
	// SaveState appends what a plugin that KeepsState holds now. [control thread]
	SaveState(state []byte) ([]byte, error)
	// RestoreState takes what SaveState gave, in any process. [control thread, not running]
	RestoreState(state []byte) error
	// RunThread is the work that Host.RequestThread asked for, on a thread of its own.
	RunThread()
}

// Block is one call's worth of work. It is valid until that call returns.
type Block struct {
	Frames int
	// MIDI is in time order, and holds no program change or bank select.
	MIDI []Event
	// Position is that of the first frame, for a plugin that WantsPosition.
	Position transport.Position
	// Freewheeling is set when there is no deadline.
	Freewheeling bool
}

// Event is one whole MIDI message, so many frames into its block.
type Event struct {
	Frame int
	Bytes []byte
}

// Host is what an instance may ask of the engine, from any thread. No method waits.
type Host interface {
	// StartSending says that its MIDI is to replace the notes of the plugins after it.
	StartSending()
	// SendMIDI copies a message, stamped with a frame of the block that is being run. [audio thread]
	SendMIDI(event Event)
	// RequestThread has Instance.RunThread called soon.
	RequestThread()
}
