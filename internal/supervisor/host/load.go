package host

import (
	"errors"
	"fmt"
	"log/slog"
	"math"
	"slices"

	"dssihost/internal/control"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/rig"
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
}

// load restores a plugin: project directory, configure keys, program, controls.
func (h *Host) load(s *slot) {
	s.renew, s.reset, s.health.muted = false, false, false
	l := &loaded{engine: h.engine, runner: h.engine}
	err := h.instantiate(s, l)
	if err == nil {
		err = h.restoreSettings(s, l)
	}
	if err == nil {
		err = h.listPrograms(s, l)
	}
	if err == nil {
		err = h.enable(s, l)
	}
	if err == nil {
		s.loaded, s.health.hasRun = l, true
		h.refreshOff(s)
		h.emitPlugin(s)
		return
	}
	h.release(s, l)
	if !errors.Is(err, engineproc.ErrGone) {
		h.takeOut(s, control.PluginMissing, "it will not load: "+err.Error())
	}
}

// request describes a slot's instances to an engine.
func (h *Host) request(s *slot) (wire.Load, []wire.Port) {
	ports := make([]wire.Port, len(s.ports))
	for number, described := range s.Entry.Ports {
		port := wire.Port{PortType: described.PortType, Role: described.Role}
		if s.isControl(number) {
			port.Default, port.Curve = described.Default(h.rate()), described.Curve(h.rate())
			port.Value = port.Default
		}
		ports[number] = port
	}
	for _, pin := range s.pinned() {
		ports[pin.Port].Value = pin.Value
	}
	load := wire.Load{Group: s.group.id, Capabilities: s.Entry.Capabilities}
	return load, ports
}

func (h *Host) instantiate(s *slot, l *loaded) error {
	load, ports := h.request(s)
	g, library, ids, isolated := s.group, engineproc.Origin{Format: s.Entry.Format, Path: s.Entry.Path, Label: s.Entry.Label}, s.instances, s.shape.Isolated
	return h.call(s, func() (err error) {
		if isolated {
			if l.isolation, err = h.isolate(g, l.engine); err != nil {
				return err
			}
			l.runner = l.isolation.runner
			h.mu.Lock()
			s.runner = l.runner
			h.mu.Unlock()
		}
		for _, load.Instance = range ids {
			shared, err := l.runner.Load(load, ports, library)
			if err != nil {
				return err
			}
			l.instances, l.shared = append(l.instances, load.Instance), append(l.shared, shared)
		}
		return nil
	})
}

func isProjectDirectory(setting session.Setting) bool { return setting.Key == plugin.FolderKey }

func (h *Host) restoreSettings(s *slot, l *loaded) error {
	if !s.Entry.Configurable {
		return nil
	}
	for _, setting := range slices.Insert(s.settings(), 0, session.Setting{Key: plugin.FolderKey, Value: h.source.Folder}) {
		if _, poisoned := s.health.poisoned[setting]; poisoned {
			continue
		}
		message, err := h.configure(s, l, setting)
		if err != nil {
			return err
		}
		if message != "" && !isProjectDirectory(setting) { // many a plugin calls that key unknown
			s.message = message
		}
	}
	return nil
}

func (h *Host) notePrograms(s *slot, programs []plugin.Program) {
	changed := !slices.Equal(programs, s.programs)
	s.programs, s.listed = programs, true
	if changed && s.Program != nil && s.lacks(*s.Program) && !s.configurePending() && h.offline == nil {
		s.message = rig.NoProgram(programs, *s.Program).Error()
		slog.Warn(s.ID + ": " + s.message)
	}
	if changed && h.scenesNamePrograms(s.ID) {
		h.replanSoon()
	}
}

func (h *Host) enable(s *slot, l *loaded) error {
	enable, values := wire.Enable{Serial: h.nextSerial()}, s.pinned()
	if enable.Program, enable.HasProgram = s.resolve(s.Program); !enable.HasProgram {
		enable.Program, enable.HasProgram = s.resolve(nil)
	}
	load, ports := h.request(s)
	var baseline []float32
	err := h.call(s, func() (err error) {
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
	s.selection.sent = enable.Serial
	if before := s.program; enable.HasProgram && (before == nil || *before != enable.Program) {
		s.program = &enable.Program
		h.emitProgram(s, enable.Program, 0)
	}
	for number, value := range baseline {
		p := &s.ports[number]
		if p.sent = enable.Serial; !s.isControl(number) || !finite(float64(value)) {
			continue
		}
		if p.baseline = value; p.value != value && !slices.Contains(s.pins, number) {
			p.value = value
			h.emitControl(s, number, 0, true)
		}
	}
	return nil
}

func finite(value float64) bool { return math.Abs(value) <= math.MaxFloat32 }

func (h *Host) unload(s *slot) {
	l := s.loaded
	s.loaded, s.load = nil, 0
	s.dropMIDI()
	h.emitPlugin(s)
	h.release(s, l)
}

// release ignores errors: an engine that has gone holds nothing.
func (h *Host) release(s *slot, l *loaded) {
	g := s.group
	_ = h.call(s, func() error {
		for _, id := range l.proxies {
			_ = l.engine.Unload(id)
		}
		for _, id := range l.instances {
			_ = l.runner.Unload(id)
		}
		h.leaveIsolation(g, l.isolation)
		return nil
	})
}

// takeOut lets the signal pass a plugin that cannot run. Its state is kept.
func (h *Host) takeOut(s *slot, verdict control.PluginState, reason string) {
	s.health.verdict, s.health.reason = verdict, reason
	if h.offline != nil {
		h.offline.fail(fmt.Errorf("%s: %s", s.title(), reason))
		return
	}
	slog.Warn(fmt.Sprintf("%s is %s, and its settings are kept: %s", s.title(), verdict, reason))
	h.refreshOff(s)
	h.emitPlugin(s)
	h.wake(s)
}

func (s *slot) title() string {
	if s.Entry == nil {
		return s.ID
	}
	return s.ID + " (" + s.Entry.Ref() + ")"
}
