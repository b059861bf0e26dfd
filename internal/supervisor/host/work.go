package host

// A slot's worker runs while the slot differs from what it should be. It holds
// mu, except while it waits for an engine.

import (
	"log/slog"

	"dssihost/internal/control"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/session"
)

func (h *Host) wake(s *slot) {
	if s.working {
		return
	}
	s.working = true
	go func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		for h.step(s) {
			h.settled.Broadcast()
		}
		s.working = false
		h.settled.Broadcast()
	}()
}

// step does the next thing, and reports false if there is none.
func (h *Host) step(s *slot) bool {
	switch l := s.loaded; {
	case l != nil && (l.engine != h.engine || engineproc.Gone(l.runner) || s.renew || s.retired || s.out()):
		h.unload(s)
	case s.retired || s.out():
		for len(s.queue) > 0 { // the session has it all, for when the plugin runs again
			s.pop().answer(control.Configured{})
		}
		if s.retired {
			h.forget(s)
		}
		return false
	case l == nil && (h.engine == nil || !h.current(s)):
		return false
	case l == nil:
		h.load(s)
	case s.reset:
		h.resetPlugin(s)
	case len(s.queue) > 0:
		h.runOp(s)
	case s.spilled:
		s.spilled = false
		h.sendToCopies(s, wire.Command{Op: wire.OpRelease})
	default:
		return false
	}
	return true
}

// awaitLoaded returns once each slot plays, or cannot. The loss of the engine
// ends it too, so that a slow plugin in isolation cannot hold up the next one.
func (h *Host) awaitLoaded(slots ...*slot) {
	engine := h.engine
	for _, s := range slots {
		for s.working && !h.plays(s) && (h.engine == engine || h.offline != nil) {
			h.settled.Wait()
		}
	}
}

// call makes requests of a plugin, while no other slot of its group does.
func (h *Host) call(s *slot, requests func() error) (err error) {
	g := s.group
	h.unlocked(func() {
		g.calls.Lock()
		defer g.calls.Unlock()
		err = requests()
	})
	return err
}

func (h *Host) runOp(s *slot) {
	if s.queue[0].kind == configureOp {
		h.runConfigure(s)
		return
	}
	switch o := s.pop(); o.kind {
	case controlOp:
		h.sendControl(s, o.port)
	case programOp:
		h.sendProgram(s, o)
	case midiOp:
		h.sendMIDI(s, o.message)
	}
}

// runConfigure leaves its op in the queue until it is done, so that all else waits behind it.
func (h *Host) runConfigure(s *slot) {
	setting, l := s.queue[0].setting, s.loaded
	if reason, poisoned := s.health.poisoned[setting]; poisoned {
		h.dropSetting(s, s.pop(), reason)
		return
	}
	h.sync() // the program and the pins must be known, to be set again
	message, err := h.configure(s, l, setting)
	if err != nil {
		return
	}
	if len(s.queue) == 1 || s.queue[1].kind != configureOp {
		s.configuring = &setting // a bad bank of patches may crash its plugin only now
		err = h.listPrograms(s, l)
		if s.configuring = nil; err != nil {
			return
		}
		h.reselect(s)
	}
	s.message = message
	s.pop().answer(control.Configured{Message: message})
	h.emitPlugin(s)
}

func (h *Host) configure(s *slot, l *loaded, setting session.Setting) (message string, err error) {
	s.configuring = &setting
	err = h.call(s, func() (err error) {
		for index := 0; index < len(l.instances) && err == nil; index++ {
			message, err = l.runner.Configure(l.instances[index], setting.Key, setting.Value)
		}
		return err
	})
	s.configuring = nil
	if message != "" && message != s.message && !isProjectDirectory(setting) {
		slog.Warn(s.ID + ": " + setting.Key + ": " + message)
	}
	return message, err
}

func (h *Host) listPrograms(s *slot, l *loaded) error {
	if !s.Entry.HasPrograms {
		return nil
	}
	var programs []plugin.Program
	err := h.call(s, func() (err error) {
		programs, err = l.runner.Programs(l.instances[0])
		return err
	})
	if err == nil {
		h.notePrograms(s, programs)
	}
	return err
}

// reselect follows configure, as the RFC asks, and then puts back what the user has set.
func (h *Host) reselect(s *slot) {
	wanted := s.Program
	if s.selection.queued > 0 && s.program != nil { // a later one waits its turn
		wanted = &session.Program{Bank: int(s.program.Bank), Number: int(s.program.Number)}
	}
	program, known := s.resolve(wanted)
	if !known {
		return
	}
	h.sendProgram(s, op{program: wanted, announced: s.program != nil && *s.program == program})
	for _, pin := range s.pinned() {
		if s.ports[pin.Port].queued == 0 {
			h.sendControl(s, int(pin.Port))
		}
	}
}

// resetPlugin silences a plugin that the engine has muted, and lets it play again.
func (h *Host) resetPlugin(s *slot) {
	s.reset = false
	l, forgot := s.loaded, true
	err := h.call(s, func() (err error) {
		for index := 0; index < len(l.instances) && err == nil; index++ {
			forgot, err = l.runner.Reset(l.instances[index])
		}
		return err
	})
	switch {
	case err != nil:
	case !forgot && (s.health.muted || !s.Entry.TakesMIDI):
		s.renew = true // a synth's notes have been released, which is enough for a panic
	default:
		h.sendToCopies(s, wire.Command{Op: wire.OpUnmute})
		s.health.muted = false
		h.emitPlugin(s)
	}
}
