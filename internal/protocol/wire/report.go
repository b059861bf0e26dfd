package wire

import (
	"dssihost/internal/driver"
	"dssihost/internal/protocol/plan"
	"dssihost/transport"
)

// Answers and reports, from the engine.
const (
	KindDone    Kind = iota + 100
	KindFailed       // Failure, text: why
	KindChange       // Change
	KindProgram      // ProgramChange
	KindRequest      // ProgramRequest
	KindFault        // ID of an instance that has been muted for what it put out
	KindScene        // SceneChange
	KindLearned      // plan.Source
	KindPulse        // Pulse, then any number of Meter
	KindCosts        // any number of Cost
	KindLost         // Failure, text: why the driver cannot go on
)

// Failure sorts what went wrong.
type Failure uint32

// The kinds of Failure.
const (
	Failed      Failure = iota
	Unavailable         // the server or device is not there, but may come
	Reopen              // a fresh engine will do
)

// Cause says what changed a value.
type Cause uint32

// The causes of a Change.
const (
	Unchanged Cause = iota
	ByPlayer        // MIDI or a scene
	ByProgram
	ByOutput // the value is a control output
)

// Change is a value that the supervisor did not set.
type Change struct {
	Knob   bool
	ID     plan.ID // of a strip if Knob is set, else of an instance
	Index  int32
	Value  float32
	Serial uint32
	Cause  Cause
}

// ProgramChange is a program that the supervisor did not select.
type ProgramChange struct {
	Instance plan.ID
	Program  Program
	Serial   uint32
}

// ProgramRequest is a program that MIDI has asked for, and the one that was selected for it.
type ProgramRequest struct {
	Instance       plan.ID
	Wanted, Chosen Program
	// Failed is for a preset that has not loaded in a render.
	Failed bool
}

// SceneChange is a scene that MIDI has chosen.
type SceneChange struct {
	Scene  plan.ID
	Serial uint32
}

// Pulse is how an engine is doing. Its counts start at zero with the process.
type Pulse struct {
	Info         driver.Info
	Cycles       uint64
	Xruns        int
	Dropped      int
	Load         float64
	Latency      int
	BlockLatency int
	Threads      int
	// RefusedThreads are audio threads that stay idle, for want of real-time priority.
	RefusedThreads int
	Collections    int
	Allocations    uint64
	HeapBytes      uint64
	Position       transport.Position
}

// Meter is a strip's peaks since the last Pulse.
type Meter struct {
	Strip       plan.ID
	Left, Right float32
}

// Cost is what an instance takes.
type Cost struct {
	Instance plan.ID
	Latency  int32
	Load     float32 // share of the period
	Seconds  float32 // since the last Cost
	// Late counts the blocks, since the last Cost, for which its process did not answer in time.
	Late int32
}
