package planner

import (
	"slices"

	"dssihost/internal/driver"
	"dssihost/internal/supervisor/compile"
	"dssihost/internal/supervisor/engineproc"
)

// placePorts keeps each output where it is, so that it loses no sample and no
// connection. places holds the place of each of the layout's outputs.
func (p *Planner) placePorts() (ports driver.Ports, places []int32) {
	for input := range p.layout.Inputs {
		ports.Inputs = append(ports.Inputs, p.portName(compile.PortName(compile.InputPorts, input)))
	}
	taken := slices.Clone(p.ports.Outputs)
	for _, name := range p.layout.Outputs {
		name = p.portName(name)
		if name == "" {
			places = append(places, driver.MaxPorts-1) // no port is there, so its sound goes nowhere
			continue
		}
		place := slices.Index(taken, name)
		if place < 0 {
			place = slices.Index(taken, "")
		}
		if place < 0 {
			place, taken = len(taken), append(taken, "")
		}
		for len(ports.Outputs) <= place {
			ports.Outputs = append(ports.Outputs, "")
		}
		taken[place], ports.Outputs[place], places = name, name, append(places, int32(place))
	}
	return ports, places
}

// setPorts lets go of the lock.
func (p *Planner) setPorts(engine engineproc.Engine, ports driver.Ports) (err error) {
	if slices.Equal(p.ports.Inputs, ports.Inputs) && slices.Equal(p.ports.Outputs, ports.Outputs) {
		return nil
	}
	p.lock.Unlocked(func() { err = engine.SetPorts(ports) })
	if err == nil {
		p.ports = ports
	}
	return err
}

// MasterPorts returns the names of the master's.
func (p *Planner) MasterPorts() (names []string) {
	for _, name := range p.layout.Outputs[:p.live.Audio.Channels] {
		if renamed := p.portName(name); renamed != "" {
			names = append(names, renamed)
		}
	}
	return names
}
