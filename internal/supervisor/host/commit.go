package host

// A new session becomes the live one at once, under the lock. The engine follows.

import (
	"log/slog"
	"maps"
	"slices"

	"dssihost/internal/control"
	"dssihost/internal/supervisor/compile"
	"dssihost/internal/supervisor/enginelife"
	"dssihost/internal/supervisor/rig"
	"dssihost/internal/supervisor/slots"
	"dssihost/session"
)

// committed is a change of structure on its way to the engine.
type committed struct {
	version enginelife.Version
	slots.Adoption
}

// await lets go of the lock until a change plays.
func (h *Host) await(c committed) {
	h.life.Await(c.version)
	h.slots.AwaitLoaded(c.Fresh...)
}

// findPlugins returns the session that build makes, and its plugins: those in
// fresh, then the live rig's. A name that is in neither may take a scan, so it
// lets go of the lock for that, and then builds again from how things stand.
func (h *Host) findPlugins(fresh rig.Found, build func() (*session.Session, error)) (*session.Session, rig.Found, error) {
	for {
		next, err := build()
		if err != nil {
			return nil, nil, err
		}
		found := rig.Found{}
		if h.live != nil {
			maps.Copy(found, h.live.Found)
		}
		maps.Copy(found, fresh)
		unknown := found.Unknown(next)
		if len(unknown) == 0 {
			return next, found, nil
		}
		h.lock.Unlocked(func() { maps.Copy(fresh, h.loader.FindAll(unknown)) })
	}
}

// commit leaves all as it was if the rig cannot be played, or vet refuses it: see slots.Set.Adopt.
func (h *Host) commit(live *rig.Rig, vet func(unfit session.Problems) error) (committed, error) {
	adoption, err := h.slots.Adopt(live, compile.Options{}, vet)
	if err != nil {
		return committed{}, err
	}
	before := h.live
	h.live = live
	if before != nil {
		h.transport.follow(before.Transport, live.Transport)
		h.noteSceneEdit(before)
	}
	for _, s := range adoption.Added {
		warnOfNew(s)
	}
	h.planner.SetRig(live, adoption.Layout)
	h.slots.WakeAll()
	h.arrivals.add(adoption)
	h.touch()
	h.board.Emit(control.Change{Kind: control.ChangeRig})
	return committed{h.life.Changed(), adoption}, nil
}

func warnOfNew(s *slots.Slot) {
	switch {
	case s.Entry == nil:
		slog.Warn("MISSING PLUGIN " + s.ID + " (the signal passes it by, and its settings are kept): " + s.Missing.Error())
	case s.Isolate && !slots.CanIsolate:
		slog.Warn(s.ID + ": isolate works on Linux only; the plugin runs in the engine")
	}
}

// change edits a copy of the live session, and commits it if that has brought
// no problem. It may let go of the lock, and call edit again on a new copy.
func (h *Host) change(fresh rig.Found, edit func(next *session.Session) error) (committed, error) {
	next, found, err := h.findPlugins(fresh, func() (*session.Session, error) {
		next := h.live.Clone()
		return next, edit(next)
	})
	if err != nil {
		return committed{}, err
	}
	next.AssignIDs(found.Label)
	problems := withoutLines(next.Check())
	switch {
	case len(next.Tracks) > session.MaxTracks || len(next.Mappings) > session.MaxMappings || len(next.Scenes) > session.MaxScenes:
		return committed{}, control.OverLimit("%w", problems)
	case len(problems) > 0:
		return committed{}, control.Invalid("%w", problems)
	}
	live := found.Resolve(next)
	c, err := h.commit(live, func(unfit session.Problems) error { return h.newProblems(live, unfit) })
	for _, s := range c.Removed {
		s.ForgetState()
	}
	return c, err
}

// editRig takes the lock, and returns once the change plays.
func (h *Host) editRig(edit func(next *session.Session) error) error {
	defer h.lock.Hold()()
	return h.play(h.change(rig.Found{}, edit))
}

// play awaits a change, unless that has failed.
func (h *Host) play(c committed, err error) error {
	if err == nil {
		h.await(c)
	}
	return err
}

// newProblems passes those that the live rig has already: they came with a state file, or a plugin's update.
func (h *Host) newProblems(next *rig.Rig, unfit session.Problems) error {
	problems := withoutLines(slices.Concat(next.Problems(), next.Missing(), unfit))
	if len(problems) > 0 {
		_, unfit = compile.Compile(h.live, compile.Options{})
		known := withoutLines(slices.Concat(h.live.Problems(), h.live.Missing(), unfit))
		problems = slices.DeleteFunc(problems, func(p session.Problem) bool { return slices.Contains(known, p) })
	}
	if len(problems) > 0 {
		return control.Invalid("%w", problems)
	}
	return nil
}

func withoutLines(problems session.Problems) session.Problems {
	for index := range problems {
		problems[index].Line = 0
	}
	return problems
}
