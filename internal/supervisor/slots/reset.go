package slots

// The engine mutes every plugin in a panic, and one that puts out bad samples.
// It plays again once it has been made to forget its sound.

import (
	"log/slog"
	"slices"
	"time"

	"dssihost/internal/protocol/wire"
)

const (
	// A plugin that puts out NaN is reset after a wait that doubles each time.
	firstResetDelay = 50 * time.Millisecond
	lastResetDelay  = 5 * time.Second
	// panicTimeout is how long a plugin stays muted after a panic, if a slow call keeps its reset waiting.
	panicTimeout = 80 * time.Millisecond
)

// BadSamples is what a plugin that is muted has done.
const BadSamples = "put out NaN, infinity or an absurd level"

// Panic mutes every plugin at once, and then has each forget its sound.
func (set *Set) Panic() {
	set.send(wire.Command{Op: wire.OpPanic})
	for _, s := range set.current {
		s.queue.dropMIDI()
	}
	set.panics++
	if set.panics == 1 {
		set.lock.Go(set.resetAll)
	}
}

// resetAll waits for the silence, or an effect could be fed again after its reset.
func (set *Set) resetAll() {
	for seen := 0; seen != set.panics; {
		seen = set.panics
		set.sync()
	}
	set.panics = 0
	for _, s := range set.instances {
		s.needsReset = true
		s.Wake()
	}
	set.lock.Later(panicTimeout, func() {
		for _, s := range set.instances {
			if s.needsReset && s.Plays() && !s.health.muted {
				// A synth's notes have ended, and a late reset would cut new ones.
				s.needsReset = !s.Entry.Instrument
				s.sendToCopies(wire.Command{Op: wire.OpUnmute})
			}
		}
	})
}

// fault hears that the engine has muted a plugin.
func (s *Slot) fault() {
	record := &s.health
	if record.muted {
		return
	}
	if time.Since(record.lastFault) > failureMemory {
		record.faults = 0
	}
	record.faults, record.lastFault, record.muted = record.faults+1, time.Now(), true
	s.message = "it " + BadSamples
	if record.faults&(record.faults-1) == 0 {
		slog.Warn(s.Title() + " " + BadSamples + "; it is muted and reset")
	}
	s.emitState()
	faulted := record.lastFault
	s.set.lock.Later(min(firstResetDelay<<min(record.faults-1, 16), lastResetDelay), func() {
		if record.muted && record.lastFault.Equal(faulted) {
			// The second time, activate has not helped, and a new instance may. Later ones would only cost memory.
			s.needsReset, s.needsReload = true, record.faults == 2
			s.Wake()
		}
	})
}

// reset silences a plugin that the engine has muted, and lets it play again. [worker]
func (s *Slot) reset() {
	defer s.takeGroup()()
	if !s.needsReset { // it has waited too long
		return
	}
	s.needsReset = false
	l, forgot := s.loaded, true
	var err error
	s.set.lock.Unlocked(func() {
		for index := 0; index < len(l.instances) && err == nil; index++ {
			forgot, err = l.runner.Reset(l.instances[index])
		}
	})
	switch {
	case err != nil:
	case !forgot && (s.health.muted || !s.Entry.Instrument && s.reloadsAtOnce()):
		s.needsReload = true // a synth's notes have been released, which is enough for a panic
	default:
		s.sendToCopies(wire.Command{Op: wire.OpUnmute})
		s.health.muted = false
		s.emitState()
	}
}

// reloadsAtOnce is false for a slot that has left the rig, or would have to wait for a slow plugin of its library.
func (s *Slot) reloadsAtOnce() bool {
	return s.Current() && !slices.ContainsFunc(s.set.current, func(other *Slot) bool {
		return !other.loadBegan.IsZero() && other.Entry.Path == s.Entry.Path && time.Since(other.loadBegan) > panicTimeout
	})
}
