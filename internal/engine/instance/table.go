package instance

import (
	"sync"
	"sync/atomic"
	"time"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/mem"
)

// Enabled is the instances that may play: all of a Table that audio threads see.
type Enabled struct {
	byID [plan.MaxInstances]atomic.Pointer[Instance]
}

// Get returns nil for an instance that is not enabled.
func (e *Enabled) Get(id plan.ID) *Instance { return e.byID[id].Load() }

// Config is what a Table's instances have in common.
type Config struct {
	Rate, Frames, Usual int // see wire.Opened
	Offline, Isolated   bool
	Phase               *Phase
	// Threads is where the threads that plugins ask for are noted.
	Threads []wire.Activity
}

// Table owns an engine's instances. Its methods are [control thread], and note
// each call of a plugin in the activity that they are given.
//
// They may overlap, but the supervisor sends one request at a time for each group.
type Table struct {
	config  Config
	enabled Enabled
	groups  [plan.MaxInstances]*Group
	// onlyGroup is that of an isolated engine.
	onlyGroup atomic.Pointer[Group]
	// Audio ports point here while no plan's buffers are sure to be there.
	parkedInputs, parkedOutputs []float32
	// Resets have their own turn, so that they never wait for a load.
	loads, resets turn

	// lock guards the rest, and keeps what the reporter reads from being freed. No plugin is called under it.
	lock      sync.Mutex
	loaded    [plan.MaxInstances]*Instance
	lastID    plan.ID
	made      uint32 // instances, ever
	shares    map[*byte]*mem.Shared
	libraries map[string]*sync.Mutex
	randUsers randUsers
}

// NewTable returns an empty table.
func NewTable(config Config) *Table {
	return &Table{
		config: config, shares: map[*byte]*mem.Shared{}, libraries: map[string]*sync.Mutex{},
		loads: turn{timeout: loadTimeout}, resets: turn{timeout: resetTimeout},
		parkedInputs: mem.Slice[float32](config.Frames), parkedOutputs: mem.Slice[float32](config.Frames),
	}
}

// Enabled returns the part for audio threads.
func (t *Table) Enabled() *Enabled { return &t.enabled }

// AssignGenerators comes between the last Load of a render and its first cycle.
func (t *Table) AssignGenerators() error {
	t.lock.Lock()
	defer t.lock.Unlock()
	return t.randUsers.assignGenerators()
}

func (t *Table) get(id plan.ID) *Instance {
	t.lock.Lock()
	defer t.lock.Unlock()
	return t.loaded[id]
}

// enter takes a group's gate. If that is playing it does so just after a cycle, so that quick work costs no block.
func (t *Table) enter(g *Group) {
	if g.playing() {
		t.config.Phase.awaitGap(2 * int64(t.config.Frames) * int64(time.Second) / int64(t.config.Rate))
	}
	g.takeGate()
}

// park moves the audio ports off the buffers of the last run, which may have
// been freed or be another plugin's by now. [behind the gate]
func (t *Table) park(i *Instance) {
	for buffer := range i.connected {
		switch {
		case i.audio != nil:
			i.Connect(buffer, &i.Own(buffer)[0])
		case buffer < len(i.inputs):
			i.Connect(buffer, &t.parkedInputs[0])
		default:
			i.Connect(buffer, &t.parkedOutputs[0])
		}
	}
}
