package slots

import (
	"slices"

	"dssihost/internal/control"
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

// Capture holds every control, since any may have moved by the time that the scene is chosen.
func (s *Slot) Capture() session.ScenePlugin {
	part := session.ScenePlugin{ID: s.ID, Bypass: new(s.Bypass), Mix: new(s.Mix), Program: s.Program}
	if s.Entry == nil {
		part.Controls = slices.Clone(s.Controls)
		return part
	}
	if program, known := s.Resolve(s.Program); known {
		part.Program = new(s.named(program))
	}
	for number, p := range s.ports {
		if s.Entry.Ports[number].IsSetting() {
			part.Controls = append(part.Controls, session.Control{Port: p.key, Value: p.value})
		}
	}
	return part
}
