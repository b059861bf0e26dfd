package host

import "dssihost/internal/control"

// SavePreset implements control.Editor.
func (h *Host) SavePreset(id, _ string) (path string, err error) {
	defer h.lock.Hold()()
	s, err := h.findPresent(id)
	if err != nil {
		return "", err
	}
	if !s.Entry.UsesPresets {
		return "", control.Invalid("%s is no LV2 plugin, so it has no presets; store its sound as a scene", s.Title())
	}
	return "", control.Conflict("%s cannot save presets yet", s.Title())
}
