// Package planner knows what the engine's plan holds, and brings it to the live rig.
//
// A compiled plan is given the IDs of what carries on from the last one
// (stage.go, ports.go) and swapped in without a click (swap.go). Knobs
// (strips.go) and the current scene (scenes.go) follow the rig at once.
//
// Every function is called under the rig's lock. Those that let go of it say so.
package planner

import (
	"dssihost/internal/driver"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/supervisor/compile"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/idpool"
	"dssihost/internal/supervisor/rig"
	"dssihost/internal/supervisor/slots"
	"dssihost/internal/supervisor/statelock"
)

// Planner serves one rig, and one engine after another.
type Planner struct {
	lock     *statelock.Lock
	slots    *slots.Set
	portName func(string) string

	live   *rig.Rig
	layout *compile.Result

	engineState
}

// engineState is all that ends with an engine.
type engineState struct {
	engine engineproc.Engine // nil unless audio runs
	ports  driver.Ports
	held   contents
	// incoming is the plan that is being swapped in, which the engine may have already.
	incoming contents

	stripIDs, lineIDs, sceneIDs idpool.Pool
	// marked is the engine's current scene.
	marked plan.ID
	marks  engineproc.Tracker
}

// New returns a planner with no rig. portName, if set, renames the audio ports. One renamed to "" is left out.
func New(lock *statelock.Lock, set *slots.Set, portName func(string) string) *Planner {
	if portName == nil {
		portName = func(name string) string { return name }
	}
	return &Planner{lock: lock, slots: set, portName: portName}
}

// SetRig takes the rig that the slots have just adopted. What the engine's plan has of it follows at once.
func (p *Planner) SetRig(live *rig.Rig, layout *compile.Result) {
	p.live, p.layout = live, layout
	p.follow()
}

// Attach says that the engine of InstallFirst plays.
func (p *Planner) Attach(engine engineproc.Engine) {
	p.engine = engine
	p.follow()
}

// Detach forgets an engine, and has the slots that only its plan held unloaded.
func (p *Planner) Detach() {
	p.engineState = engineState{}
	p.slots.Retire(p.held.holds)
}

// follow tells the engine of the knobs and the scene that differ.
func (p *Planner) follow() {
	for _, name := range p.layout.Strips {
		if s := p.held.strips[p.keyOf(name)]; s != nil {
			p.refresh(s)
		}
	}
	p.keepSceneMarked()
}
