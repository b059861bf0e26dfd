package slots

// A slot's worker runs while the slot differs from what it should be. Functions
// marked [worker] are its own, and let go of the lock while they wait for an engine.

import (
	"dssihost/internal/control"
	"dssihost/internal/protocol/wire"
)

// Wake starts its worker, unless that is running.
func (s *Slot) Wake() {
	if s.working {
		return
	}
	s.working = true
	s.set.lock.Go(func() {
		for s.step() {
		}
		s.working = false
		s.set.lock.Notify()
	})
}

// step does the next thing, and reports false if there is none. [worker]
func (s *Slot) step() bool {
	switch {
	case s.loaded != nil && (!s.Plays() || s.needsReload || s.retired || s.Out()):
		s.unload()
	case s.retired || s.Out():
		for !s.queue.empty() { // the session has it all, for when the plugin runs again
			o := s.queue.pop()
			o.reply(control.Configured{})
		}
		if s.retired {
			s.forget()
		}
		return false
	case s.loaded == nil && (s.set.engine == nil || !s.Current()):
		return false
	case s.loaded == nil:
		s.loadAndRestore()
	case s.needsReset:
		s.reset()
	case s.needsPresets:
		if s.sendPresets(s.loaded) != nil {
			s.needsPresets = false
		}
	case s.needsPreset != nil:
		s.restoreWantedPreset()
	case !s.queue.empty():
		s.runOp()
	case s.needsRelease:
		s.needsRelease = false
		s.ReleaseNotes()
	case s.needsSnapshot:
		s.takeSnapshot()
	default:
		return false
	}
	return true
}

// takeGroup waits until no other slot of its group makes a call. [worker]
func (s *Slot) takeGroup() (release func()) {
	g, lock := s.group, s.set.lock
	lock.WaitUntil(func() bool { return !g.busy })
	g.busy = true
	return func() {
		g.busy = false
		if g.slots > 1 {
			lock.Notify()
		}
	}
}

// call makes requests of its plugin, without the lock. [worker]
func (s *Slot) call(requests func() error) (err error) {
	defer s.takeGroup()()
	s.set.lock.Unlocked(func() { err = requests() })
	return err
}

func (s *Slot) runOp() {
	if s.queue.ops[0].kind == configureOp {
		s.runConfigure()
		return
	}
	switch o := s.queue.pop(); o.kind {
	case controlOp:
		s.sendControl(o.port, o.value)
	case programOp:
		s.sendProgram(o)
	case midiOp:
		s.sendToCopies(wire.Command{Op: wire.OpMIDI}, o.message...)
	}
}
