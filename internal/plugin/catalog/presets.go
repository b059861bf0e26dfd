package catalog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"dssihost/internal/plugin"
)

// joinPresets gives each entry its presets: those of its own library, then those of the others,
// oldest first. So a preset that is saved later gets the last number, and no other's changes.
func joinPresets(entries []*Entry, libraries []*library) {
	own, others := map[string][]plugin.Preset{}, map[string][]plugin.Preset{}
	homes := map[string]string{}
	for _, entry := range entries {
		homes[entry.Label] = entry.Path
	}
	byAge := func(a, b *library) int { return cmp.Compare(a.Stamp.Modified, b.Stamp.Modified) }
	for _, library := range slices.SortedStableFunc(slices.Values(libraries), byAge) {
		for _, preset := range slices.SortedFunc(slices.Values(library.Presets), byName) {
			switch {
			case homes[preset.Plugin] == library.Path:
				own[preset.Plugin] = append(own[preset.Plugin], preset)
			case !library.holds(preset.Plugin): // a hidden copy of a plugin hides its presets too
				others[preset.Plugin] = append(others[preset.Plugin], preset)
			}
		}
	}
	for _, entry := range entries {
		if entry.UsesPresets {
			entry.Presets = distinct(append(own[entry.Label], others[entry.Label]...))
			entry.HasPrograms = len(entry.Presets) > 0
		}
	}
}

func byName(a, b plugin.Preset) int {
	return cmp.Or(strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)), strings.Compare(a.URI, b.URI))
}

func (l *library) holds(label string) bool {
	return slices.ContainsFunc(l.Plugins, func(p packedDescription) bool { return p.Description.Label == label })
}

// distinct drops a preset that is installed twice, and numbers a name that an earlier preset has.
// Sessions find a program whatever its letter case and spacing, so those do not tell two apart.
func distinct(presets []plugin.Preset) (kept []plugin.Preset) {
	fold := func(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), " ")) }
	uris, names := map[string]bool{}, map[string]bool{}
	for _, preset := range presets {
		if uris[preset.URI] {
			continue
		}
		for given, count := preset.Name, 2; names[fold(preset.Name)]; count++ {
			preset.Name = fmt.Sprintf("%s (%d)", given, count)
		}
		uris[preset.URI], names[fold(preset.Name)] = true, true
		kept = append(kept, preset)
	}
	return kept
}
