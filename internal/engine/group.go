package engine

import (
	"sync/atomic"
	"time"

	"dssihost/alsaseq"
	"dssihost/dssi"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
)

// Who holds a group's gate.
const (
	gateOpen uint32 = iota
	gateAudio
	gateControl
)

// group is a DSSI instance group. Its gate keeps the instantiation class apart
// from the audio class: the audio thread skips a block rather than wait.
type group struct {
	gate atomic.Uint32
	groupLists

	// For the proxy of an isolated group.
	bridge  *bridge
	askedAt int64 // 0 if it has not been asked for this block
}

type groupLists struct {
	members []*instance // every active instance; changed behind the gate
	// The arguments of run_multiple_synths.
	handles []uintptr
	events  []*alsaseq.Event
	counts  []dssi.Count
	room    []alsaseq.Event
}

// tryEnter is for the audio thread, which must leave again.
func (g *group) tryEnter() bool { return g.gate.CompareAndSwap(gateOpen, gateAudio) }

func (g *group) leave() { g.gate.Store(gateOpen) }

// enter takes the gate. If the group is playing it does so just after a cycle,
// so that quick work costs no block. [control thread]
func (l *lane) enter(g *group) {
	if l.started.Load() && g.playing() {
		giveUp := rt.Now() + 2*l.nanoseconds(l.opened.Frames)
		for next := l.phase.Load()&^1 + 2; l.phase.Load() < next && rt.Now() < giveUp; {
			rt.SleepUntil(rt.Now() + int64(pollInterval/4))
		}
	}
	for !g.gate.CompareAndSwap(gateOpen, gateControl) {
		time.Sleep(pollInterval)
	}
}

func (g *group) playing() bool {
	for _, member := range g.members {
		if member.enabled.Load() {
			return true
		}
	}
	return false
}

// reserve makes room for one more member, before the gate is taken. It returns
// the lists to swap in behind it. [control thread]
func (g *group) reserve(multiple bool) (grown groupLists) {
	count := len(g.members) + 1
	grown.members = mem.Slice[*instance](count)[:0]
	if multiple {
		grown.handles = mem.Slice[uintptr](count)
		grown.events = mem.Slice[*alsaseq.Event](count)
		grown.counts = mem.Slice[dssi.Count](count)
		grown.room = mem.Slice[alsaseq.Event](count * synthEvents)
	}
	return grown
}

// join adds a member, and leaves the old lists in grown. [control thread, behind the gate]
func (g *group) join(i *instance, grown *groupLists) {
	grown.members = append(append(grown.members, g.members...), i)
	g.groupLists, *grown = *grown, g.groupLists
}

func (l *groupLists) free() {
	mem.FreeSlice(l.members)
	mem.FreeSlice(l.handles)
	mem.FreeSlice(l.events)
	mem.FreeSlice(l.counts)
	mem.FreeSlice(l.room)
}
