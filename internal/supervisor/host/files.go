package host

// The session file, and the live changes to it.

import (
	"errors"
	"log/slog"
	"maps"
	"slices"

	"dssihost/internal/control"
	"dssihost/internal/supervisor/compile"
	"dssihost/internal/supervisor/notices"
	"dssihost/internal/supervisor/rig"
	"dssihost/internal/supervisor/snapshots"
	"dssihost/session"
)

// open makes the session file, with the changes that are remembered, the live rig.
func (h *Host) open() error {
	base, err := compile.ReadPlayable(h.loader)
	if err != nil {
		return err
	}
	var state *session.State
	var places snapshots.Places
	if !h.options.NoState && (h.loader.Path != "" || h.options.StatePath != "") {
		if state, err = h.saver.Open(h.loader.Path, h.options.StatePath); err != nil {
			return err
		}
		places.StateFile = h.saver.Path()
		if h.options.StatePath == "" {
			places.Session = h.loader.Path
		}
	}
	h.slots.States, err = snapshots.Open(places, func(problem string) { h.board.SetProblem(notices.PluginStates, problem) })
	if err != nil {
		return err
	}
	h.slots.States.BeforeWrite = func() { _ = h.saver.Save() } // it reports a failure by itself
	defer h.lock.Hold()()
	_, err = h.rebase(base.Session, rig.Found{}, func() *session.State { return state })
	return err
}

// rebase makes base, with some changes, the live rig. It may let go of the lock, and then ask for them again.
func (h *Host) rebase(base *session.Session, fresh rig.Found, changes func() *session.State) (committed, error) {
	var overruled []string
	next, found, _ := h.findPlugins(fresh, func() (next *session.Session, _ error) {
		next, overruled = changes().Apply(base)
		return next, nil
	})
	c, err := h.commit(found.Resolve(next), nil)
	if err != nil {
		return c, rig.ChangesDoNotFit(err)
	}
	h.base = base
	h.slots.ResumeStates(c.Added)
	h.live.LogUnusedChanges(overruled)
	return c, nil
}

// touch notes that the live session has changed.
func (h *Host) touch() {
	h.state = nil
	h.saver.Touch()
}

// changes returns how the live session differs from its file.
func (h *Host) changes() *session.State {
	if h.state == nil {
		h.state = session.Diff(h.base, h.live.Session)
	}
	return h.state
}

// withFile waits for its turn with the session file, and leaves it to the next before the change is awaited.
func (h *Host) withFile(use func() (committed, error)) (committed, error) {
	h.lock.WaitUntil(func() bool { return !h.usingFile })
	h.usingFile = true
	c, err := use()
	h.usingFile = false
	h.lock.Notify()
	return c, err
}

// Save implements control.Host.
func (h *Host) Save() error {
	if h.loader.Path == "" {
		return control.Conflict("there is no session file to save to; start dssihost with one, or keep the changes with --state FILE")
	}
	h.lock.Lock()
	err := h.play(h.withFile(h.save))
	h.lock.Unlock()
	if err != nil {
		return err
	}
	slog.Info("saved " + h.loader.Path)
	_ = h.saver.Save() // it reports that by itself, and an old state file does no harm
	return nil
}

func (h *Host) save() (c committed, err error) {
	h.life.Sync()
	base, saved, known := h.base, h.live.Clone(), h.live.Found
	label := func(ref string) string {
		if _, live := known[ref]; live {
			return known.Label(ref)
		}
		return h.loader.Label(ref)
	}
	reader := session.Reader{Label: label, Port: h.loader.Port}
	var written *session.Session
	h.lock.Unlocked(func() {
		if err = reader.Save(h.loader.Path, base, saved); err == nil {
			written, err = reader.Load(h.loader.Path)
		}
	})
	if _, hasErrors := errors.AsType[session.Problems](err); hasErrors {
		return c, control.Invalid("%w", err)
	} else if err != nil {
		return c, err
	}
	saved.Scene = "" // no file holds it, so it stays a live change
	return h.rebase(written, rig.Found{}, func() *session.State { return session.Diff(saved, h.live.Session) })
}

// Reload implements control.Host.
func (h *Host) Reload() error {
	if h.loader.Path == "" {
		return control.Conflict("there is no session file to reload")
	}
	defer h.lock.Hold()()
	c, err := h.withFile(h.reload)
	if err != nil {
		h.board.SetProblem(notices.Reload, "the session file was not reloaded, and the rig plays on:\n"+err.Error())
		return control.Invalid("%w", err)
	}
	h.board.SetProblem(notices.Reload, "")
	h.await(c)
	slog.Info("reloaded " + h.loader.Path)
	return nil
}

func (h *Host) reload() (c committed, err error) {
	var base *rig.Rig
	var fresh rig.Found
	inUse := slices.Collect(maps.Keys(h.live.Found))
	h.lock.Unlocked(func() {
		if err = h.loader.Refresh(); err == nil {
			base, err = compile.ReadPlayable(h.loader)
		}
		if err == nil {
			fresh = h.loader.FindAll(slices.AppendSeq(inUse, maps.Keys(base.Found)))
		}
	})
	if err == nil {
		err = h.newlyMissing(base)
	}
	if err != nil {
		return c, err
	}
	h.life.Sync()
	h.slots.RetryFailedLoads()
	return h.rebase(base.Session, fresh, h.changes)
}

// newlyMissing keeps a mistyped name from silencing a rig that plays. A plugin
// that the rig does without already is no reason to refuse.
func (h *Host) newlyMissing(base *rig.Rig) error {
	base.Plugins = slices.DeleteFunc(base.Plugins, func(p *rig.Plugin) bool {
		had, inUse := h.live.Found[p.Plugin.Plugin]
		return inUse && had.Entry == nil
	})
	if missing := base.Missing(); len(missing) > 0 {
		return h.loader.Locate(missing)
	}
	return nil
}
