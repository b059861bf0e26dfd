package wire

import (
	"sync/atomic"
	"unsafe"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
)

// Box is memory that the supervisor shares with an engine, and can still read
// when that has hung or died.
type Box struct {
	Crash ffi.Crash
	// Heartbeat counts the rounds of the engine's reporter.
	Heartbeat atomic.Uint64
	_         [40]byte
	Audio     [MaxThreads]Activity
	Lanes     [Lanes]Activity
	// Requested are threads that plugins have asked for; a free one has no Thread.
	Requested [256]Activity
	// Tap is last, because only an engine that plays live has memory for it.
	Tap Tap
}

// BoxSize returns the bytes that a Box needs.
func BoxSize(withTap bool) int {
	if withTap {
		return int(unsafe.Sizeof(Box{}))
	}
	return int(unsafe.Offsetof(Box{}.Tap))
}

// BoxIn views shared memory as a Box.
func BoxIn(shared *mem.Shared) *Box { return (*Box)(unsafe.Pointer(&shared.Bytes()[0])) }

// Function is one of a plugin's functions.
type Function uint8

// The functions that an Activity tells apart.
const (
	Idle Function = iota
	InRun
	InSelectProgram
	InLoad
	InInstantiate
	InActivate
	InConfigure
	InGetProgram
	InCleanup
	InThread
	InSave
	InRestore
)

func (f Function) String() string {
	return [...]string{
		"nothing", "its run function", "select_program", "its library's start-up",
		"instantiate", "activate", "configure", "get_program", "deactivate or cleanup", "its own thread", "saving its state", "restoring its state",
	}[f]
}

// Activity is the plugin call that one thread is in.
type Activity struct {
	Thread atomic.Uint64
	call   Call
	_      [48]byte
}

// Call is a count of calls, an instance and a function in one word.
type Call uint64

// Instance returns the instance that is being called.
func (c Call) Instance() plan.ID { return plan.ID(uint32(c) >> 8) }

// Function returns Idle between calls.
func (c Call) Function() Function { return Function(c) }

// Enter notes the start of a call. Only the thread itself writes, so a plain store does. [audio thread]
func (a *Activity) Enter(instance plan.ID, function Function) {
	a.call = (a.call>>32+1)<<32 | Call(instance)<<8 | Call(function)
}

// Leave notes its end. [audio thread]
func (a *Activity) Leave() { a.call &^= 1<<32 - 1 }

// Current may be read from any process.
func (a *Activity) Current() Call { return Call(atomic.LoadUint64((*uint64)(&a.call))) }

// TapSamples is the size of a Tap: five seconds of stereo at 48 kHz.
const TapSamples = 1 << 19

// Tap is a ring in shared memory that carries the master, interleaved, to the
// supervisor. The engine writes whole blocks that fit, and counts those that don't.
type Tap struct {
	// Channels is set by the supervisor: how many it wants, or 0 for none.
	Channels atomic.Uint32
	Lost     atomic.Uint32
	Written  atomic.Uint64
	Read     atomic.Uint64
	Samples  [TapSamples]float32
}
