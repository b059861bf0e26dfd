package host

// What is done about plugins that fail.

import (
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/session"
)

const (
	// A plugin is isolated at its second failure, and switched off once it has
	// failed so often within strikeMemory. With no isolation that comes sooner.
	strikesToIsolate    = 2
	strikesToOff        = 5
	strikesToOffExposed = 3
	strikeMemory        = time.Minute

	// A plugin that puts out NaN is reset after a wait that doubles each time.
	firstResetDelay = 50 * time.Millisecond
	lastResetDelay  = 5 * time.Second
)

// health is a plugin's record. It passes on to the slot that takes its place.
type health struct {
	hasRun   bool
	restarts int
	strikes  []time.Time // the recent ones
	isolated bool        // for its failures
	// verdict, if set, is why it is not loaded.
	verdict control.PluginState
	reason  string
	// poisoned holds the configure values that have crashed it, and how.
	poisoned map[session.Setting]string

	muted     bool
	faults    int
	lastFault time.Time
	lastLate  time.Time
}

func (h *Host) engineDied(engine engineproc.Engine, death engineproc.Death) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if engine != h.engine {
		h.supervisor.stillborn = death
		return
	}
	h.detach()
	s := h.instances[death.Instance]
	text := "the engine " + death.What
	if s != nil {
		text = s.title() + " " + where(death)
	}
	if h.offline != nil {
		h.offline.fail(errors.New(text))
		return
	}
	slog.Error(text + "; starting a new engine")
	switch {
	case s != nil:
		h.blame(s, death)
	case death.Inside:
		h.suspectAll()
	}
}

func where(death engineproc.Death) string {
	if death.Function == wire.Idle {
		return death.What
	}
	return fmt.Sprintf("%s in %v", death.What, death.Function)
}

func (h *Host) isolationDied(runner engineproc.Engine, death engineproc.Death) {
	h.mu.Lock()
	defer h.mu.Unlock()
	s := h.instances[death.Instance]
	for _, other := range h.instances {
		if other.runner == runner {
			if s == nil {
				s = other
			}
			go func() { // its worker can tell that the process has gone only after this returns
				<-runner.Done()
				h.later(0, func() { h.wake(other) })
			}()
		}
	}
	if s != nil {
		slog.Error(s.title() + " " + where(death) + "; starting its process again")
		h.blame(s, death)
	}
}

func (h *Host) blame(s *slot, death engineproc.Death) {
	setUp := death.Function == wire.InLoad || death.Function == wire.InInstantiate || death.Function == wire.InActivate
	// To try such a call again would hold up the other plugins for as long again.
	setUp = setUp || death.Hung && death.Function != wire.InRun
	switch {
	case !h.current(s):
	case (death.Function == wire.InConfigure || death.Function == wire.InGetProgram) && s.configuring != nil:
		h.poison(s, *s.configuring, where(death))
	case setUp && !s.health.hasRun:
		s.health.restarts++
		h.takeOut(s, control.PluginMissing, "it "+where(death))
	case death.Function == wire.InRun || death.Function == wire.Idle: // the whole group was in that call
		for _, member := range h.slots {
			if member.group == s.group && !member.out() {
				h.strike(member, death)
			}
		}
	default:
		h.strike(s, death)
	}
}

func (h *Host) strike(s *slot, death engineproc.Death) {
	record := s.health
	record.restarts++
	record.strikes = append(slices.DeleteFunc(record.strikes, func(at time.Time) bool { return time.Since(at) > strikeMemory }), time.Now())
	s.message = "it " + where(death) + ", and was loaded again"
	switch count := len(record.strikes); {
	case count >= strikesToOff || !canIsolate && count >= strikesToOffExposed:
		h.takeOut(s, control.PluginOff, fmt.Sprintf("it failed %d times in a minute; last it %s", count, where(death)))
	case canIsolate && record.restarts >= strikesToIsolate && !s.shape.Isolated:
		record.isolated = true
		slog.Warn(s.title() + " has failed again, and moves to a process of its own")
	}
}

// suspectAll is for crashes in no plugin's call, as in a thread that one has
// started. Isolation finds out whose; synths, which have such threads, go first.
func (h *Host) suspectAll() {
	h.supervisor.mysteries++
	if !canIsolate || h.supervisor.mysteries < strikesToIsolate {
		return
	}
	all := h.supervisor.mysteries > strikesToIsolate
	for _, s := range h.slots {
		if s.Entry != nil && (all || s.Entry.MayHaveThreads) {
			s.health.isolated = true
		}
	}
	slog.Warn("the engine has crashed again outside any plugin's call; plugins move to processes of their own")
}

// poison keeps a value from the plugin for good, so that it cannot crash it again.
func (h *Host) poison(s *slot, setting session.Setting, how string) {
	if s.health.poisoned == nil {
		s.health.poisoned = map[session.Setting]string{}
	}
	s.health.restarts++
	s.health.poisoned[setting] = how
	s.message = fmt.Sprintf("it %s on the value of %s, which is left out", how, setting.Key)
	slog.Warn(s.ID + ": " + s.message)
	for _, o := range s.queue {
		if o.kind == configureOp && o.setting == setting {
			h.revert(s, o)
		}
	}
}

// revert takes a live value out of the session again.
func (h *Host) revert(s *slot, o op) {
	index := slices.Index(s.Configure, o.setting)
	switch {
	case index < 0 || len(o.answers) == 0: // it has been replaced, or is the session file's
		return
	case o.previous != nil:
		s.Configure[index] = *o.previous
		h.emit(control.Change{Kind: control.ChangeConfigure, Plugin: s.ID, Key: o.previous.Key, Text: o.previous.Value})
	default:
		s.Configure = slices.Delete(s.Configure, index, index+1)
	}
	h.touch()
}

func (h *Host) dropSetting(s *slot, o op, how string) {
	h.revert(s, o)
	o.answer(control.Configured{Err: invalidf("%s %s on that value of %s, so it is dropped", s.ID, how, o.setting.Key)})
}

// fault hears that the engine has muted a plugin.
func (h *Host) fault(s *slot) {
	record := s.health
	if record.muted {
		return
	}
	if time.Since(record.lastFault) > strikeMemory {
		record.faults = 0
	}
	record.faults, record.lastFault = record.faults+1, time.Now()
	s.message = "it put out NaN, infinity or an absurd level"
	if count := record.faults; count == 1 || h.offline == nil && count&(count-1) == 0 {
		slog.Warn(s.title() + " put out NaN, infinity or an absurd level; it is muted and reset")
	}
	if h.offline != nil {
		return // the engine has reset it
	}
	record.muted = true
	h.emitPlugin(s)
	faulted := record.lastFault
	h.later(min(firstResetDelay<<min(record.faults-1, 16), lastResetDelay), func() {
		if record.muted && record.lastFault.Equal(faulted) {
			// The second time, activate has not helped, and a new instance may. Later ones would only cost memory.
			s.reset, s.renew = true, record.faults == 2
			h.wake(s)
		}
	})
}

func (h *Host) late(s *slot) {
	if h.plays(s) && time.Since(s.health.lastLate) > strikeMemory {
		s.health.lastLate = time.Now()
		slog.Warn(s.title() + " was late in its own process, and silent for a block")
	}
}
