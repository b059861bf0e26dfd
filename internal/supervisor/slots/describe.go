package slots

// What only a plugin that is installed can tell a remote.

import (
	"dssihost/internal/control"
	"dssihost/internal/plugin"
	"dssihost/internal/supervisor/rig"
)

func (s *Slot) describe(status *control.Plugin, rate int) {
	entry := s.Entry
	status.Plugin, status.Name, status.Label, status.Path, status.Kind = entry.Ref(), entry.Name, entry.Label, entry.Path, entry.Kind
	status.Synth, status.Configurable, status.SavesPresets = entry.TakesMIDI, entry.Configurable, entry.UsesPresets
	status.Instrument = entry.Instrument
	if len(entry.GUIs) > 0 {
		status.GUIPath = entry.GUIs[0]
	}
	for number := range entry.Ports {
		if entry.Ports[number].Kind != plugin.Control {
			continue
		}
		port := s.describePort(number, rate)
		status.Ports = append(status.Ports, port)
		if !port.Output {
			status.Controls[port.Key] = port.Value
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
	s.describeParameters(status)
}

func (s *Slot) describePort(number, rate int) control.Port {
	described := &s.Entry.Ports[number]
	p, curve := &s.ports[number], described.Curve(rate)
	port := control.Port{
		Number: number, Name: described.Name, Key: p.key, Output: described.Output, Value: p.value, Default: described.Default(rate),
		Min: curve.Min, Max: curve.Max, Logarithmic: curve.Logarithmic, Integer: curve.Integer, Toggled: curve.Toggled,
		Trigger: described.Role == plugin.Trigger, SetByHost: described.Role.SetByHost(),
	}
	if port.Trigger {
		port.Value = port.Default
	}
	if legend := described.Legend; legend != nil {
		port.Symbol, port.Unit, port.Group, port.Enumeration, port.Hidden = legend.Symbol, legend.Unit, legend.Group, legend.Enumeration, legend.Hidden
		for _, point := range legend.ScalePoints {
			port.ScalePoints = append(port.ScalePoints, control.ScalePoint(point))
		}
	}
	return port
}

func (s *Slot) describeParameters(status *control.Plugin) {
	for _, parameter := range s.Entry.Parameters {
		described := control.Parameter{Key: parameter.Key(s.Entry.Parameters), URI: parameter.URI, Label: parameter.Label, Type: string(parameter.Type)}
		if index := s.indexOfURI(parameter.URI); index >= 0 {
			described.SetAs = s.Configure[index].Key
		}
		status.Parameters = append(status.Parameters, described)
	}
}
