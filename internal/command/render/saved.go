package render

// The files that an LV2 plugin reads because a saved sound names them.

import (
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/catalog"
	"dssihost/internal/sys/statepath"
	"dssihost/session"
)

// addSavedSounds takes the plugin's `state`, and its presets that are files, since MIDI may choose any.
func (all *sources) addSavedSounds(slot *session.Plugin, entry *catalog.Entry, folder string) {
	if slot.State != "" {
		all.addSavedSound(possiblePath(slot.State, folder))
	}
	for _, preset := range entry.Presets {
		if path := fileOf(preset.URI, ""); preset.HasState && path != "" {
			all.addSavedSound(path)
		}
	}
}

// addSnapshots takes the states that the daemon has kept for a session.
func (all *sources) addSnapshots(sessionPath string) {
	for _, root := range statepath.Folders(sessionPath) {
		folders, _ := os.ReadDir(root) // most rigs have none
		for _, folder := range folders {
			all.addSavedSound(filepath.Join(root, folder.Name(), plugin.StateFileName))
		}
	}
}

var turtleURI = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`<([^<>"\s]+)>`) })

// addSavedSound takes a Turtle file, or a folder of them, and every file that they name.
func (all *sources) addSavedSound(path string) {
	entries, _ := os.ReadDir(path) // none for a file
	for _, entry := range entries {
		if !entry.IsDir() && strings.HasSuffix(entry.Name(), ".ttl") {
			all.addSavedSound(filepath.Join(path, entry.Name()))
		}
	}
	if status, err := os.Stat(path); err != nil || !status.Mode().IsRegular() {
		return
	}
	const role = "a plugin's saved sound"
	if slices.ContainsFunc(*all, func(s source) bool { return s.name == path+", "+role }) { // instances share their presets
		return
	}
	all.add(path, role)
	text, _ := os.ReadFile(path) // the plugin says if it cannot be read
	for _, match := range turtleURI().FindAllSubmatch(text, -1) {
		all.add(fileOf(string(match[1]), filepath.Dir(path)), "which is part of the saved sound "+path)
	}
}

// fileOf returns the path that a URI in a folder stands for, or "".
func fileOf(uri, folder string) string {
	switch parsed, err := url.Parse(uri); {
	case err != nil || parsed.Scheme != "" && parsed.Scheme != "file":
		return ""
	case filepath.IsAbs(parsed.Path):
		return parsed.Path
	default:
		return filepath.Join(folder, parsed.Path)
	}
}
