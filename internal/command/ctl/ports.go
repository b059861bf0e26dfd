package ctl

import (
	"strconv"
	"strings"

	"dssihost/internal/control"
)

func drawPorts(t table, ports []control.Port) {
	hasSymbols := len(ports) > 0 && ports[0].Symbol != ""
	row := func(port, symbol string, rest ...string) {
		if hasSymbols {
			rest = append([]string{symbol}, rest...)
		}
		t.Row(append([]string{port}, rest...)...)
	}
	row("PORT", "SYMBOL", "NAME", "VALUE", "RANGE")
	for _, port := range ports {
		row(strconv.Itoa(port.Number), port.Symbol, port.Name, describeValue(port), describeRange(port))
	}
}

func describeValue(port control.Port) string {
	text := strings.TrimSpace(number(port.Value) + " " + port.Unit)
	for _, point := range port.ScalePoints {
		if point.Value == port.Value {
			return text + " (" + point.Label + ")"
		}
	}
	return text
}

func describeRange(port control.Port) string {
	bounds := number(port.Min) + " to " + number(port.Max)
	switch {
	case port.Enumeration:
		bounds = ""
	case port.Toggled:
		bounds = "on or off"
	}
	labels := each(port.ScalePoints, func(point control.ScalePoint) string { return number(point.Value) + "=" + point.Label })
	return joined(bounds, word(port.Integer && !port.Enumeration, "whole"), word(port.Logarithmic, "logarithmic"), joined(labels...),
		word(port.Trigger, "trigger"), word(port.SetByHost, "set by the host"), word(port.Output, "output"))
}

func drawParameters(t table, plugin control.Plugin) {
	t.Row("KEY", "PARAMETER", "TYPE", "VALUE")
	for _, parameter := range plugin.Parameters {
		setting, _ := plugin.Setting(parameter.URI)
		t.Row(parameter.Key, parameter.Label, parameter.Type, setting.Value)
	}
}
