package lv2format

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format/lilv"
)

// draftLogarithmic is from before the specification had the property. Invada's plugins and IR use it.
const draftLogarithmic = "http://lv2plug.in/ns/dev/extportinfo#logarithmic"

// eventPort is a port of Kind Events.
type eventPort struct {
	index  int
	output bool
	// unknownType is set, to its URI, for a port that carries no atoms.
	unknownType              string
	optional                 bool
	midi, position, messages bool
	minimumSize              int
}

func (d *description) addPort(w *lilv.World, index int, node lilv.Node) {
	types, properties := w.Texts(node, rdfType), w.Texts(node, nsLV2+"portProperty")
	symbol := w.Object(node, nsLV2+"symbol").Text()
	if slices.ContainsFunc(d.Ports, func(p plugin.Port) bool { return p.Legend.Symbol == symbol }) { // as in EQ10Q's meters
		symbol += "_" + strconv.Itoa(index)
	}
	port := plugin.Port{Name: cmp.Or(w.Object(node, nsLV2+"name").Text(), symbol), Legend: &plugin.Legend{Symbol: symbol}}
	port.Output = slices.Contains(types, nsLV2+"OutputPort")
	isControl := slices.Contains(types, nsLV2+"ControlPort")
	switch port.CV = !isControl && slices.Contains(types, nsLV2+"CVPort"); {
	case isControl || port.CV:
		describeControl(w, node, &port, properties)
		d.WantsPosition = d.WantsPosition || port.Role.SetByHost()
	case slices.Contains(types, nsLV2+"AudioPort"):
		port.Kind = plugin.Audio
	default:
		port.Kind = plugin.Events
		d.addEventPort(w, node, eventPort{index: index, output: port.Output, optional: slices.Contains(properties, nsLV2+"connectionOptional")}, types)
	}
	d.Ports = append(d.Ports, port)
}

func (d *description) addEventPort(w *lilv.World, node lilv.Node, port eventPort, types []string) {
	if !slices.Contains(types, nsAtom+"AtomPort") {
		types = slices.DeleteFunc(types, func(uri string) bool {
			return uri == nsLV2+"InputPort" || uri == nsLV2+"OutputPort" || uri == nsLV2+"Port"
		})
		port.unknownType = cmp.Or(append(types, "none")...)
		d.events = append(d.events, port)
		return
	}
	supported := w.Texts(node, nsAtom+"supports")
	size, _ := w.Object(node, nsResize+"minimumSize").Number()
	port.minimumSize = int(math.Ceil(float64(size) * (1 + 1.0/(1<<23)))) // a float32 may have rounded it down
	port.midi, port.position = slices.Contains(supported, nsMIDI+"MidiEvent"), slices.Contains(supported, nsTime+"Position")
	port.messages = slices.Contains(supported, nsPatch+"Message") || w.Object(node, nsLV2+"designation").Text() == nsLV2+"control"
	d.TakesMIDI, d.SendsMIDI = d.TakesMIDI || port.midi && !port.output, d.SendsMIDI || port.midi && port.output
	d.WantsPosition = d.WantsPosition || port.position && !port.output
	d.events = append(d.events, port)
}

func describeControl(w *lilv.World, node lilv.Node, port *plugin.Port, properties []string) {
	has := func(property string) bool { return slices.Contains(properties, property) }
	r, legend := &port.Range, port.Legend
	r.Lower, r.BoundedBelow = w.Object(node, nsLV2+"minimum").Number()
	r.Upper, r.BoundedAbove = w.Object(node, nsLV2+"maximum").Number()
	r.PerRate, r.Integer, r.Toggled = has(nsLV2+"sampleRate"), has(nsLV2+"integer"), has(nsLV2+"toggled")
	r.Logarithmic = has(nsProps+"logarithmic") || has(draftLogarithmic)
	if start, given := w.Object(node, nsLV2+"default").Number(); given {
		r.Start, r.StartAt = plugin.AtValue, start
		// Some give such a default in hertz, and some as a share of the rate, like the bounds.
		if r.PerRate && start >= r.Lower && start <= r.Upper {
			r.Start = plugin.AtValuePerRate
		}
	}
	group := w.Object(node, nsGroups+"group")
	legend.Group = cmp.Or(w.Object(group, nsLV2+"name").Text(), w.Object(group, rdfsLabel).Text(), w.Object(group, nsLV2+"symbol").Text())
	legend.Unit, legend.ScalePoints, legend.Hidden = unitOf(w, node), scalePointsOf(w, node), has(nsProps+"notOnGUI")
	legend.Enumeration = has(nsLV2+"enumeration") && len(legend.ScalePoints) > 0
	if legend.Enumeration && !slices.ContainsFunc(legend.ScalePoints, isFraction) {
		r.Integer = true
	}
	port.Role = roleOf(port.Output, w.Object(node, nsLV2+"designation").Text(), has)
	if port.Role == plugin.Enabled {
		r.Start, r.StartAt = plugin.AtValue, 1
	}
}

func isFraction(point plugin.ScalePoint) bool { return point.Value != float32(int64(point.Value)) }

func scalePointsOf(w *lilv.World, port lilv.Node) (points []plugin.ScalePoint) {
	for _, point := range w.Objects(port, nsLV2+"scalePoint") {
		if value, isNumber := w.Object(point, nsRDF+"value").Number(); isNumber {
			label := cmp.Or(w.Object(point, rdfsLabel).Text(), strconv.FormatFloat(float64(value), 'g', -1, 32))
			points = append(points, plugin.ScalePoint{Label: label, Value: value})
		}
	}
	slices.SortFunc(points, func(a, b plugin.ScalePoint) int {
		return cmp.Or(cmp.Compare(a.Value, b.Value), cmp.Compare(a.Label, b.Label))
	})
	return points
}

func roleOf(output bool, designation string, has func(property string) bool) plugin.Role {
	switch {
	case output && (designation == nsLV2+"latency" || has(nsLV2+"reportsLatency")):
		return plugin.Latency
	case output:
	case designation == nsLV2+"enabled":
		return plugin.Enabled
	case designation == nsLV2+"freeWheeling":
		return plugin.FreeWheeling
	case designation == nsTime+"beatsPerMinute":
		return plugin.Tempo
	case has(nsProps + "trigger"):
		return plugin.Trigger
	}
	return plugin.NoRole
}
