package lv2format

import (
	"cmp"
	"slices"
	"strings"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format/lilv"
)

// scanPresets returns a preset once for each plugin that it applies to.
func scanPresets(w *lilv.World, bundle string, log *errorLog) (presets []plugin.Preset, failures []error) {
	for _, node := range w.Subjects(rdfType, nsPreset+"Preset") {
		if !node.IsURI() {
			continue
		}
		w.LoadResource(node)
		if err := log.take(); err != nil {
			failures = append(failures, err)
			continue
		}
		preset := plugin.Preset{Library: bundle, URI: node.Text(), HasState: w.Describes(w.Object(node, nsState+"state"))}
		preset.Name = cmp.Or(w.Object(node, rdfsLabel).Text(), strings.TrimSuffix(plugin.LastPart(preset.URI), ".ttl"))
		for _, port := range w.Objects(node, nsLV2+"port") {
			if value, isNumber := w.Object(port, nsPreset+"value").Number(); isNumber {
				preset.Values = append(preset.Values, plugin.PresetValue{Symbol: w.Object(port, nsLV2+"symbol").Text(), Value: value})
			}
		}
		// A manifest and the preset's own file both say what it applies to.
		for _, preset.Plugin = range slices.Compact(slices.Sorted(slices.Values(w.Texts(node, nsLV2+"appliesTo")))) {
			presets = append(presets, preset)
		}
	}
	return presets, failures
}
