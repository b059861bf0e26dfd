package host

import (
	"slices"

	"dssihost/internal/driver"
	"dssihost/internal/supervisor/compile"
	"dssihost/internal/supervisor/engineproc"
)

func (h *Host) portName(name string) string {
	if h.options.PortNames == nil {
		return name
	}
	return h.options.PortNames(name)
}

// placePorts keeps each output where it is, so that it loses no sample and no
// connection. places holds the place of each of the layout's outputs.
func (h *Host) placePorts(layout *compile.Result) (ports driver.Ports, places []int32) {
	for input := range layout.Inputs {
		ports.Inputs = append(ports.Inputs, h.portName(compile.PortName(compile.InputPorts, input)))
	}
	taken := slices.Clone(h.installed.ports.Outputs)
	for _, name := range layout.Outputs {
		if name = h.portName(name); name == "" {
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

func (h *Host) setPorts(engine engineproc.Engine, ports driver.Ports) (err error) {
	if had := h.installed.ports; slices.Equal(had.Inputs, ports.Inputs) && slices.Equal(had.Outputs, ports.Outputs) {
		return nil
	}
	h.unlocked(func() { err = engine.SetPorts(ports) })
	if err == nil {
		h.installed.ports = ports
	}
	return err
}

func (h *Host) applyRules() {
	var master []string
	for _, name := range h.layout.Outputs[:h.live.Audio.Channels] {
		if name = h.portName(name); name != "" {
			master = append(master, name)
		}
	}
	bay, rules := h.bay, h.live.Connect
	h.unlocked(func() { bay.SetRules(rules, master) })
}
