package host

import (
	"errors"
	"slices"

	"dssihost/internal/control"
	"dssihost/internal/supervisor/compile"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

func (h *Host) editRig(edit func(next *session.Session) error) error {
	defer h.lockForEdit()()
	return h.change(edit, nil)
}

// change edits a copy of the live session, and plays it if that has brought no
// problem. committed, if set, runs before the engine follows.
func (h *Host) change(edit func(next *session.Session) error, committed func()) error {
	next := h.live.Clone()
	if err := edit(next); err != nil {
		return err
	}
	next.AssignIDs(h.source.Label)
	if err := h.vet(next); err != nil {
		return err
	}
	if err := h.commit(next); err != nil {
		return err
	}
	if committed != nil {
		committed()
	}
	h.converge()
	return nil
}

// vet passes the problems that the live rig has already: they came with a state file, or a plugin's update.
func (h *Host) vet(next *session.Session) error {
	if len(next.Tracks) > session.MaxTracks || len(next.Mappings) > session.MaxMappings || len(next.Scenes) > session.MaxScenes {
		return refusal{control.ErrLimit, withoutLines(next.Check())}
	}
	if problems := next.Check(); len(problems) > 0 {
		return invalid(withoutLines(problems))
	}
	all := func(r *rig.Rig) session.Problems {
		_, unfit := compile.Compile(r, compile.Options{})
		return withoutLines(slices.Concat(r.Problems(), r.Missing(), unfit))
	}
	problems := all(h.source.Resolve(next))
	if len(problems) > 0 {
		known := all(h.live)
		problems = slices.DeleteFunc(problems, func(p session.Problem) bool { return slices.Contains(known, p) })
	}
	if len(problems) > 0 {
		return invalid(problems)
	}
	return nil
}

func withoutLines(problems session.Problems) session.Problems {
	for index := range problems {
		problems[index].Line = 0
	}
	return problems
}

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
		return nil, notFound(h.live.NoTrack(name))
	case &next.Master:
		return nil, invalidf("the master cannot be moved, routed or removed")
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
		return session.Plugin{}, notFound(h.live.NoPlugin(id))
	}
	plugin := *found
	track.Plugins = slices.DeleteFunc(track.Plugins, func(other session.Plugin) bool { return other.ID == plugin.ID })
	return plugin, nil
}

func (h *Host) putPlugin(next *session.Session, name string, plugin session.Plugin, index int) error {
	track := next.Track(name)
	if track == nil {
		return notFound(h.live.NoTrack(name))
	}
	track.Plugins = insertAt(track.Plugins, index, plugin)
	return nil
}

// prune drops what refers to something that an edit has removed.
func (h *Host) prune(next *session.Session) {
	next.Prune()
	pruned := h.source.Resolve(next)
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
				return invalid(h.live.NoTrack(feed.To))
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
	if err := h.source.Find(plugin.Plugin).Err; err != nil { // it may scan a library, so before the locks
		return "", notFound(err)
	}
	defer h.lockForEdit()()
	before := h.live
	if len(before.Plugins) >= session.MaxPlugins {
		return "", overLimit("a rig has at most %d plugins", session.MaxPlugins)
	}
	if err := h.change(func(next *session.Session) error { return h.putPlugin(next, track, plugin, index) }, nil); err != nil {
		return "", err
	}
	added := h.slots[h.live.Plugins[slices.IndexFunc(h.live.Plugins, func(p *rig.Plugin) bool { return before.Plugin(p.ID) == nil })].ID]
	if !added.out() {
		return added.ID, nil
	}
	_, reason := added.state()
	return "", errors.Join(invalidf("%s: %s", added.title(), reason), h.change(h.removal(added.ID), nil))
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
	if isolate && !canIsolate {
		return conflict("isolate works on Linux only")
	}
	return h.editRig(func(next *session.Session) error {
		s, err := h.findSlot(id)
		if err == nil {
			_, plugin := next.Plugin(id)
			plugin.Isolate, s.health.isolated = isolate, false
		}
		return err
	})
}

// Restart implements control.Editor. It also finds a plugin that has been installed since.
func (h *Host) Restart(id string) error {
	if err := h.source.Refresh(); err != nil {
		return err
	}
	defer h.lockForEdit()()
	s, err := h.findSlot(id)
	if err != nil {
		return err
	}
	h.sync()
	*s.health = health{restarts: s.health.restarts, isolated: s.health.isolated}
	s.replaced = true
	if err := h.commit(h.live.Clone()); err != nil {
		return err
	}
	h.converge()
	if s = h.slots[s.ID]; s.out() {
		_, reason := s.state()
		return conflict("%s: %s", s.title(), reason)
	}
	return nil
}
