package engineproc

import (
	"time"

	"dssihost/internal/protocol/wire"
)

const (
	tick = 25 * time.Millisecond
	// longestTick is the most that one look counts for, so that a machine that
	// was suspended is not taken for a plugin that hangs.
	longestTick = runTimeout / 2
)

// How long a call may take.
const (
	runTimeout       = 700 * time.Millisecond
	programTimeout   = 5 * time.Second
	offlineTimeout   = 20 * time.Second
	setUpTimeout     = 30 * time.Second
	configureTimeout = 5 * time.Minute
	heartbeatTimeout = 3 * time.Second
)

// stopwatch times how long a value stays the same.
type stopwatch[T comparable] struct {
	value T
	age   time.Duration
}

func (s *stopwatch[T]) see(value T, elapsed time.Duration) time.Duration {
	s.age += elapsed
	if value != s.value {
		*s = stopwatch[T]{value: value}
	}
	return s.age
}

// watchdog reads shared memory alone, so nothing else in the supervisor can hold it up or mislead it.
type watchdog struct {
	*process
	audio     [wire.MaxThreads]stopwatch[wire.Call]
	lane      [wire.Lanes]stopwatch[wire.Call]
	heartbeat stopwatch[uint64]
}

func (p *process) watch(exited <-chan struct{}) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	dog := watchdog{process: p}
	for looked := time.Now(); ; {
		select {
		case <-exited:
			return
		case <-ticker.C:
		}
		now := time.Now()
		if death, found := dog.look(now.Sub(looked)); found {
			p.killFor(death)
		}
		looked = now
	}
}

// look reports whether the engine must be ended, and why.
func (w *watchdog) look(elapsed time.Duration) (Death, bool) {
	elapsed = min(elapsed, longestTick)
	box := w.link.Box
	for lane := range box.Lanes {
		call, timeout := box.Lanes[lane].Current(), setUpTimeout
		if loadsSound(call) {
			timeout = configureTimeout
		}
		if w.lane[lane].see(call, elapsed) >= timeout && call.Function() != wire.Idle {
			return hung(call), true
		}
	}
	for thread := range box.Audio {
		call, timeout := box.Audio[thread].Current(), runTimeout
		switch {
		case call.Function() == wire.Idle || w.configures(call): // it may be waiting for its own lock
			w.audio[thread].age = 0
		case loadsSound(call):
			timeout = configureTimeout
		case w.offline.Load():
			timeout = offlineTimeout
		case call.Function() != wire.InRun:
			timeout = programTimeout
		}
		if w.audio[thread].see(call, elapsed) >= timeout {
			return hung(call), true
		}
	}
	if w.reporting.Load() { // it may be waiting for us
		elapsed = 0
	}
	silent := w.opened.Load() && !w.offline.Load() && w.heartbeat.see(box.Heartbeat.Load(), elapsed) > heartbeatTimeout
	return Death{What: "stopped answering"}, silent
}

func loadsSound(call wire.Call) bool {
	return call.Function() == wire.InConfigure || call.Function() == wire.InRestore
}

// configures reports whether the running instance, or another of its group, is loading a sound.
func (w *watchdog) configures(running wire.Call) bool {
	for _, lane := range w.lane {
		if loadsSound(lane.value) && w.lanes.instance(lane.value.Instance()).group == w.lanes.instance(running.Instance()).group {
			return true
		}
	}
	return false
}

func hung(call wire.Call) Death {
	return Death{Instance: call.Instance(), Function: call.Function(), What: "hung", Hung: true}
}
