package slots

// What is done about plugins that crash or hang.

import (
	"fmt"
	"log/slog"
	"slices"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/session"
)

// A plugin is isolated at its second failure, and switched off once it has
// failed so often within failureMemory. With no isolation that comes sooner.
const (
	failuresToIsolate       = 2
	failuresToOff           = 5
	failuresToOffUnisolated = 3
	failureMemory           = time.Minute
)

// health is a plugin's record. It passes on to the slot that takes its place.
type health struct {
	hasRun   bool
	restarts int
	failures []time.Time // the recent ones
	isolated bool        // for its failures
	// verdict, if set, is why it is not loaded.
	verdict control.PluginState
	reason  string
	// crashedOn holds the configure values that have crashed it, and how.
	crashedOn map[session.Setting]string
	// So do these, for saved sounds by their names, and for saving.
	crashedOnState map[string]string
	crashedOnSave  string

	muted     bool
	faults    int
	lastFault time.Time
	lastLate  time.Time
}

// Describe says who ended an engine, and how.
func (set *Set) Describe(death engineproc.Death) string {
	if s := set.instances[death.Instance]; s != nil {
		return s.Title() + " " + where(death)
	}
	return "the engine " + death.What
}

func where(death engineproc.Death) string {
	if death.Function == wire.Idle {
		return death.What
	}
	return fmt.Sprintf("%s in %v", death.What, death.Function)
}

// Blame holds an engine's death against the plugin that caused it.
func (set *Set) Blame(death engineproc.Death) {
	if s := set.instances[death.Instance]; s != nil {
		s.blame(death)
	} else if death.Inside {
		set.suspectAll()
	}
}

func (s *Slot) blame(death engineproc.Death) {
	setUp := death.Function == wire.InLoad || death.Function == wire.InInstantiate || death.Function == wire.InActivate
	// Trying such a call again would take as long again.
	setUp = setUp || death.Hung && death.Function != wire.InRun
	// A plugin that keeps state loads its sounds in its run function and its worker.
	inLoad := death.Function == wire.InConfigure || death.Function == wire.InGetProgram || death.Function == wire.InRestore ||
		s.keepsState() && (death.Function == wire.InRun || death.Function == wire.InThread)
	switch {
	case !s.Current():
	case inLoad && s.configuring != nil:
		s.withhold(*s.configuring, where(death))
	case inLoad && s.sound.restoring != nil:
		if s.health.crashedOnState == nil {
			s.health.crashedOnState = map[string]string{}
		}
		s.health.restarts++
		s.health.crashedOnState[nameOf(*s.sound.restoring)] = where(death)
	case death.Function == wire.InSave:
		s.health.restarts++
		s.health.crashedOnSave = where(death)
		s.set.owner.Emit(control.Change{Kind: control.ChangeStatus})
	case setUp && !s.health.hasRun:
		s.health.restarts++
		s.takeOut(control.PluginMissing, "it "+where(death))
	case death.Function == wire.InRun || death.Function == wire.Idle: // the whole group was in that call
		for _, member := range s.set.current {
			if member.group == s.group && !member.Out() {
				member.countFailure(death)
			}
		}
	default:
		s.countFailure(death)
	}
}

func (s *Slot) countFailure(death engineproc.Death) {
	record := &s.health
	record.restarts++
	record.failures = append(slices.DeleteFunc(slices.Clone(record.failures), func(at time.Time) bool { return time.Since(at) > failureMemory }), time.Now())
	s.message = "it " + where(death) + ", and was loaded again"
	switch count := len(record.failures); {
	case count >= failuresToOff || !CanIsolate && count >= failuresToOffUnisolated:
		s.takeOut(control.PluginOff, fmt.Sprintf("it failed %d times in a minute; last it %s", count, where(death)))
	case CanIsolate && record.restarts >= failuresToIsolate && !s.shape.Isolated:
		record.isolated = true
		slog.Warn(s.Title() + " has failed again, and moves to a process of its own")
	}
}

// suspectAll is for crashes in no plugin's call, as in a thread that one has
// started. Isolation finds out whose; those that may have such threads go first.
func (set *Set) suspectAll() {
	set.unattributedCrashes++
	if !CanIsolate || set.unattributedCrashes < failuresToIsolate {
		return
	}
	all := set.unattributedCrashes > failuresToIsolate
	for _, s := range set.current {
		if s.Entry != nil && (all || s.Entry.MayHaveThreads) {
			s.health.isolated = true
		}
	}
	slog.Warn("the engine has crashed again outside any plugin's call; plugins move to processes of their own")
}

// IsolationIsDue reports whether adopting the same rig again would isolate a plugin.
func (set *Set) IsolationIsDue() bool {
	return slices.ContainsFunc(set.current, func(s *Slot) bool { return s.Entry != nil && s.health.isolated && !s.shape.Isolated })
}

// withhold keeps a value from the plugin for good, so that it cannot crash it again.
func (s *Slot) withhold(setting session.Setting, how string) {
	if s.health.crashedOn == nil {
		s.health.crashedOn = map[session.Setting]string{}
	}
	s.health.restarts++
	s.health.crashedOn[setting] = how
	s.Warn(fmt.Sprintf("it %s on the value of %s, which is left out", how, setting.Key))
	for _, o := range s.queue.ops {
		if o.kind == configureOp && o.setting == setting {
			s.revert(o)
		}
	}
}

// takeOut lets the signal pass a plugin that cannot run. Its state is kept.
func (s *Slot) takeOut(verdict control.PluginState, reason string) {
	s.health.verdict, s.health.reason = verdict, reason
	s.set.owner.TakenOut(s)
	s.emitState()
	s.Wake()
	s.set.lock.Notify()
}

// Restart clears its record, and has the next Adopt load it afresh.
func (s *Slot) Restart() {
	s.health, s.replaced = health{restarts: s.health.restarts, isolated: s.health.isolated}, true
}

// ForgetIsolation leaves it to the session alone whether it is isolated.
func (s *Slot) ForgetIsolation() { s.health.isolated = false }

// RetryFailedLoads gives plugins and sounds that would not load another try at the next
// Adopt, unless that is known to crash the engine.
func (set *Set) RetryFailedLoads() {
	for _, s := range set.current {
		s.retries = true
		s.replaced = s.replaced || s.sound.problem != "" && s.health.crashedOnState == nil
		if s.health.verdict == control.PluginMissing && s.health.restarts == 0 {
			s.health.verdict, s.replaced = "", true
		}
	}
}
