package host

// Bringing a running engine to the live rig without a click: what is new
// loads, what has gone fades out, the plan is swapped, and what is new fades in.
// All of it runs under edit and mu.

import (
	"errors"
	"slices"
	"time"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/rig"
)

// fadeTime outlasts the engine's ramp.
const fadeTime = 12 * time.Millisecond

func (h *Host) converge() {
	defer h.retire()
	if h.engine != nil && h.wantedSettings() != h.settings {
		h.reopen("the audio settings have changed")
	}
	engine := h.engine
	if engine == nil {
		return
	}
	h.loadAll()
	if h.engine != engine {
		return
	}
	next := h.stage(true)
	h.fadeOut(next)
	err := h.setPorts(engine, next.widened(h.installed.ports))
	if !needsReopen(err) {
		h.unlocked(func() { _ = engine.Install(&next.plan) }) // the next engine gets a plan of its own
	}
	h.settle(next)
	if err == nil {
		err = h.setPorts(engine, next.ports)
	}
	switch {
	case h.engine != engine:
	case needsReopen(err):
		h.reopen("the rig needs other channels")
	case err != nil:
		h.complain(portsTrouble, "cannot change the audio ports: "+err.Error())
	default:
		h.complain(portsTrouble, "")
		h.applyRules()
	}
}

func needsReopen(err error) bool {
	failure, ok := errors.AsType[engineproc.Failure](err)
	return ok && failure.Kind == wire.Reopen
}

// loadAll returns once every slot that is new plays, or cannot.
func (h *Host) loadAll() {
	var fresh []*slot
	for _, plugin := range h.live.Plugins {
		if s := h.slots[plugin.ID]; s.Entry != nil && !h.plays(s) {
			if h.wake(s); !h.installed.holds(s) {
				fresh = append(fresh, s)
			}
		}
	}
	h.awaitLoaded(fresh...)
}

func (h *Host) fadeOut(next *staged) {
	fading := false
	for key, s := range h.installed.strips {
		if next.strips[key] == nil {
			h.turn(s, plan.Absent, 1)
			fading = true
		}
	}
	if fading {
		h.sync()
		h.unlocked(func() { time.Sleep(fadeTime) })
		h.sync()
	}
}

// retire lets go of the slots that no plan holds any more.
func (h *Host) retire() {
	for _, s := range h.retiring {
		s.retired = true
		h.wake(s)
	}
	h.retiring = nil
}

// replanSoon is for a plan that is out of date though the rig is the same.
func (h *Host) replanSoon() {
	if h.replanning || h.offline != nil {
		return
	}
	h.replanning = true
	go func() {
		defer h.lockForEdit()()
		h.replanning = false
		h.converge()
	}()
}

func (h *Host) lockForEdit() (unlock func()) {
	h.edit.Lock()
	h.mu.Lock()
	return func() {
		h.mu.Unlock()
		h.edit.Unlock()
	}
}

func (h *Host) scenesNamePrograms(id string) bool {
	for index := range h.live.Scenes {
		if slices.ContainsFunc(h.live.Settings(&h.live.Scenes[index]), func(setting rig.Setting) bool {
			return setting.Program != nil && setting.Program.Name != "" && setting.Target.Strip.Name == id
		}) {
			return true
		}
	}
	return false
}
