package host

// A new session becomes the live one at once, under mu. Slots that can go on
// are handed their differences; the engine follows in converge.

import (
	"log/slog"
	"slices"

	"dssihost/internal/control"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/compile"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// commit leaves all as it was if the session cannot be played.
func (h *Host) commit(next *session.Session) error {
	live := h.source.Resolve(next)
	past := h.match(live)
	layout, problems := compile.Compile(live, h.compileOptions(live, past))
	if layout == nil {
		return invalid(problems)
	}
	shapes := map[string]compile.Slot{}
	for _, shape := range layout.Slots {
		shapes[shape.ID] = shape
	}
	old, before, globals := h.slots, h.live, globalSettings(live)
	h.live, h.layout, h.slots = live, layout, map[string]*slot{}
	for _, plugin := range live.Plugins {
		s, shape := past[plugin], shapes[plugin.ID]
		inherited := globals[libraryOf(plugin)]
		if s != nil && s.canBecome(plugin, shape, inherited) {
			h.slots[plugin.ID] = s
			h.rebind(s, plugin, inherited)
			continue
		}
		record := new(health)
		if s != nil {
			*record = *s.health
		} else {
			h.warnOfNew(plugin)
		}
		s = h.newSlot(plugin, shape, record)
		s.inherited, h.slots[plugin.ID] = inherited, s
	}
	for _, s := range old {
		if !h.current(s) {
			h.retiring = append(h.retiring, s)
		}
	}
	if before != nil {
		h.followTransport(before.Transport)
		h.noteSceneEdit(before)
	}
	h.touch()
	h.emit(control.Change{Kind: control.ChangeRig})
	return nil
}

func (h *Host) compileOptions(live *rig.Rig, past map[*rig.Plugin]*slot) compile.Options {
	if h.offline != nil {
		return compile.Options{Offline: true, Stages: compile.Batchable(live), Stems: h.offline.withStems}
	}
	return compile.Options{Isolated: func(plugin *rig.Plugin) bool { return h.wantsIsolation(plugin, past[plugin]) }}
}

func (h *Host) warnOfNew(plugin *rig.Plugin) {
	switch {
	case h.offline != nil:
	case plugin.Entry == nil:
		slog.Warn("MISSING PLUGIN " + plugin.ID + " (the signal passes it by, and its settings are kept): " + plugin.Missing.Error())
	case plugin.Isolate && !canIsolate:
		slog.Warn(plugin.ID + ": isolate works on Linux only; the plugin runs in the engine")
	}
}

// libraryOf is the same for all instances of a plugin, however they name it.
func libraryOf(plugin *rig.Plugin) compile.Group {
	if plugin.Entry == nil {
		return compile.Group{Label: plugin.Plugin.Plugin}
	}
	return compile.Group{Path: plugin.Entry.Path, Label: plugin.Entry.Label}
}

// match finds the slot that each plugin has had so far. A default id shifts
// when another of its kind comes or goes, so equal settings on the same track count first.
func (h *Host) match(live *rig.Rig) map[*rig.Plugin]*slot {
	past, taken := map[*rig.Plugin]*slot{}, map[*slot]bool{}
	pair := func(plugin *rig.Plugin, s *slot, same bool) {
		if s != nil && past[plugin] == nil && !taken[s] && libraryOf(s.Plugin) == libraryOf(plugin) && (!same || s.looksLike(plugin)) {
			past[plugin], taken[s] = s, true
		}
	}
	for _, plugin := range live.Plugins {
		pair(plugin, h.slots[plugin.ID], plugin.DefaultID)
	}
	for _, plugin := range live.Plugins {
		if h.live == nil || past[plugin] != nil || h.live.Track(plugin.Track.Name) == nil {
			continue
		}
		for _, spec := range h.live.Track(plugin.Track.Name).Plugins {
			if spec.DefaultID {
				pair(plugin, h.slots[spec.ID], true)
			}
		}
	}
	for _, plugin := range live.Plugins {
		pair(plugin, h.slots[plugin.ID], false)
	}
	return past
}

func (s *slot) looksLike(plugin *rig.Plugin) bool {
	return s.Track.Name == plugin.Track.Name && sameProgram(s.Program, plugin.Program) && slices.Equal(s.Configure, plugin.Configure) &&
		slices.EqualFunc(s.Controls, plugin.Controls, func(a, b session.Control) bool { return a.Port == b.Port && a.Value == b.Value })
}

func sameProgram(a, b *session.Program) bool {
	return a == b || a != nil && b != nil && a.Bank == b.Bank && a.Number == b.Number && a.Name == b.Name
}

// canBecome is false where only a new instance will do. No call makes a plugin forget a configure key.
func (s *slot) canBecome(plugin *rig.Plugin, shape compile.Slot, inherited []session.Setting) bool {
	if s.replaced || s.Entry != nil && !slices.Equal(s.Entry.Ports, plugin.Entry.Ports) {
		return false
	}
	return s.shape.Copies == shape.Copies && s.shape.Isolated == shape.Isolated &&
		!slices.ContainsFunc(s.settings(), func(had session.Setting) bool {
			return indexOfKey(plugin.Configure, had.Key) < 0 && indexOfKey(inherited, had.Key) < 0
		})
}

func globalSettings(live *rig.Rig) map[compile.Group][]session.Setting {
	globals := map[compile.Group][]session.Setting{}
	for _, plugin := range live.Plugins {
		for _, setting := range plugin.Configure {
			if library := libraryOf(plugin); isGlobal(setting.Key) && indexOfKey(globals[library], setting.Key) < 0 {
				globals[library] = append(globals[library], setting)
			}
		}
	}
	return globals
}

// rebind gives a slot its new place in the session, and the plugin what differs there.
func (h *Host) rebind(s *slot, plugin *rig.Plugin, inherited []session.Setting) {
	old, oldSettings, oldPins := s.Plugin, s.settings(), slices.Clone(s.pins)
	s.Plugin, s.inherited = plugin, inherited
	if plugin.Entry == nil {
		return
	}
	if old.Track.Name != plugin.Track.Name {
		h.sendToCopies(s, wire.Command{Op: wire.OpRelease}) // its note-offs will go to another track
	}
	for _, setting := range s.settings() {
		if !slices.Contains(oldSettings, setting) && plugin.Entry.Configurable {
			h.pushConfigure(s, op{setting: setting})
			h.emit(control.Change{Kind: control.ChangeConfigure, Plugin: s.ID, Key: setting.Key, Text: setting.Value})
		}
	}
	had, _ := s.resolve(old.Program)
	wanted, known := s.resolve(plugin.Program)
	switched := !sameProgram(old.Program, plugin.Program) && (!known || had != wanted)
	s.findPins()
	for _, port := range oldPins {
		if s.isControl(port) && !slices.Contains(s.pins, port) {
			h.moveControl(s, port, s.ports[port].baseline, false)
		}
	}
	if switched {
		h.pushProgram(s, 0)
	}
	for index, port := range s.pins {
		if s.isControl(port) {
			h.moveControl(s, port, s.Controls[index].Value, switched)
		}
	}
}

func (h *Host) moveControl(s *slot, port int, value float32, always bool) {
	if always || s.ports[port].value != value {
		s.ports[port].value = value
		h.pushControl(s, port)
		h.emitControl(s, port, 0, false)
	}
}
