package planner

import (
	"errors"
	"slices"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/idpool"
)

// fadeTime is longer than the engine's ramp.
const fadeTime = 12 * time.Millisecond

// FirstPorts returns the ports to open a new engine with.
func (p *Planner) FirstPorts() driver.Ports {
	p.ports, _ = p.placePorts()
	return p.ports
}

// InstallFirst gives an engine that is open, and not yet started, its plan. It lets go of the lock.
func (p *Planner) InstallFirst(engine engineproc.Engine, rate int) error {
	next := p.stage(rate)
	p.held = next.contents
	err := p.setPorts(engine, next.ports) // the rig may have changed since FirstPorts
	if err == nil {
		p.lock.Unlocked(func() { err = engine.Install(&next.plan) })
	}
	return err
}

// NeedsReopen reports whether an error of Swap asks for a new engine.
func NeedsReopen(err error) bool {
	failure, ok := errors.AsType[engineproc.Failure](err)
	return ok && failure.Kind == wire.Reopen
}

// Swap brings the engine to the live rig: what has gone fades out, the plan is
// replaced, and what is new fades in. It lets go of the lock, and calls come one
// at a time. An error that is not ErrGone is about the audio ports. connect is
// called once the new plan's ports are there, and may let go of the lock too.
func (p *Planner) Swap(rate int, connect func(newInputs bool)) error {
	engine, next := p.engine, p.stage(rate)
	p.incoming = next.contents
	p.fadeOut(engine)
	if p.engine != engine {
		return engineproc.ErrGone
	}
	newInputs := len(next.ports.Inputs) > len(p.ports.Inputs)
	err := p.setPorts(engine, bothPorts(p.ports, next.ports))
	if NeedsReopen(err) {
		return err
	}
	if err == nil && p.engine == engine {
		connect(newInputs)
	}
	p.releaseMoved()
	p.lock.Unlocked(func() { _ = engine.Install(&next.plan) }) // the next engine gets a plan of its own
	if p.engine != engine {
		return engineproc.ErrGone
	}
	p.releaseMoved() // again, for what the old plan played last
	p.settle()
	if err != nil {
		return err
	}
	return p.setPorts(engine, next.ports)
}

func (p *Planner) fadeOut(engine engineproc.Engine) {
	fading := false
	for key, s := range p.held.strips {
		if p.incoming.strips[key] == nil || p.fallsSilent(key) {
			s.leaving, fading = true, true
			p.turn(s, plan.Absent, 1)
		}
	}
	if fading {
		p.lock.Unlocked(func() {
			_ = engine.Sync() // Swap sees to an engine that has gone
			time.Sleep(fadeTime)
			_ = engine.Sync()
		})
	}
}

// releaseMoved ends the notes of each plugin that changes track, since their note-offs will go to the old one.
func (p *Planner) releaseMoved() {
	for s, track := range p.incoming.tracks {
		if p.held.holds(s) && p.held.tracks[s] != track {
			s.ReleaseNotes()
		}
	}
}

// settle takes the incoming plan as installed, and tells the engine what has changed since it was staged.
func (p *Planner) settle() {
	old := p.held
	p.held, p.incoming = p.incoming, contents{}
	for key, s := range old.strips {
		s.leaving = false
		if p.held.strips[key] == nil {
			p.stripIDs.Release(s.id)
		}
	}
	idpool.Drop(&p.lineIDs, old.lines, p.held.lines)
	idpool.Drop(&p.sceneIDs, old.scenes, p.held.scenes)
	p.follow()
	p.slots.Retire(p.held.holds)
}

// bothPorts returns the ports of the old plan and the new one together.
func bothPorts(old, next driver.Ports) driver.Ports {
	join := func(old, next []string) []string {
		both := slices.Clone(next)
		for place, name := range old {
			if place >= len(both) {
				both = append(both, name)
			} else if both[place] == "" {
				both[place] = name
			}
		}
		return both
	}
	return driver.Ports{Inputs: join(old.Inputs, next.Inputs), Outputs: join(old.Outputs, next.Outputs)}
}
