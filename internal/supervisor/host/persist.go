package host

// The session file and the state file.

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

const (
	saveDelay      = 200 * time.Millisecond
	saveRetryDelay = time.Second
)

type keeper struct {
	changed chan struct{}
	// state is the difference of live from base, or nil if that must be worked out again.
	state   *session.State
	unsaved bool // as listeners last heard

	// writing is taken before the host's mu, and guards the rest.
	writing sync.Mutex
	store   *session.Store // nil if no state is kept
	written *session.State
}

// Close lets another daemon have the state file. Call it after Run.
func (h *Host) Close() {
	k := &h.keeper
	k.writing.Lock()
	defer k.writing.Unlock()
	if k.store != nil {
		k.store.Close()
		k.store = nil
	}
}

func (h *Host) openState() (*session.State, error) {
	if h.options.NoState || h.source.Path == "" && h.options.StatePath == "" {
		return nil, nil
	}
	store, err := session.OpenStore(h.source.Path, h.options.StatePath)
	if err != nil {
		return nil, err
	}
	h.keeper.store = store
	state, warning, err := store.Load()
	if warning != "" {
		slog.Warn(warning)
	}
	h.keeper.written = state
	return state, err
}

// touch notes that the live session has changed.
func (h *Host) touch() {
	h.keeper.state = nil
	select {
	case h.keeper.changed <- struct{}{}:
	default:
	}
}

func (h *Host) state() *session.State {
	k := &h.keeper
	if k.state == nil {
		k.state = session.Diff(h.base, h.live.Session)
	}
	return k.state
}

func (h *Host) autosave(ctx context.Context) {
	for delay := saveDelay; ; {
		if delay == saveDelay {
			select {
			case <-h.keeper.changed:
			case <-ctx.Done():
			}
		}
		select {
		case <-time.After(delay):
		case <-ctx.Done():
			return
		}
		err, trouble := h.saveState(), ""
		if delay = saveDelay; err != nil {
			delay, trouble = saveRetryDelay, err.Error()+"; trying again"
		}
		h.mu.Lock()
		h.complain(stateTrouble, trouble)
		h.mu.Unlock()
	}
}

func (h *Host) saveState() error {
	k := &h.keeper
	k.writing.Lock()
	defer k.writing.Unlock()
	h.mu.Lock()
	state := h.state()
	if unsaved := state.Unsaved(); unsaved != k.unsaved {
		k.unsaved = unsaved
		h.emitStatus()
	}
	h.mu.Unlock()
	if k.store == nil || state == k.written || state.Empty() && k.written.Empty() {
		return nil
	}
	if err := k.store.Save(state); err != nil {
		return fmt.Errorf("live changes are not being kept: %w", err)
	}
	k.written = state
	return nil
}

// Save implements control.Host.
func (h *Host) Save() error {
	if h.source.Path == "" {
		return conflict("there is no session file to save to; start dssihost with one, or keep the changes with --state FILE")
	}
	if err := h.save(); err != nil {
		return err
	}
	slog.Info("saved " + h.source.Path)
	_ = h.saveState() // autosave reports it, and an old state file does no harm
	return nil
}

func (h *Host) save() (err error) {
	defer h.lockForEdit()()
	h.sync()
	base, saved := h.base, h.live.Clone()
	var written *session.Session
	h.unlocked(func() {
		if err = session.Save(h.source.Path, base, saved, h.source.Label); err == nil {
			written, err = session.Load(h.source.Path, h.source.Label)
		}
	})
	if _, hasErrors := errors.AsType[session.Problems](err); hasErrors {
		return invalid(err)
	} else if err != nil {
		return err
	}
	saved.Scene = "" // no file holds it, so it stays a live change
	if err = h.rebase(written, session.Diff(saved, h.live.Session)); err == nil {
		h.converge()
	}
	return err
}

// Reload implements control.Host.
func (h *Host) Reload() error {
	if h.source.Path == "" {
		return conflict("there is no session file to reload")
	}
	h.edit.Lock()
	defer h.edit.Unlock()
	var base *session.Session
	err := h.source.Refresh()
	if err == nil {
		base, err = h.readBase()
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if err == nil {
		err = h.newlyMissing(base)
	}
	if err == nil {
		h.sync()
		h.forgiveLoadFailures()
		err = h.rebase(base, h.state())
	}
	if err != nil {
		h.complain(reloadTrouble, "the session file was not reloaded, and the rig plays on:\n"+err.Error())
		return invalid(err)
	}
	h.complain(reloadTrouble, "")
	h.converge()
	slog.Info("reloaded " + h.source.Path)
	return nil
}

// newlyMissing keeps a mistyped name from silencing a rig that plays. A plugin
// that the rig does without already is no reason to refuse.
func (h *Host) newlyMissing(base *session.Session) error {
	r := h.source.Resolve(base)
	r.Plugins = slices.DeleteFunc(r.Plugins, func(plugin *rig.Plugin) bool {
		return slices.ContainsFunc(h.live.Plugins, func(had *rig.Plugin) bool {
			return had.Entry == nil && had.Plugin.Plugin == plugin.Plugin.Plugin
		})
	})
	if missing := r.Missing(); len(missing) > 0 {
		return h.source.Locate(missing)
	}
	return nil
}

// forgiveLoadFailures gives a plugin another try, unless that is known to crash the engine.
func (h *Host) forgiveLoadFailures() {
	for _, s := range h.slots {
		if s.health.verdict == control.PluginMissing && s.health.restarts == 0 {
			s.health.verdict, s.replaced = "", true
		}
	}
}
