package engineproc

import (
	"time"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

const (
	tick = 25 * time.Millisecond
	// longestTick is the most that one look counts for, so that a machine that
	// was suspended is not taken for a plugin that hangs.
	longestTick = runPatience / 2
)

// How long a call may take.
const (
	runPatience       = 700 * time.Millisecond
	programPatience   = 5 * time.Second
	offlinePatience   = 20 * time.Second
	setUpPatience     = 30 * time.Second
	configurePatience = 5 * time.Minute
	pulsePatience     = 3 * time.Second
)

// stopwatch times how long a value stays the same.
type stopwatch[T comparable] struct {
	value T
	age   time.Duration
}

func (s *stopwatch[T]) see(value T, elapsed time.Duration) time.Duration {
	if s.age += elapsed; value != s.value {
		*s = stopwatch[T]{value: value}
	}
	return s.age
}

type watchdog struct {
	*Engine
	audio [wire.MaxThreads]stopwatch[wire.Call]
	lane  [wire.Lanes]stopwatch[wire.Call]
	pulse stopwatch[uint64]
}

func (e *Engine) watch(exited <-chan struct{}) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	dog, tap := watchdog{Engine: e}, tapReader{Engine: e}
	for looked := time.Now(); ; {
		select {
		case <-exited:
			tap.drain()
			return
		case <-e.flush:
			tap.drain()
		case <-ticker.C:
			now := time.Now()
			if death, found := dog.look(now.Sub(looked)); found {
				e.condemn(death)
			}
			looked = now
			tap.drain()
		}
	}
}

// look reports whether the engine must be ended, and why.
func (w *watchdog) look(elapsed time.Duration) (Death, bool) {
	elapsed = min(elapsed, longestTick)
	box := w.link.Box
	for lane := range box.Lanes {
		call, patience := box.Lanes[lane].Current(), setUpPatience
		if call.Function() == wire.InConfigure {
			patience = configurePatience
		}
		if w.lane[lane].see(call, elapsed) >= patience && call.Function() != wire.Idle {
			return hung(call), true
		}
	}
	for thread := range box.Audio {
		call, patience := box.Audio[thread].Current(), runPatience
		switch {
		case call.Function() == wire.Idle || w.configures(call): // it may be waiting for its own lock
			w.audio[thread].age = 0
		case w.offline.Load():
			patience = offlinePatience
		case call.Function() != wire.InRun:
			patience = programPatience
		}
		if w.audio[thread].see(call, elapsed) >= patience {
			return hung(call), true
		}
	}
	silent := w.opened.Load() && !w.offline.Load() && w.pulse.see(w.pulses.Load(), elapsed) > pulsePatience
	return Death{What: "stopped answering"}, silent
}

// configures reports whether the running instance, or another of its group, is in configure.
func (w *watchdog) configures(running wire.Call) bool {
	for _, lane := range w.lane {
		if lane.value.Function() == wire.InConfigure && w.sameGroup(lane.value.Instance(), running.Instance()) {
			return true
		}
	}
	return false
}

func (e *Engine) sameGroup(a, b plan.ID) bool {
	e.lock.Lock()
	defer e.lock.Unlock()
	return e.groups[a] == e.groups[b]
}

func hung(call wire.Call) Death {
	return Death{Instance: call.Instance(), Function: call.Function(), What: "hung", Hung: true}
}
