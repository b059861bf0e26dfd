package host

// The commands that change tracks and plugins.

import (
	"errors"
	"slices"

	"dssihost/internal/control"
	"dssihost/internal/supervisor/rig"
	"dssihost/internal/supervisor/slots"
	"dssihost/session"
)

func insertAt[T any](list []T, index int, item T) []T {
	if index < 0 || index > len(list) {
		index = len(list)
	}
	return slices.Insert(list, index, item)
}

// findOwnTrack finds a track that is not the master.
func (h *Host) findOwnTrack(next *session.Session, name string) (*session.Track, error) {
	switch track := next.Track(name); track {
	case nil:
		return nil, control.NotFound("%w", h.live.NoTrack(name))
	case &next.Master:
		return nil, control.Invalid("the master cannot be moved, routed or removed")
	default:
		return track, nil
	}
}

func (h *Host) takeTrack(next *session.Session, name string) (session.Track, error) {
	found, err := h.findOwnTrack(next, name)
	if err != nil {
		return session.Track{}, err
	}
	track := *found
	next.Tracks = slices.DeleteFunc(next.Tracks, func(other session.Track) bool { return other.Name == track.Name })
	return track, nil
}

func (h *Host) takePlugin(next *session.Session, id string) (session.Plugin, error) {
	track, found := next.Plugin(id)
	if found == nil {
		return session.Plugin{}, control.NotFound("%w", h.live.NoPlugin(id))
	}
	plugin := *found
	track.Plugins = slices.DeleteFunc(track.Plugins, func(other session.Plugin) bool { return other.ID == plugin.ID })
	return plugin, nil
}

func (h *Host) putPlugin(next *session.Session, name string, plugin session.Plugin, index int) error {
	track := next.Track(name)
	if track == nil {
		return control.NotFound("%w", h.live.NoTrack(name))
	}
	track.Plugins = insertAt(track.Plugins, index, plugin)
	return nil
}

// prune drops what refers to something that an edit has removed.
func (h *Host) prune(next *session.Session) {
	next.Prune()
	pruned := h.live.Found.Resolve(next)
	next.Mappings = slices.DeleteFunc(next.Mappings, func(m session.Mapping) bool {
		_, was := h.live.Target(m.To)
		_, is := pruned.Target(m.To)
		return is != nil && !errors.Is(is, rig.ErrUnknownPorts) && (was == nil || errors.Is(was, rig.ErrUnknownPorts))
	})
}

// respell gives a track's routes the spelling of the tracks that they name.
func respell(next *session.Session, track *session.Track) {
	if to := next.Track(track.To); to != nil {
		track.To = to.Name
	}
	track.Sends = slices.Clone(track.Sends)
	for index, send := range track.Sends {
		if to := next.Track(send.To); to != nil {
			track.Sends[index].To = to.Name
		}
	}
}

// AddTrack implements control.Editor.
func (h *Host) AddTrack(track session.Track, index int) error {
	return h.editRig(func(next *session.Session) error {
		respell(next, &track)
		next.Tracks = insertAt(next.Tracks, index, track)
		return nil
	})
}

// MoveTrack implements control.Editor.
func (h *Host) MoveTrack(name string, index int) error {
	return h.editRig(func(next *session.Session) error {
		track, err := h.takeTrack(next, name)
		next.Tracks = insertAt(next.Tracks, index, track)
		return err
	})
}

// RemoveTrack implements control.Editor.
func (h *Host) RemoveTrack(name string) error {
	return h.editRig(func(next *session.Session) error {
		_, err := h.takeTrack(next, name)
		h.prune(next)
		return err
	})
}

// RouteTrack implements control.Editor.
func (h *Host) RouteTrack(name string, route control.Route) error {
	return h.editRig(func(next *session.Session) error {
		track, err := h.findOwnTrack(next, name)
		if err != nil {
			return err
		}
		replace(&track.To, route.To)
		replace(&track.Input, route.Input)
		replace(&track.Sends, route.Sends)
		replace(&track.MIDI, route.MIDI)
		respell(next, track)
		for _, feed := range append([]session.Send{{To: track.To}}, track.Sends...) {
			if feed.To != session.DirectName && next.Track(feed.To) == nil { // prune would hide it
				return control.Invalid("%w", h.live.NoTrack(feed.To))
			}
		}
		h.prune(next)
		return nil
	})
}

func replace[T any](field, with *T) {
	if with != nil {
		*field = *with
	}
}

// AddPlugin implements control.Editor.
func (h *Host) AddPlugin(track string, plugin session.Plugin, index int) (id string, err error) {
	fresh := h.loader.FindAll([]string{plugin.Plugin})
	if err := fresh[plugin.Plugin].Err; err != nil {
		return "", control.NotFound("%w", err)
	}
	defer h.lock.Hold()()
	before := h.live
	if len(before.Plugins) >= session.MaxPlugins {
		return "", control.OverLimit("a rig has at most %d plugins", session.MaxPlugins)
	}
	c, err := h.change(fresh, func(next *session.Session) error { return h.putPlugin(next, track, plugin, index) })
	if err != nil {
		return "", err
	}
	added := c.Fresh[slices.IndexFunc(c.Fresh, func(s *slots.Slot) bool { return before.Plugin(s.ID) == nil })]
	h.await(c)
	if !added.Out() || !added.Current() {
		return added.ID, nil
	}
	_, reason := added.State()
	return "", errors.Join(control.Invalid("%s: %s", added.Title(), reason), h.play(h.change(rig.Found{}, h.removal(added.ID))))
}

// MovePlugin implements control.Editor.
func (h *Host) MovePlugin(id, track string, index int) error {
	return h.editRig(func(next *session.Session) error {
		plugin, err := h.takePlugin(next, id)
		if err != nil {
			return err
		}
		return h.putPlugin(next, track, plugin, index)
	})
}

// RemovePlugin implements control.Editor.
func (h *Host) RemovePlugin(id string) error { return h.editRig(h.removal(id)) }

func (h *Host) removal(id string) func(*session.Session) error {
	return func(next *session.Session) error {
		_, err := h.takePlugin(next, id)
		h.prune(next)
		return err
	}
}

// Isolate implements control.Editor.
func (h *Host) Isolate(id string, isolate bool) error {
	if isolate && !slots.CanIsolate {
		return control.Conflict("isolate works on Linux only")
	}
	return h.editRig(func(next *session.Session) error {
		s, err := h.findSlot(id)
		if err == nil {
			_, plugin := next.Plugin(id)
			plugin.Isolate = isolate
			s.ForgetIsolation()
		}
		return err
	})
}

// RemoveKey implements control.Editor.
func (h *Host) RemoveKey(id, key string) error {
	return h.editRig(func(next *session.Session) error {
		s, err := h.findSlot(id)
		if err != nil {
			return err
		}
		return s.RemoveKey(next, key)
	})
}

// Restart implements control.Editor. It also finds the plugin if that has been
// installed since. No other is looked for again, since that could take long.
func (h *Host) Restart(id string) (err error) {
	defer h.lock.Hold()()
	s, err := h.findSlot(id)
	if err != nil {
		return err
	}
	var fresh rig.Found
	ref := s.Plugin.Plugin.Plugin
	h.lock.Unlocked(func() {
		if err = h.loader.Refresh(); err == nil {
			fresh = h.loader.FindAll([]string{ref})
		}
	})
	if err != nil {
		return err
	}
	h.life.Sync()
	if s, err = h.findSlot(id); err != nil {
		return err
	}
	s.Restart()
	next, found, _ := h.findPlugins(fresh, func() (*session.Session, error) { return h.live.Clone(), nil })
	c, err := h.commit(found.Resolve(next), nil)
	if err != nil {
		return err
	}
	s = h.slots.Get(s.ID)
	h.await(c)
	if s.Out() {
		_, reason := s.State()
		return control.Conflict("%s: %s", s.Title(), reason)
	}
	return nil
}
