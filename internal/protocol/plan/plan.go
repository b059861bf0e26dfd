// Package plan is what the engine runs: flat lists without pointers, whose
// entries refer to each other by index, with every buffer already assigned.
//
// What must outlive a plan (instances, strips, delay lines) is referred to by
// an ID that the supervisor keeps the same from one plan to the next.
package plan

// ID names something that outlives a plan. Zero is none.
type ID = int32

// How many of each the engine has room for.
const (
	MaxInstances = 1 << 14
	MaxStrips    = 1 << 17
)

// MaxLatency is the most frames of one plugin's latency that are compensated.
const MaxLatency = 1 << 20

// None is an index that refers to nothing.
const None = -1

// Span is a range of another list.
type Span struct{ Start, Count int32 }

// Of returns the part of list that span covers.
func Of[T any](list []T, span Span) []T { return list[span.Start : span.Start+span.Count] }

// Append adds items to a list and returns where they are.
func Append[T any](list *[]T, items ...T) Span {
	span := Span{Start: int32(len(*list)), Count: int32(len(items))}
	*list = append(*list, items...)
	return span
}

// Plan is one whole rig.
type Plan struct {
	Header
	Strips   []Strip
	Tracks   []Track
	Slots    []Slot
	Tasks    []Task // each after all that it needs
	Steps    []Step
	Wires    []Wire
	Buffers  []Buffer
	Indexes  []int32 // lists of instance IDs, and of tasks
	Mappings []Mapping
	Scenes   []Scene
	Settings []Setting
}

// Header holds what a plan has one of.
type Header struct {
	PoolSize int32 // buffers of kind Pool
	MaxLine  ID
	Master   Span // of Buffers: what recording and listening hear
	// Outputs is the step whose latency is the whole plan's.
	Outputs      int32
	SceneChannel uint8
	Next         Source
	Previous     Source
}

// BufferKind says where a buffer is.
type BufferKind uint8

// The kinds of Buffer.
const (
	Silence BufferKind = iota
	Pool
	Input // the driver's
	Output
)

// Buffer is one channel of audio.
type Buffer struct {
	Kind  BufferKind
	Index int32
}

// Strip is a set of knobs: a track's, a plugin's or a feed's.
type Strip struct {
	ID ID
	// Knobs are for a strip that is new to the engine.
	Knobs Knobs
	// Rewired is set if a plugin's inputs, or a track's output, crossfade from what they were in the last plan.
	Rewired bool
}

// Track says where MIDI goes.
type Track struct {
	Strip int32
	Slots Span
}

// Slot is one plugin of a chain.
type Slot struct {
	Strip int32
	// Later are the slots after it on its track.
	Later Span
	// Instances, of Indexes, has one ID for each copy: a mono plugin runs once a channel.
	Instances Span
	// Ports, of Buffers, has each copy's audio inputs and then its outputs.
	Ports Span
	// Inputs is how many of each copy's ports are inputs.
	Inputs   int32
	Programs ProgramRule
}

// ProgramRule says what MIDI program changes mean to a plugin.
type ProgramRule uint8

// The rules.
const (
	NoPrograms ProgramRule = iota
	// NumberedBanks makes one number of both halves of a bank select. Where a soundfont lacks that, General MIDI decides.
	NumberedBanks
	// GeneralMIDI always decides, for a plugin that plays soundfonts.
	GeneralMIDI
)

// Task is steps that one thread runs in order.
type Task struct {
	Steps Span
	Needs Span // of Indexes: tasks
	// Awaits is a slot whose other process must have answered, or None.
	Awaits int32
}

// StepKind says what a step does.
type StepKind uint8

// The kinds of Step.
const (
	// Mix runs Wires, each delayed so that all line up.
	Mix StepKind = iota
	// Run runs Slot on the plan's buffers.
	Run
	// Launch runs the instance group of the slots in Slots on buffers of its
	// own, or has another process start to. Collect fetches one Slot's output.
	Launch
	Collect
	// Scrub replaces what is not a finite number in Buffers.
	Scrub
	// Meter notes the peaks of Buffers on Strip, whose output they are.
	Meter
)

// Step is one operation. Each has a latency: how late the signal is after it.
type Step struct {
	Kind StepKind
	// After is the step whose latency a Run or a Collect adds to, or None.
	After int32
	Slot  int32
	// Strip, on a Mix, marks one that does nothing but pass on the latency of
	// After while that strip is fully wet. Otherwise it is None.
	Strip   int32
	Slots   Span // of Indexes
	Wires   Span
	Buffers Span
}

// Level says which of its strip's levels a wire follows.
type Level uint8

// The levels of a strip.
const (
	Unity Level = iota
	Centre
	Left
	Right
	// Dry is one less Centre: a plugin's bypass path.
	Dry
)

// Wire copies or adds one buffer to another.
type Wire struct {
	From, To Buffer
	Gain     float32
	Strip    int32 // unused with Unity
	Level    Level
	First    bool  // it replaces what To held
	After    int32 // the step that gives From its latency, or None
	Line     ID    // its delay line, if it may need one
}
