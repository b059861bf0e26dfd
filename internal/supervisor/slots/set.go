// Package slots keeps each plugin of a rig loaded and in step with the session.
//
// A new rig is matched with the slots that there are (adopt.go). Commands for a
// slot (commands.go) go straight to the engine, or wait in its queue (queue.go)
// while its worker makes a slow call (work.go, load.go, isolation.go). What the
// engine reports goes back into the session (reports.go), and what fails is
// dealt with in health.go and reset.go. A plugin's own state is restored in
// sound.go and presets.go, and taken in snapshot.go.
//
// Every function is called under the rig's lock. Those that let go of it say so.
package slots

import (
	"runtime"
	"slices"

	"dssihost/internal/control"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/compile"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/idpool"
	"dssihost/internal/supervisor/snapshots"
	"dssihost/internal/supervisor/statelock"
	"dssihost/internal/sys/statepath"
)

// CanIsolate reports whether this system can run a plugin in a process of its own.
const CanIsolate = runtime.GOOS == "linux"

// Owner is whoever plays the rig. It is called under the lock, and must not let go of that.
type Owner interface {
	// Opened is the engine's settings. Its rate is never 0.
	Opened() wire.Opened
	Emit(control.Change)
	// Touch says that a value in the session has changed.
	Touch()
	// Loaded says that a slot plays.
	Loaded(*Slot)
	// TakenOut says that a slot cannot. Its State has the reason.
	TakenOut(*Slot)
	// ProgramsChanged says that a slot lists other programs than before.
	ProgramsChanged(*Slot)
}

// Set is the slots of one rig.
type Set struct {
	// Quiet is for an owner that saves nothing, and reports refusals itself.
	Quiet bool
	// States must be set before the first slot is woken.
	States *snapshots.Store

	lock  *statelock.Lock
	owner Owner
	spawn engineproc.Spawner
	// folder is the session's, and realFolder the same with no links.
	folder, realFolder string

	engine   engineproc.Engine // nil unless audio runs
	current  []*Slot           // in the rig's order
	byID     map[string]*Slot
	retiring []*Slot // no longer in the rig, but perhaps still in the engine's plan

	instances   map[plan.ID]*Slot
	groups      map[groupKey]*group
	instanceIDs idpool.Pool
	groupIDs    idpool.Pool
	serial      uint32

	snapshotIsDue bool

	panics              int // since plugins were last reset
	unattributedCrashes int
	dropped             int // MIDI messages
}

// group is an instance group: its plugin takes one call at a time.
type group struct {
	key   groupKey
	id    plan.ID
	slots int
	// busy is set while one of its slots has it, and may use isolation.
	busy      bool
	isolation *isolation
}

// groupKey keeps an isolated group apart from the same plugin's group in the engine, which it may be replacing.
type groupKey struct {
	compile.Group
	isolated bool
}

// NewSet returns an empty set for a session's folder. spawn starts the
// processes of isolated plugins; with nil, none is isolated.
func NewSet(lock *statelock.Lock, owner Owner, spawn engineproc.Spawner, folder string) *Set {
	return &Set{lock: lock, owner: owner, spawn: spawn, folder: folder, realFolder: statepath.Real(folder), instances: map[plan.ID]*Slot{}, groups: map[groupKey]*group{}}
}

// All returns the slots in the rig's order.
func (set *Set) All() []*Slot { return set.current }

// Get takes an id as the rig spells it.
func (set *Set) Get(id string) *Slot { return set.byID[id] }

// OfInstance returns nil for an ID that is nobody's.
func (set *Set) OfInstance(id plan.ID) *Slot { return set.instances[id] }

// Dropped counts the MIDI messages that did not fit in a queue.
func (set *Set) Dropped() int { return set.dropped }

// Attach gives the slots an engine. Each loads into it once it is woken.
func (set *Set) Attach(engine engineproc.Engine) { set.engine = engine }

// Detach says that the engine has gone, or is about to.
func (set *Set) Detach() {
	set.engine = nil
	for _, s := range set.instances {
		s.Wake()
	}
	set.lock.Notify()
}

// WakeAll has each slot that does not play load.
func (set *Set) WakeAll() {
	for _, s := range set.current {
		if s.Entry != nil && !s.Plays() {
			s.Wake()
		}
	}
}

// Retire unloads the slots that have left the rig, but for those that a plan still holds.
func (set *Set) Retire(held func(*Slot) bool) {
	set.retiring = slices.DeleteFunc(set.retiring, func(s *Slot) bool {
		s.retired = !held(s)
		if s.retired {
			s.Wake()
		}
		return s.retired
	})
}

// AwaitLoaded lets go of the lock until each slot plays, or cannot. The loss of the
// engine ends it too, so that a slow plugin in isolation cannot hold up the next one.
func (set *Set) AwaitLoaded(slots ...*Slot) {
	engine := set.engine
	for _, s := range slots {
		set.lock.WaitUntil(func() bool { return !s.Loading() || set.engine != engine })
	}
}

// Idle reports whether no slot has work to do.
func (set *Set) Idle() bool {
	for _, s := range set.instances {
		if s.working {
			return false
		}
	}
	return true
}

// send drops a command while there is no engine: the next one starts from the session.
func (set *Set) send(command wire.Command, message ...byte) {
	if set.engine != nil {
		set.engine.Send(command, message...)
	}
}

func (set *Set) nextSerial() uint32 {
	set.serial++
	return set.serial
}

// sync lets go of the lock until the session holds all that the engine has changed.
func (set *Set) sync() {
	if engine := set.engine; engine != nil {
		set.lock.Unlocked(func() { _ = engine.Sync() }) // one that has died has nothing more to tell
	}
}
