package host

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"dssihost/internal/control"
	"dssihost/internal/plugin"
	"dssihost/internal/plugin/catalog"
	"dssihost/internal/plugin/formats"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

const maxPresetName = 200

// SavePreset implements control.Editor.
func (h *Host) SavePreset(id, name string) (path string, err error) {
	defer h.lock.Hold()()
	s, err := h.findPresent(id)
	if err != nil {
		return "", err
	}
	entry := s.Entry
	format, writes := formats.Named([]byte(entry.Format)).(plugin.StateFormat)
	if !writes {
		return "", control.Invalid("%s is no LV2 plugin, so it has no presets; store its sound as a scene", s.Title())
	}
	name = strings.TrimSpace(name)
	if path, err = placePreset(format, entry, name); err != nil {
		return "", err
	}
	h.lock.Unlocked(func() { err = os.MkdirAll(path, 0o777) }) // first, since the plugin may make files there
	if err != nil {
		return "", fmt.Errorf("the preset was not saved: %w", err)
	}
	defer h.lock.Unlocked(func() { _ = os.Remove(path) }) // only if it is empty
	state, err := s.SoundFor(path)
	if err != nil {
		return "", err
	}
	var refs []string // every spelling of the plugin
	for ref, finding := range h.live.Found {
		if finding.Entry != nil && finding.Entry.Label == entry.Label {
			refs = append(refs, ref)
		}
	}
	fresh := rig.Found{}
	h.lock.Unlocked(func() {
		err = format.WritePreset(path, &entry.Description, name, state)
		for index := 0; err == nil && index < len(refs); index++ {
			fresh[refs[index]] = h.loader.FindAgain(refs[index])
		}
	})
	if err != nil {
		return "", fmt.Errorf("the preset was not saved: %w", err)
	}
	return path, h.play(h.change(fresh, func(*session.Session) error { return nil }))
}

// placePreset lets a name replace only a preset that was saved here under it.
func placePreset(format plugin.StateFormat, entry *catalog.Entry, name string) (library string, err error) {
	if name == "" || !utf8.ValidString(name) || utf8.RuneCountInString(name) > maxPresetName || strings.ContainsFunc(name, unicode.IsControl) {
		return "", control.Invalid("a preset's name is one line of 1 to %d characters", maxPresetName)
	}
	if library, err = format.PresetLibrary(&entry.Description, name); err != nil {
		return "", control.Conflict("%w", err)
	}
	if index := slices.IndexFunc(entry.Presets, func(p plugin.Preset) bool { return strings.EqualFold(p.Name, name) && p.Library != library }); index >= 0 {
		return "", control.Conflict("%s has a preset %q already, in %s; choose another name", entry.Name, entry.Presets[index].Name, entry.Presets[index].Library)
	}
	return library, nil
}
