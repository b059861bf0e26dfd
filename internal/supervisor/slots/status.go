package slots

import (
	"slices"

	"dssihost/internal/control"
	"dssihost/internal/plugin"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// State says whether it plays, and what there is to say of that.
func (s *Slot) State() (control.PluginState, string) {
	switch {
	case s.Entry == nil:
		return control.PluginMissing, s.Missing.Error()
	case s.health.verdict != "":
		return s.health.verdict, s.health.reason
	case !s.Plays() || !s.loaded.engine.Alive() || s.loaded.isolation != nil && !s.loaded.runner.Alive():
		return control.PluginLoading, s.message
	case s.health.muted:
		return control.PluginMuted, s.message
	}
	return control.PluginRunning, s.message
}

// Status describes it to a remote.
func (s *Slot) Status() control.Plugin {
	status := control.Plugin{
		ID: s.ID, Plugin: s.Plugin.Plugin.Plugin, Track: s.Track.Name, Bypass: s.Bypass, Mix: s.Mix, GUI: s.GUI,
		Isolated: s.shape.Isolated, Restarts: s.health.restarts, Load: s.load, Seconds: s.seconds, Latency: s.latency,
		Controls: map[string]float32{}, Ports: []control.Port{}, Programs: []control.Program{}, Configure: []control.Setting{}, SideChains: []string{},
		Parameters: []control.Parameter{},
	}
	status.State, status.Message = s.State()
	if status.State == control.PluginRunning || status.State == control.PluginMuted {
		status.PID = s.loaded.runner.PID()
	}
	for _, setting := range s.settings() {
		status.Configure = append(status.Configure, control.Setting(setting))
	}
	for _, wire := range s.Inputs {
		if wire.Track != "" && !slices.Contains(status.SideChains, wire.Track) {
			status.SideChains = append(status.SideChains, wire.Track)
		}
	}
	if s.Entry == nil {
		for _, kept := range s.Controls {
			status.Controls[kept.Port] = kept.Value
		}
	} else {
		s.describe(&status, s.set.owner.Opened().Rate)
	}
	return status
}

// describe adds what only a plugin that is installed can tell.
func (s *Slot) describe(status *control.Plugin, rate int) {
	entry := s.Entry
	status.Plugin, status.Name, status.Label, status.Path, status.Kind = entry.Ref(), entry.Name, entry.Label, entry.Path, entry.Kind
	status.Synth, status.Configurable = entry.TakesMIDI, entry.Configurable
	if len(entry.GUIs) > 0 {
		status.GUIPath = entry.GUIs[0]
	}
	for number, described := range entry.Ports {
		if described.Kind != plugin.Control {
			continue
		}
		p, curve := &s.ports[number], described.Curve(rate)
		status.Ports = append(status.Ports, control.Port{
			Number: number, Name: described.Name, Key: p.key, Output: described.Output, Value: p.value, Default: described.Default(rate),
			Min: curve.Min, Max: curve.Max, Logarithmic: curve.Logarithmic, Integer: curve.Integer, Toggled: curve.Toggled,
		})
		if !described.Output {
			status.Controls[p.key] = p.value
		}
	}
	for _, program := range s.programs {
		status.Programs = append(status.Programs, control.Program(program))
	}
	if program, known := s.Resolve(s.Program); known {
		status.Program = &control.Program{Bank: int(program.Bank), Number: int(program.Number)}
		if index := rig.FindProgram(s.programs, byNumber(program)); index >= 0 {
			status.Program.Name = s.programs[index].Name
		}
	}
}

// Capture holds every control, since any may have moved by the time that the scene is chosen.
func (s *Slot) Capture() session.ScenePlugin {
	part := session.ScenePlugin{ID: s.ID, Bypass: new(s.Bypass), Mix: new(s.Mix), Program: s.Program}
	if s.Entry == nil {
		part.Controls = slices.Clone(s.Controls)
		return part
	}
	if program, known := s.Resolve(s.Program); known {
		part.Program = new(byNumber(program))
	}
	for number, p := range s.ports {
		if s.IsControl(number) {
			part.Controls = append(part.Controls, session.Control{Port: p.key, Value: p.value})
		}
	}
	return part
}
