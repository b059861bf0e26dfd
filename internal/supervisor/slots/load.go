package slots

// From nothing to a plugin that plays, and back. Everything here that waits is [worker].

import (
	"errors"
	"log/slog"
	"slices"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/snapshots"
	"dssihost/session"
)

// loaded is a slot's instances in one engine. Only the slot's worker changes it.
type loaded struct {
	engine engineproc.Engine
	// runner holds the plugin itself: it is engine, or the process of isolation.
	runner    engineproc.Engine
	isolation *isolation
	instances []plan.ID // those made so far
	shared    []string  // beside instances, for their proxies
	proxies   []plan.ID
	// configured is set between configure calls that follow each other.
	configured bool
	// For a plugin that keeps state: where that goes, and what it last was.
	folder     *snapshots.Folder
	state      []byte
	saveFailed bool
}

// loadAndRestore is the one path by which a plugin starts, and comes back.
func (s *Slot) loadAndRestore() {
	s.needsReload, s.needsReset, s.needsPreset, s.health.muted = false, false, nil, false
	s.loadBegan = time.Now()
	defer func() { s.loadBegan = time.Time{} }()
	l := &loaded{engine: s.set.engine, runner: s.set.engine}
	var err error
	for _, step := range []func(*loaded) error{s.takeFolder, s.instantiate, s.restoreSound, s.restoreSettings, s.listPrograms, s.enable} {
		if err = step(l); err != nil {
			break
		}
	}
	if err != nil {
		s.release(l)
		if !errors.Is(err, engineproc.ErrGone) {
			s.takeOut(control.PluginMissing, "it will not load: "+err.Error())
		}
		return
	}
	s.loaded, s.health.hasRun = l, true
	if s.Entry.PlaysSoundFonts && len(s.programs) == 0 && len(s.Refusals()) == 0 && !s.queue.holdsConfigure() {
		s.Warn("it is silent until it has a soundfont: set its configure key load to an .sf2 file")
	}
	s.wantSnapshot()
	s.set.keepTakingSnapshots()
	s.set.owner.Loaded(s)
	s.emitState()
	s.set.lock.Notify()
}

// request describes a slot's instances to an engine.
func (s *Slot) request() (wire.Load, []wire.Port) {
	rate, ports := s.set.owner.Opened().Rate, make([]wire.Port, len(s.ports))
	for number, described := range s.Entry.Ports {
		port := wire.Port{PortType: described.PortType, Role: described.Role}
		if s.IsControl(number) {
			port.Default, port.Curve = described.Default(rate), described.Curve(rate)
			port.Value = port.Default
		}
		ports[number] = port
	}
	for _, value := range s.overridden() {
		ports[value.Port].Value = value.Value
	}
	return wire.Load{Group: s.group.id, Capabilities: s.Entry.Capabilities}, ports
}

func (s *Slot) instantiate(l *loaded) error {
	if s.shape.Isolated {
		if err := s.joinIsolation(l); err != nil {
			return err
		}
	}
	load, ports := s.request()
	origin, ids := engineproc.Origin{Format: s.Entry.Format, Path: s.Entry.Path, Label: s.Entry.Label}, s.instances
	if s.keepsState() {
		origin.SessionFolder, origin.StateFolder = s.set.realFolder, l.folder.Path()
	}
	return s.call(func() error {
		for _, load.Instance = range ids {
			shared, err := l.runner.Load(load, ports, origin)
			if err != nil {
				return err
			}
			l.instances, l.shared = append(l.instances, load.Instance), append(l.shared, shared)
		}
		return nil
	})
}

func (s *Slot) restoreSettings(l *loaded) error {
	if !s.Entry.Configurable {
		return nil
	}
	for _, setting := range slices.Insert(s.queue.before(s.settings()), 0, session.Setting{Key: plugin.FolderKey, Value: s.set.folder}) {
		if _, crashed := s.health.crashedOn[setting]; crashed {
			continue
		}
		answer, err := s.configure(l, setting)
		if err != nil {
			return err
		}
		s.noteAnswer(setting, answer)
		if answer.Message != "" {
			s.message = answer.Message
		}
	}
	return nil
}

func (s *Slot) listPrograms(l *loaded) error {
	if s.Entry.UsesPresets {
		return s.sendPresets(l)
	}
	if !s.Entry.HasPrograms {
		return nil
	}
	var programs []plugin.Program
	err := s.call(func() (err error) {
		programs, err = l.runner.Programs(l.instances[0])
		return err
	})
	if err != nil {
		return err
	}
	changed := !slices.Equal(programs, s.programs)
	s.programs, s.listed = programs, true
	if changed {
		s.set.owner.ProgramsChanged(s)
	}
	return nil
}

func (s *Slot) enable(l *loaded) error {
	enable, values := wire.Enable{Serial: s.set.nextSerial()}, s.overridden()
	enable.Program, enable.HasProgram = s.Resolve(s.Program)
	if !enable.HasProgram {
		enable.Program, enable.HasProgram = s.Resolve(nil)
	}
	if !enable.HasProgram && s.Entry.UsesPresets {
		enable.Program.Number = plan.None // so that a scene's first preset is a change
	}
	// From here on, reports of an earlier instance are stale.
	s.selection.Note(enable.Serial)
	for number := range s.ports {
		s.ports[number].tracker.Note(enable.Serial)
	}
	load, ports := s.request()
	var baseline []float32
	err := s.call(func() (err error) {
		for index, id := range l.instances {
			enable.Instance, enable.Report = id, index == 0 && l.isolation == nil
			if baseline, err = l.runner.Enable(enable, values); err != nil {
				return err
			}
		}
		return l.addProxies(load, ports, enable)
	})
	if err != nil {
		return err
	}
	if enable.HasProgram && (s.program == nil || *s.program != enable.Program) {
		s.program = &enable.Program
		s.emitProgram(enable.Program, 0)
	}
	s.noteBaseline(baseline)
	return nil
}

func (s *Slot) noteBaseline(baseline []float32) {
	for number, value := range baseline {
		if !s.IsControl(number) || !finite(float64(value)) {
			continue
		}
		p := &s.ports[number]
		p.baseline = value
		if p.value != value && !slices.Contains(s.overrides, number) && !s.queue.holdsControl(number) {
			p.value = value
			s.emitControl(number, 0, true)
		}
	}
}

func (s *Slot) unload() {
	l := s.loaded
	if s.keepsState() && l.runner.Alive() {
		s.takeSnapshot()
	}
	s.loaded, s.load, s.needsSnapshot = nil, 0, false
	s.set.lock.Notify()
	s.queue.dropMIDI()
	s.emitState()
	s.release(l)
}

// release ignores errors: an engine that has gone holds nothing.
func (s *Slot) release(l *loaded) {
	_ = s.call(func() error {
		for _, id := range l.proxies {
			_ = l.engine.Unload(id)
		}
		for _, id := range l.instances {
			_ = l.runner.Unload(id)
		}
		return nil
	})
	if l.isolation != nil {
		s.leaveIsolation(l.isolation)
	}
}

// Warn logs something about the plugin, and shows it in its status.
func (s *Slot) Warn(message string) {
	s.message = message
	slog.Warn(s.ID + ": " + message)
}
