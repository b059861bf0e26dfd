package instance

import (
	"slices"
	"sync/atomic"
	"time"

	"dssihost/internal/plugin"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
)

// Who holds a group's gate.
const (
	gateOpen uint32 = iota
	gateAudio
	gateControl
)

// Group is the copies of one slot, or all instances of a plugin that runs as a
// group. Its gate keeps calls that may not run beside the audio thread's apart
// from those: the audio thread skips a block rather than wait.
type Group struct {
	gate atomic.Uint32
	// Every active instance, twice over. They change behind the gate.
	members []*Instance
	calls   []plugin.Member
	plugin  plugin.Plugin

	ran bool // in the last launch, if that was in this process

	// For the proxy of an isolated group.
	bridge  *Bridge
	askedAt int64 // 0 if it has not been asked for this block
}

// tryEnter is for the audio thread, which must leave again.
func (g *Group) tryEnter() bool { return g.gate.CompareAndSwap(gateOpen, gateAudio) }

// takeGate waits for the audio thread to leave. [control thread]
func (g *Group) takeGate() {
	for !g.gate.CompareAndSwap(gateOpen, gateControl) {
		time.Sleep(rt.PollInterval)
	}
}

func (g *Group) leave() { g.gate.Store(gateOpen) }

func (g *Group) playing() bool {
	return slices.ContainsFunc(g.members, func(member *Instance) bool { return member.enabled.Load() })
}

// join adds a member. [control thread, behind the gate]
func (g *Group) join(i *Instance) {
	count := len(g.members) + 1
	members := append(append(mem.Slice[*Instance](count)[:0], g.members...), i)
	calls := append(append(mem.Slice[plugin.Member](count)[:0], g.calls...), plugin.Member{Instance: i.plugin, Block: &i.block})
	g.freeLists()
	g.members, g.calls = members, calls
	if i.RunsAsGroup && !i.Proxy {
		g.plugin.ReserveGroup(count)
	}
}

// remove undoes join. [control thread, behind the gate]
func (g *Group) remove(i *Instance) {
	at := slices.Index(g.members, i)
	g.members, g.calls = slices.Delete(g.members, at, at+1), slices.Delete(g.calls, at, at+1)
}

func (g *Group) freeLists() {
	mem.FreeSlice(g.members)
	mem.FreeSlice(g.calls)
}
