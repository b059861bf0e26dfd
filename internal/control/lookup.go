package control

import (
	"slices"
	"strconv"
	"strings"

	"dssihost/internal/plugin"
	"dssihost/internal/text/spelling"
)

// Input returns the control input that has a number, a symbol or a name, or nil.
func (p Plugin) Input(key string) *Port {
	key = strings.TrimSpace(key)
	number, notNumber := strconv.Atoi(key)
	for _, named := range []func(Port) bool{
		func(port Port) bool { return notNumber == nil && port.Number == number },
		func(port Port) bool { return port.Symbol == key },
		func(port Port) bool { return strings.EqualFold(port.Name, key) || strings.EqualFold(port.Symbol, key) },
	} {
		index := slices.IndexFunc(p.Ports, func(port Port) bool { return key != "" && !port.Output && named(port) })
		if index >= 0 {
			return &p.Ports[index]
		}
	}
	return nil
}

// Setting returns a configure key's value. A parameter's is found by any of its names.
func (p Plugin) Setting(key string) (setting Setting, isSet bool) {
	declared := make([]plugin.Parameter, len(p.Parameters))
	for i, parameter := range p.Parameters {
		declared[i] = plugin.Parameter{URI: parameter.URI, Label: parameter.Label}
	}
	if named := plugin.FindParameters(declared, key); len(named) == 1 {
		key = p.Parameters[slices.Index(declared, named[0])].SetAs
	}
	index := slices.IndexFunc(p.Configure, func(setting Setting) bool { return setting.Key == key })
	if index < 0 {
		return Setting{}, false
	}
	return p.Configure[index], true
}

// ValueReader returns how to read a value, with its unit or by its label, for what follows the first slash of
// a target. p is the plugin that the target starts with, if any. It returns nil if the target is no input.
func ValueReader(p Plugin, isTrack bool, rest string) func(text string) (float64, error) {
	owner, port := spelling.Owner{IsTrack: isTrack}, p.Input(rest)
	if port == nil || owner.KnobWins(rest) {
		return owner.Reader(rest)
	}
	return port.Read
}

// Read returns the value that a label, or a number with or without its unit, stands for.
func (p Port) Read(text string) (float64, error) {
	legend := spelling.Legend{Unit: p.Unit}
	for _, point := range p.ScalePoints {
		legend.Labels = append(legend.Labels, spelling.Label{Text: point.Label, Value: Widen(point.Value)})
	}
	return legend.Read(spelling.Port{Name: p.Name, Min: float64(p.Min), Max: float64(p.Max)}, text)
}
