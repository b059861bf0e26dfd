package session

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// fold gives all spellings of a name one form: any letter case, accents composed or not.
func fold(name string) string {
	for i := range len(name) {
		if name[i] >= 0x80 {
			return strings.ToLower(strings.ToUpper(norm.NFC.String(name)))
		}
	}
	return strings.ToLower(name)
}

// AssignIDs names the tracks that have no name (track1, track2, by position)
// and the plugins that have no id (by label, then label_2, label_3). label
// returns the label of the plugin that ref names; where it is nil or returns
// "", the id comes from the text of ref.
func (s *Session) AssignIDs(label func(ref string) string) {
	names, ids := s.takenNames()
	for i := range s.Tracks {
		if track := &s.Tracks[i]; track.Name == "" {
			track.Name, track.DefaultName = names.claim(fmt.Sprintf("track%d", i+1)), true
		}
	}
	stems := map[string]string{}
	for _, plugin := range s.AllPlugins() {
		if plugin.ID != "" {
			continue
		}
		if stems[plugin.Plugin] == "" {
			stems[plugin.Plugin] = idStem(plugin.Plugin, label)
		}
		plugin.ID, plugin.DefaultID = ids.claim(stems[plugin.Plugin]), true
	}
}

// takenNames maps each folded name in use to the last number tried after it.
type takenNames map[string]int

func (s *Session) takenNames() (tracks, plugins takenNames) {
	tracks, plugins = takenNames{}, takenNames{}
	for track := range s.AllTracks() {
		tracks[fold(track.Name)] = 1
	}
	for _, plugin := range s.AllPlugins() {
		plugins[fold(plugin.ID)] = 1
	}
	return tracks, plugins
}

func (taken takenNames) claim(stem string) string {
	name := stem
	for taken[fold(name)] != 0 {
		taken[fold(stem)]++
		name = fmt.Sprintf("%s_%d", stem, taken[fold(stem)])
	}
	taken[fold(name)] = 1
	return name
}

func idStem(ref string, label func(string) string) string {
	text := ""
	if label != nil && ref != "" {
		text = label(ref)
	}
	if text == "" {
		text = strings.TrimSuffix(strings.TrimSuffix(ref, ".so"), ".dll")
		text = text[strings.LastIndexAny(text, `:\`)+1:]
	}
	text = strings.TrimRight(text, "/")
	text = text[strings.LastIndex(text, "/")+1:]
	stem := []byte(strings.Map(func(r rune) rune {
		if r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' || r == '.') {
			return r
		}
		return '_'
	}, text))
	if strings.Trim(string(stem), "._") == "" {
		return "plugin"
	}
	const roomForNumber = 8
	return string(stem[:min(len(stem), maxName-roomForNumber)])
}

// directory finds a session's tracks and plugins by folded name, the first of each.
type directory struct {
	tracks  map[string]*Track
	plugins map[string]*Plugin
	homes   map[string]*Track // of each plugin
}

func (s *Session) directory() directory {
	d := directory{map[string]*Track{MasterName: &s.Master}, map[string]*Plugin{}, map[string]*Track{}}
	for track := range s.AllTracks() {
		if name := fold(track.Name); d.tracks[name] == nil {
			d.tracks[name] = track
		}
	}
	for track, plugin := range s.AllPlugins() {
		if id := fold(plugin.ID); d.plugins[id] == nil {
			d.plugins[id], d.homes[id] = plugin, track
		}
	}
	return d
}

func (d directory) track(name string) *Track { return d.tracks[fold(name)] }
func (d directory) plugin(id string) *Plugin { return d.plugins[fold(id)] }
func (d directory) home(id string) *Track    { return d.homes[fold(id)] }
