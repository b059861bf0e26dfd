package catalog

import (
	"strings"

	"dssihost/internal/plugin"
)

// Entry is one plugin.
type Entry struct {
	plugin.Description
	File   string // the library's name, without its folder
	Path   string
	Format string   // the Name of the one that loads it
	GUIs   []string // paths, best first
	// Presets are the programs of a plugin that UsesPresets, in the order of their numbers. No two have one name.
	Presets []plugin.Preset

	needsPrefix bool // its URI alone names a DSSI or LADSPA plugin
}

// IsLV2 tells it from a DSSI or LADSPA plugin.
func (e *Entry) IsLV2() bool { return e.Format == lv2 }

// Ref returns what names it and no other installed plugin: file.so:label, or an LV2 plugin's URI.
func (e *Entry) Ref() string {
	switch {
	case e.needsPrefix:
		return lv2Prefix + e.Label
	case e.IsLV2():
		return e.Label
	}
	return e.File + ":" + e.Label
}

// ShortLabel returns the last part of a label that is a URI, with any #fragment, and any other label whole.
// Where that part is only a number, or the likes of lv2 and lv2_plugin, it returns the name.
func (e *Entry) ShortLabel() string {
	if !e.IsLV2() {
		return e.Label[strings.LastIndexByte(e.Label, '/')+1:]
	}
	uri := strings.TrimRight(e.Label, "/#")
	part := uri[strings.LastIndexAny(uri, "/:")+1:]
	if first, _, _ := strings.Cut(part, "_"); strings.EqualFold(first, lv2) || strings.Trim(part, "0123456789") == "" {
		return e.Name
	}
	return part
}
