package slots

import (
	"slices"
	"strings"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/compile"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// Slot is one plugin of the rig, with one instance for each copy. It outlives
// engines, and edits that leave its shape alone.
type Slot struct {
	*rig.Plugin
	set       *Set
	shape     compile.Slot
	instances []plan.ID
	group     *group
	health    health

	ports []port
	// overrides holds the port of each of Controls, or plan.None. A control that
	// is not overridden there has the value that the program gave it.
	overrides []int
	// inherited are the shared keys that other instances of the plugin have.
	inherited []session.Setting
	// refusals holds, by key, the values that the plugin would not take.
	refusals  map[string]Refusal
	sound     sound
	programs  []plugin.Program
	listed    bool          // programs is known
	program   *wire.Program // the one that the engine was last told
	selection engineproc.Tracker
	message   string
	// missingPrograms are those that MIDI has asked for in vain, and the user has been told of.
	missingPrograms []wire.Program

	loaded    *loaded
	loadBegan time.Time // of the load that is under way, if any
	// isolation is its process, from the moment that it starts to load there.
	isolation *isolation
	queue     queue
	// configuring is what the plugin has been given, until it has answered.
	configuring *session.Setting
	working     bool
	// saving is set while a snapshot is taken.
	saving        bool
	snapshotAsked time.Time
	// What the worker is to do beside the queue.
	needsReset, needsReload, needsSnapshot, needsRelease, needsPresets, retired bool
	needsPreset                                                                 *plugin.Preset
	// replaced asks the next Adopt for a new slot.
	replaced bool
	// retries asks it to give the plugin the values that were refused again.
	retries bool

	latency       int
	load, seconds float64
}

type port struct {
	key string // for a control
	// baseline is a control input's value when it is not overridden.
	value, baseline float32
	tracker         engineproc.Tracker
}

func (set *Set) newSlot(p *rig.Plugin, shape compile.Slot) *Slot {
	s := &Slot{Plugin: p, set: set, shape: shape, refusals: map[string]Refusal{}}
	if p.Entry == nil {
		return s
	}
	s.ports = make([]port, len(p.Entry.Ports))
	for number, described := range p.Entry.Ports {
		if described.Kind == plugin.Control {
			s.ports[number].key = p.Entry.PortKey(number)
		}
		if s.IsControl(number) {
			s.ports[number].baseline = described.Default(set.owner.Opened().Rate)
			s.ports[number].value = s.ports[number].baseline
		}
	}
	s.followPresets(nil)
	s.findOverrides()
	for index, number := range s.overrides {
		if number != plan.None {
			s.ports[number].value = s.Controls[index].Value
		}
	}
	for range shape.Copies {
		id := set.instanceIDs.Take()
		s.instances, set.instances[id] = append(s.instances, id), s
	}
	key := groupKey{shape.Group, shape.Isolated}
	s.group = set.groups[key]
	if s.group == nil {
		s.group = &group{key: key, id: set.groupIDs.Take()}
	}
	s.group.slots++
	if shape.Group != (compile.Group{}) {
		set.groups[key] = s.group
	}
	return s
}

// forget frees what a retired slot has held, once it is unloaded.
func (s *Slot) forget() {
	set := s.set
	s.releaseFolder()
	for _, id := range s.instances {
		delete(set.instances, id)
	}
	set.instanceIDs.Release(s.instances...)
	if g := s.group; g != nil {
		g.slots--
		if g.slots == 0 {
			delete(set.groups, g.key)
			set.groupIDs.Release(g.id)
		}
	}
	s.instances, s.group = nil, nil
}

// Instances returns the ID of each copy.
func (s *Slot) Instances() []plan.ID { return s.instances }

// Programs returns those that the plugin has last listed.
func (s *Slot) Programs() []plugin.Program { return s.programs }

// Current reports whether it is part of the live rig.
func (s *Slot) Current() bool { return s.set.byID[s.ID] == s }

// Plays reports whether it is loaded in the engine that runs now.
func (s *Slot) Plays() bool {
	l := s.loaded
	return l != nil && l.engine == s.set.engine && (l.isolation == nil || !l.isolation.died)
}

// Loading reports whether it is on its way to play.
func (s *Slot) Loading() bool { return s.working && s.Current() && !s.Plays() && !s.Out() }

// Out reports whether the plugin cannot run, and so is out of its chain.
func (s *Slot) Out() bool { return s.Entry == nil || s.health.verdict != "" }

// Title names it in a message.
func (s *Slot) Title() string {
	if s.Entry == nil {
		return s.ID
	}
	return s.ID + " (" + s.Entry.Ref() + ")"
}

// IsControl reports whether a port is a control input.
func (s *Slot) IsControl(port int) bool {
	return port >= 0 && port < len(s.ports) && s.Entry.Ports[port].PortType == plugin.ControlInput
}

// Value reads a control port.
func (s *Slot) Value(port int) float64 { return control.Widen(s.ports[port].value) }

func (s *Slot) findOverrides() {
	s.overrides = s.overrides[:0]
	for _, set := range s.Controls {
		number, err := s.Entry.FindPort(set.Port)
		if err != nil {
			number = plan.None
		}
		s.overrides = append(s.overrides, number)
	}
}

// override keeps the spelling of a port that the session names already.
func (s *Slot) override(port int, value float32) {
	s.ports[port].value = value
	known := false
	for index, number := range s.overrides {
		if number == port {
			s.Controls[index].Value, known = value, true
		}
	}
	if !known {
		s.Controls, s.overrides = append(s.Controls, session.Control{Port: s.ports[port].key, Value: value}), append(s.overrides, port)
	}
}

func (s *Slot) dropOverride(port int) {
	for index := slices.Index(s.overrides, port); index >= 0; index = slices.Index(s.overrides, port) {
		s.Controls, s.overrides = slices.Delete(s.Controls, index, index+1), slices.Delete(s.overrides, index, index+1)
	}
}

func (s *Slot) overridden() (values []wire.Value) {
	for _, port := range s.overrides {
		if port != plan.None {
			values = append(values, wire.Value{Port: int32(port), Value: s.ports[port].value})
		}
	}
	return values
}

// settings returns all configure keys in the order in which the plugin gets them.
func (s *Slot) settings() []session.Setting {
	inherited := slices.DeleteFunc(slices.Clone(s.inherited), func(shared session.Setting) bool {
		return indexOfKey(s.Configure, shared.Key) >= 0
	})
	return append(inherited, s.Configure...)
}

func indexOfKey(settings []session.Setting, key string) int {
	return slices.IndexFunc(settings, func(setting session.Setting) bool { return setting.Key == key })
}

func isShared(key string) bool { return strings.HasPrefix(key, plugin.SharedKeyPrefix) }

// Resolve turns a program of the session into numbers. Nil is the first, but no preset.
func (s *Slot) Resolve(program *session.Program) (wire.Program, bool) {
	index := 0
	switch {
	case !s.Entry.HasPrograms || program == nil && s.Entry.UsesPresets:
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

func byNumber(program wire.Program) session.Program {
	return session.Program{Bank: int(program.Bank), Number: int(program.Number)}
}

// lacks reports whether the plugin lists programs, but not this one.
func (s *Slot) lacks(program session.Program) bool {
	return len(s.programs) > 0 && rig.FindProgram(s.programs, program) < 0
}

// CheckProgram says why the plugin does not have the session's program, unless a configure key may yet bring that.
func (s *Slot) CheckProgram() error {
	if s.Program == nil || !s.lacks(*s.Program) || s.queue.holdsConfigure() {
		return nil
	}
	return rig.NoProgram(s.programs, *s.Program)
}

// sameAsChosen reports whether a program is known to be the session's, however each names it.
func (s *Slot) sameAsChosen(program *session.Program) bool {
	wanted, known := s.Resolve(program)
	had, resolved := s.Resolve(s.Program)
	return known && resolved && had == wanted
}

// choose keeps the session's own way to name a program.
func (s *Slot) choose(program session.Program) {
	if s.sameAsChosen(&program) {
		return
	}
	if numbers, known := s.Resolve(&program); known && s.Entry.UsesPresets {
		program = s.named(numbers)
	}
	s.Program = &program
}

// emit tells nobody of a slot that has left the rig: another may have its id.
func (s *Slot) emit(change control.Change) {
	if s.Current() {
		change.Plugin = s.ID
		s.set.owner.Emit(change)
	}
}

func (s *Slot) emitState() { s.emit(control.Change{Kind: control.ChangePlugin}) }

func (s *Slot) emitControl(port int, from control.Origin, byProgram bool) {
	s.emit(control.Change{Kind: control.ChangeControl, Origin: from, Port: port, Value: s.Value(port), ByProgram: byProgram})
}

func (s *Slot) emitProgram(program wire.Program, from control.Origin) {
	s.emit(control.Change{Kind: control.ChangeProgram, Origin: from, Bank: int(program.Bank), Number: int(program.Number)})
}

func (s *Slot) emitSetting(setting session.Setting, from control.Origin) {
	s.emit(control.Change{Kind: control.ChangeConfigure, Origin: from, Key: setting.Key, Text: setting.Value})
}
