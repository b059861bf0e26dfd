package lv2format

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format/lilv"
)

// description is a plugin.Description, and what only its host needs to know.
type description struct {
	plugin.Description
	bundle, binary string
	required       []string // features
	// threadSafeRestore is set if its state may be restored while it plays.
	threadSafeRestore bool
	hasDefaultState   bool
	events            []eventPort
	// parameterTypes holds the atom type of each of Parameters, by URI.
	parameterTypes map[string]string
}

func describe(w *lilv.World, found lilv.Plugin, bundle string) (*description, error) {
	node, ports := found.Node(), found.Ports()
	uri, types := node.Text(), w.Texts(node, rdfType)
	d := &description{bundle: bundle, binary: found.Binary(), required: w.Texts(node, nsLV2+"requiredFeature")}
	if d.binary == "" || len(ports) == 0 {
		return nil, fmt.Errorf("the Turtle files of %s are damaged or incomplete; install it again", uri)
	}
	features := slices.Concat(d.required, w.Texts(node, nsLV2+"optionalFeature"))
	d.threadSafeRestore, d.hasDefaultState = slices.Contains(features, nsState+"threadSafeRestore"), w.Describes(w.Object(node, nsState+"state"))
	d.Description = plugin.Description{
		Kind: kindLV2, Label: uri, Name: cmp.Or(w.Object(node, nsDOAP+"name").Text(), plugin.LastPart(uri)), Maker: found.Author(),
		Copyright: w.Object(node, nsDOAP+"license").Text(), Class: classOf(types),
		Capabilities: plugin.Capabilities{UsesPresets: true, KeepsState: true, MayHaveThreads: true, NeedsFixedBlocks: needsFixedBlocks(uri, d.required)},
		Claims:       plugin.Claims{HardRealTime: slices.Contains(features, nsLV2+"hardRTCapable"), InplaceBroken: slices.Contains(features, nsLV2+"inPlaceBroken")},
	}
	for index, port := range ports {
		d.addPort(w, index, port)
	}
	d.addParameters(w, node)
	inputs, outputs := d.AudioPorts()
	d.Instrument = d.TakesMIDI && (slices.Contains(types, nsLV2+"InstrumentPlugin") || inputs == 0 && outputs > 0)
	if d.Instrument && d.Class == "" {
		d.Class = "Instrument"
	}
	d.SendsMIDI = d.SendsMIDI && !d.Instrument // what an instrument sends is an echo of its notes
	d.Configurable = len(d.Parameters) > 0 || slices.Contains(w.Texts(node, nsLV2+"extensionData"), nsState+"interface")
	return d, nil
}

var parameterKinds = map[string]plugin.ParameterType{
	nsAtom + "Path": plugin.PathParameter, nsAtom + "Bool": plugin.SwitchParameter,
	nsAtom + "String": plugin.TextParameter, nsAtom + "URI": plugin.TextParameter, nsAtom + "URID": plugin.TextParameter,
	nsAtom + "Int": plugin.IntegerParameter, nsAtom + "Long": plugin.IntegerParameter,
	nsAtom + "Float": plugin.NumberParameter, nsAtom + "Double": plugin.NumberParameter,
}

func (d *description) addParameters(w *lilv.World, node lilv.Node) {
	d.parameterTypes = map[string]string{}
	for _, declared := range w.Objects(node, nsPatch+"writable") {
		uri, atomType := listenedURI(d.Label, declared.Text()), w.Object(declared, nsRDFS+"range").Text()
		if atomType == "" && strings.HasPrefix(uri, nsParam) { // the specification's own, all of which are numbers
			atomType = nsAtom + "Float"
		}
		if kind := parameterKinds[atomType]; kind != "" {
			d.parameterTypes[uri] = atomType
			d.Parameters = append(d.Parameters, plugin.Parameter{URI: uri, Label: cmp.Or(w.Object(declared, rdfsLabel).Text(), plugin.LastPart(uri)), Type: kind})
		}
	}
	slices.SortFunc(d.Parameters, func(a, b plugin.Parameter) int { return strings.Compare(a.URI, b.URI) })
}
