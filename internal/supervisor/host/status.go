package host

import (
	"math"
	"path/filepath"
	"slices"

	"dssihost/internal/control"
	"dssihost/internal/media/midi"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// Status implements control.Observer.
func (h *Host) Status() control.Status {
	h.mu.Lock()
	defer h.mu.Unlock()
	pulse, wanted := &h.gauges.pulse, h.wantedSettings()
	status := control.Status{
		Name: wanted.name, Folder: h.source.Folder, Driver: wanted.Driver, Device: h.opened.Device, Waiting: h.supervisor.waiting,
		Rate: h.opened.Rate, Period: h.opened.Period, Channels: wanted.Channels,
		Latency: control.Latency{Input: h.opened.InputLatency, Output: h.opened.OutputLatency, Plugins: pulse.Latency, Block: pulse.BlockLatency},
		Xruns:   h.gauges.xruns + pulse.Xruns, Load: pulse.Load, DroppedEvents: h.gauges.dropped + pulse.Dropped,
		Engine: control.Engine{
			Restarts: max(h.supervisor.starts-1, 0), GCCycles: pulse.Collections, Allocations: pulse.Allocations, HeapBytes: pulse.HeapBytes,
			Cycles: pulse.Cycles, Threads: pulse.Threads, RealTime: h.opened.Priority > 0,
		},
		Transport: h.shownTransport(), Master: trackStatus(&h.live.Master),
		Tracks: []control.Track{}, Plugins: []control.Plugin{}, Mappings: []control.Mapping{}, Problems: []string{},
		Scenes: h.sceneNames(), Scene: h.live.Scene, Learning: h.learning, Unsaved: h.state().Unsaved(),
	}
	if h.source.Path != "" {
		status.Session = filepath.Join(h.source.Folder, filepath.Base(h.source.Path))
	}
	if h.supervisor.chosen != "" {
		status.Driver = h.supervisor.chosen
	}
	if h.engine != nil {
		status.Engine.PID = h.engine.PID()
	}
	if h.tap.recorder != nil {
		status.Recording = h.tap.path
	}
	for index := range h.live.Tracks {
		status.Tracks = append(status.Tracks, trackStatus(&h.live.Tracks[index]))
	}
	for _, plugin := range h.live.Plugins {
		status.Plugins = append(status.Plugins, h.pluginStatus(h.slots[plugin.ID]))
	}
	for index := range h.live.Mappings {
		status.Mappings = append(status.Mappings, h.mappingStatus(&h.live.Mappings[index]))
	}
	for _, text := range h.troubles {
		if text != "" {
			status.Problems = append(status.Problems, text)
		}
	}
	return status
}

// shownTransport rounds the tempo: a MIDI file counts whole microseconds a beat, which makes 104 into 104.000014.
func (h *Host) shownTransport() control.Transport {
	transport := h.transportStatus()
	transport.Tempo = math.Round(transport.Tempo*1000) / 1000
	return transport
}

func trackStatus(track *session.Track) control.Track {
	zone := track.MIDI
	status := control.Track{
		Name: track.Name, Gain: max(track.Gain, plan.SilentGain), Pan: track.Pan, Mute: track.Mute, Play: track.Play, To: track.To,
		MIDI: control.Zone{
			Channels: []int{}, Keys: [2]int{zone.KeyLow, zone.KeyHigh}, Velocity: [2]int{zone.VelocityLow, zone.VelocityHigh}, Transpose: zone.Transpose,
		},
		Input: append([]int{}, track.Input...), Sends: []control.Send{}, Plugins: []string{},
	}
	for channel := range midi.ChannelCount {
		if zone.Channels>>channel&1 == 1 {
			status.MIDI.Channels = append(status.MIDI.Channels, channel+1)
		}
	}
	for _, send := range track.Sends {
		status.Sends = append(status.Sends, control.Send{To: send.To, Gain: max(send.Gain, plan.SilentGain)})
	}
	for _, plugin := range track.Plugins {
		status.Plugins = append(status.Plugins, plugin.ID)
	}
	return status
}

// Plugin implements control.Observer.
func (h *Host) Plugin(id string) (control.Plugin, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	s, err := h.findSlot(id)
	if err != nil {
		return control.Plugin{}, err
	}
	return h.pluginStatus(s), nil
}

func (h *Host) pluginStatus(s *slot) control.Plugin {
	status := control.Plugin{
		ID: s.ID, Plugin: s.Plugin.Plugin.Plugin, Track: s.Track.Name, Bypass: s.Bypass, Mix: s.Mix, GUI: s.GUI,
		Isolated: s.shape.Isolated, Restarts: s.health.restarts, Load: s.load, Seconds: s.seconds, Latency: s.latency,
		Controls: map[string]float32{}, Ports: []control.Port{}, Programs: []control.Program{}, Configure: []control.Setting{}, SideChains: []string{},
	}
	status.State, status.Message = s.state()
	if h.plays(s) {
		status.PID = s.loaded.runner.PID()
	} else if status.State == control.PluginRunning {
		status.State = control.PluginLoading // its engine has just gone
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
		s.describe(&status, h.rate())
	}
	return status
}

// describe adds what only a plugin that is installed can tell.
func (s *slot) describe(status *control.Plugin, rate int) {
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
	if program, known := s.resolve(s.Program); known {
		status.Program = &control.Program{Bank: int(program.Bank), Number: int(program.Number)}
		if index := rig.FindProgram(s.programs, session.Program{Bank: status.Program.Bank, Number: status.Program.Number}); index >= 0 {
			status.Program.Name = s.programs[index].Name
		}
	}
}

// Meters implements control.Observer.
func (h *Host) Meters() control.Meters {
	h.mu.Lock()
	defer h.mu.Unlock()
	meters := control.Meters{Load: h.gauges.pulse.Load, Xruns: h.gauges.xruns + h.gauges.pulse.Xruns, Transport: h.shownTransport()}
	for track := range h.live.AllTracks() {
		meter := control.Meter{Track: track.Name}
		if s := h.installed.strips[h.keyOf(rig.Strip{Kind: rig.TrackStrip, Name: track.Name})]; s != nil && h.engine != nil {
			meter.Left, meter.Right = s.peaks[0], s.peaks[1]
		}
		meters.Tracks = append(meters.Tracks, meter)
	}
	return meters
}
