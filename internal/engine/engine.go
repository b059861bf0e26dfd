// Package engine is the process that plays. It owns no state that matters: the
// supervisor can kill it and build another at any time.
//
// Requests come in through serve.go and are done on lanes (setup.go, load.go,
// install.go). A cycle runs through cycle.go: commands (command.go) and MIDI
// (input.go) fill each instance's inbox, and then threads (schedule.go) run
// the plan's steps (step.go). What changed goes out through report.go.
//
// The collector is off, so whatever comes and goes with a rig lives off the Go
// heap and is freed by hand.
package engine

import (
	"os"
	"sync"
	"sync/atomic"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/driver/block"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
)

const (
	commandRingSize = 8192
	pollInterval    = 200 * time.Microsecond
)

// engine is shared by all threads. What only the audio thread touches is in player.
type engine struct {
	// Set once, by the first request.
	setup   wire.Setup
	opened  wire.Opened
	box     *wire.Box
	adapter *block.Adapter
	outside driver.MIDIPort
	// An isolated engine has a bridge and one group, in place of a driver and a plan.
	bridge        *bridge
	isolatedGroup atomic.Pointer[group]

	// The lanes fill these, and audio threads read them.
	instances [plan.MaxInstances]atomic.Pointer[instance] // the enabled ones
	strips    [plan.MaxStrips]atomic.Pointer[strip]
	program   atomic.Pointer[program]
	song      atomic.Pointer[song]
	// phase is odd while the audio thread is in a cycle.
	phase atomic.Uint64

	commands     *rt.Ring[wire.Command]
	commandBytes *rt.Ring[byte] // the MIDI messages of commands, sent ahead of them
	commandLock  sync.Mutex     // makes the control threads one producer

	player player
	pool   pool
	gauges gauges

	// tables guards all below, and keeps what the reporter reads from being freed.
	tables       sync.Mutex
	loaded       [plan.MaxInstances]*instance
	lastInstance plan.ID
	groups       [plan.MaxInstances]*group
	lines        []*line // by ID
	installs     uint32
	shares       map[*byte]*mem.Shared
	ports        driver.Ports

	// driverLock keeps the driver's methods to one thread at a time.
	driverLock sync.Mutex
	driver     driver.Driver
	started    atomic.Bool

	loader   loader
	reporter reporter
	outLock  sync.Mutex
	out      *os.File
}

// awaitCycleEnd returns once no cycle that is running now still runs, so that
// what was taken out of the tables can be freed. [control thread]
func (e *engine) awaitCycleEnd() {
	phase := e.phase.Load()
	for phase%2 == 1 && e.phase.Load() == phase {
		time.Sleep(pollInterval)
	}
}

// send writes finished messages to the supervisor. [control thread]
func (e *engine) send(w *wire.Writer) {
	if len(w.Bytes) == 0 {
		return
	}
	e.outLock.Lock()
	defer e.outLock.Unlock()
	if _, err := e.out.Write(w.Bytes); err != nil {
		os.Exit(1) // the supervisor is gone
	}
	w.Reset()
}

// frames converts seconds.
func (e *engine) frames(seconds float64) int64 {
	return int64(seconds*float64(e.opened.Rate) + 0.5)
}

// nanoseconds converts frames.
func (e *engine) nanoseconds(frames int) int64 {
	return int64(frames) * int64(time.Second) / int64(e.opened.Rate)
}
