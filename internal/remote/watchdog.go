package remote

import (
	"time"

	"dssihost/internal/wire"
)

// The watchdog counts its own ticks and reads no clock, so that a machine
// that was suspended is not taken for a plugin that hangs.
const tick = 25 * time.Millisecond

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

func (s *stopwatch[T]) see(value T) time.Duration {
	if s.age += tick; value != s.value {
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
	for {
		select {
		case <-exited:
			tap.drain()
			return
		case <-e.flush:
			tap.drain()
		case <-ticker.C:
			dog.look()
			tap.drain()
		}
	}
}

func (w *watchdog) look() {
	box, configuring := w.link.Box, false
	for lane := range box.Lanes {
		call, patience := box.Lanes[lane].Current(), setUpPatience
		if call.Function() == wire.InConfigure {
			configuring, patience = true, configurePatience
		}
		w.judge(call, w.lane[lane].see(call), patience)
	}
	for thread := range box.Audio {
		call, patience := box.Audio[thread].Current(), runPatience
		switch {
		case configuring && w.configures(call): // it may be waiting for its own lock
			w.audio[thread].age = 0
		case w.offline.Load():
			patience = offlinePatience
		case call.Function() != wire.InRun:
			patience = programPatience
		}
		w.judge(call, w.audio[thread].see(call), patience)
	}
	if w.opened.Load() && !w.offline.Load() && w.pulse.see(w.pulses.Load()) > pulsePatience {
		w.condemn(Death{What: "stopped answering"})
	}
}

func (w *watchdog) configures(running wire.Call) bool {
	for _, lane := range w.lane {
		if lane.value.Function() == wire.InConfigure && lane.value.Instance() == running.Instance() {
			return true
		}
	}
	return false
}

func (w *watchdog) judge(call wire.Call, age, patience time.Duration) {
	if call.Function() != wire.Idle && age >= patience {
		w.condemn(Death{Instance: call.Instance(), Function: call.Function(), What: "hung"})
	}
}
