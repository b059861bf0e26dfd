package host

import (
	"slices"
	"strings"
	"sync"

	"dssihost/internal/control"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/compile"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// slot is one plugin of the rig, with one instance for each copy. It outlives
// engines, and edits that leave its shape alone. The host's mu guards it.
type slot struct {
	*rig.Plugin
	shape     compile.Slot
	instances []plan.ID
	group     *group
	health    *health

	ports []port
	// pins holds the port of each of Controls, or plan.None. A control that is
	// not pinned there has the value that the program gave it.
	pins []int
	// inherited are the GLOBAL: keys that other instances of the plugin have.
	inherited []session.Setting
	programs  []plugin.Program
	listed    bool          // programs is known
	program   *wire.Program // the one that the engine was last told
	selection tracker
	message   string

	loaded *loaded
	// runner is its process of isolation, from the moment that it starts to load there.
	runner  engineproc.Engine
	queue   []op
	barrier int // how many programs and configure keys have been queued
	// configuring is what the plugin has been given, until it has answered.
	configuring                    *session.Setting
	working, reset, renew, retired bool
	// replaced asks the next commit for a new slot.
	replaced bool
	// spilled is set when MIDI did not fit in the queue, so that notes may hang.
	spilled bool

	latency       int
	load, seconds float64
}

type port struct {
	key string // for a control
	// baseline is a control input's value when it is not pinned.
	value, baseline float32
	tracker
	queuedAfter int // the slot's barrier when it was last queued
}

// tracker tells whether a report about a value is older than the supervisor's own last word.
type tracker struct {
	sent   uint32
	queued int
}

func (t *tracker) accepts(serial uint32) bool { return t.queued == 0 && int32(serial-t.sent) >= 0 }

// group is an instance group: its plugin takes one call at a time.
type group struct {
	key   compile.Group
	id    plan.ID
	slots int
	// calls is taken before the host's mu, and guards isolation.
	calls     sync.Mutex
	isolation *isolation
}

func (h *Host) newSlot(plugin *rig.Plugin, shape compile.Slot, past *health) *slot {
	s := &slot{Plugin: plugin, shape: shape, health: past}
	if plugin.Entry == nil {
		return s
	}
	s.ports = make([]port, len(plugin.Entry.Ports))
	for number, described := range plugin.Entry.Ports {
		if p := &s.ports[number]; described.Kind == 0 {
			p.key = plugin.Entry.PortKey(number)
		}
		if s.isControl(number) {
			s.ports[number].baseline = described.Default(h.rate())
			s.ports[number].value = s.ports[number].baseline
		}
	}
	s.findPins()
	for index, number := range s.pins {
		if number != plan.None {
			s.ports[number].value = s.Controls[index].Value
		}
	}
	for range shape.Copies {
		id := h.ids.instances.take()
		s.instances, h.instances[id] = append(s.instances, id), s
	}
	s.group = h.joinGroup(shape)
	return s
}

// joinGroup keeps an isolated group apart from the same plugin's group in the engine, which it may be replacing.
func (h *Host) joinGroup(shape compile.Slot) *group {
	key := shape.Group
	if shape.Isolated {
		key.Path += "\x00isolated"
	}
	g := h.groups[key]
	if g == nil {
		g = &group{key: key, id: h.ids.groups.take()}
	}
	if g.slots++; shape.Group != (compile.Group{}) {
		h.groups[key] = g
	}
	return g
}

// forget frees what a retired slot has held, once it is unloaded.
func (h *Host) forget(s *slot) {
	for _, id := range s.instances {
		delete(h.instances, id)
	}
	h.ids.instances.release(s.instances...)
	if g := s.group; g != nil {
		if g.slots--; g.slots == 0 {
			delete(h.groups, g.key)
			h.ids.groups.release(g.id)
		}
	}
	s.instances, s.group = nil, nil
}

func (h *Host) findSlot(id string) (*slot, error) {
	if plugin := h.live.Plugin(id); plugin != nil {
		return h.slots[plugin.ID], nil
	}
	return nil, notFound(h.live.NoPlugin(id))
}

// findPresent is findSlot for a plugin whose ports are known.
func (h *Host) findPresent(id string) (*slot, error) {
	s, err := h.findSlot(id)
	if err == nil && s.Entry == nil {
		return nil, conflict("%s is missing: %w", s.ID, s.Missing)
	}
	return s, err
}

// current reports whether a slot is part of the live rig.
func (h *Host) current(s *slot) bool { return h.slots[s.ID] == s }

func (s *slot) isControl(port int) bool {
	return port >= 0 && port < len(s.ports) && s.Entry.Ports[port].PortType == plugin.ControlInput
}

func (s *slot) findPins() {
	s.pins = s.pins[:0]
	for _, pinned := range s.Controls {
		number, err := s.Entry.FindPort(pinned.Port)
		if err != nil {
			number = plan.None
		}
		s.pins = append(s.pins, number)
	}
}

// pin keeps the spelling of a port that the session names already.
func (s *slot) pin(port int, value float32) {
	s.ports[port].value = value
	known := false
	for index, number := range s.pins {
		if number == port {
			s.Controls[index].Value, known = value, true
		}
	}
	if !known {
		s.Controls, s.pins = append(s.Controls, session.Control{Port: s.ports[port].key, Value: value}), append(s.pins, port)
	}
}

func (s *slot) unpin(port int) {
	for index := slices.Index(s.pins, port); index >= 0; index = slices.Index(s.pins, port) {
		s.Controls, s.pins = slices.Delete(s.Controls, index, index+1), slices.Delete(s.pins, index, index+1)
	}
}

func (s *slot) pinned() (values []wire.Value) {
	for _, port := range s.pins {
		if port != plan.None {
			values = append(values, wire.Value{Port: int32(port), Value: s.ports[port].value})
		}
	}
	return values
}

// settings returns all configure keys in the order in which the plugin gets them.
func (s *slot) settings() []session.Setting {
	inherited := slices.DeleteFunc(slices.Clone(s.inherited), func(global session.Setting) bool {
		return indexOfKey(s.Configure, global.Key) >= 0
	})
	return append(inherited, s.Configure...)
}

func indexOfKey(settings []session.Setting, key string) int {
	return slices.IndexFunc(settings, func(setting session.Setting) bool { return setting.Key == key })
}

func isGlobal(key string) bool { return strings.HasPrefix(key, plugin.SharedKeyPrefix) }

// resolve turns a program of the session into numbers. Nil is the first.
func (s *slot) resolve(program *session.Program) (wire.Program, bool) {
	index := 0
	switch {
	case !s.Entry.HasPrograms:
		return wire.Program{}, false
	case program != nil && program.Name == "":
		return wire.Program{Bank: int32(program.Bank), Number: int32(program.Number)}, true
	case program != nil:
		index = rig.FindProgram(s.programs, *program)
	}
	if index < 0 || index >= len(s.programs) {
		return wire.Program{}, false
	}
	return wire.Program{Bank: int32(s.programs[index].Bank), Number: int32(s.programs[index].Number)}, true
}

// lacks reports whether the plugin lists programs, but not this one.
func (s *slot) lacks(program session.Program) bool {
	return len(s.programs) > 0 && rig.FindProgram(s.programs, program) < 0
}

// choose keeps the session's own way to name a program.
func (s *slot) choose(program session.Program) {
	wanted, known := s.resolve(&program)
	if had, resolved := s.resolve(s.Program); !known || !resolved || had != wanted {
		s.Program = &program
	}
}

// out reports whether the plugin cannot run, and so is out of its chain.
func (s *slot) out() bool { return s.Entry == nil || s.health.verdict != "" }

func (s *slot) state() (control.PluginState, string) {
	switch {
	case s.Entry == nil:
		return control.PluginMissing, s.Missing.Error()
	case s.health.verdict != "":
		return s.health.verdict, s.health.reason
	case s.loaded == nil:
		return control.PluginLoading, s.message
	case s.health.muted:
		return control.PluginMuted, s.message
	}
	return control.PluginRunning, s.message
}

func (h *Host) emitPlugin(s *slot) {
	if h.current(s) {
		h.emit(control.Change{Kind: control.ChangePlugin, Plugin: s.ID})
	}
}

func (h *Host) emitControl(s *slot, port int, from control.Origin, byProgram bool) {
	if h.current(s) {
		value := control.Widen(s.ports[port].value)
		h.emit(control.Change{Kind: control.ChangeControl, Origin: from, Plugin: s.ID, Port: port, Value: value, ByProgram: byProgram})
	}
}

func (h *Host) emitProgram(s *slot, program wire.Program, from control.Origin) {
	if h.current(s) {
		h.emit(control.Change{Kind: control.ChangeProgram, Origin: from, Plugin: s.ID, Bank: int(program.Bank), Number: int(program.Number)})
	}
}
