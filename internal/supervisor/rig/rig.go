package rig

import (
	"fmt"
	"slices"
	"strings"

	"dssihost/internal/plugin/catalog"
	"dssihost/internal/text/suggest"
	"dssihost/session"
)

// Rig is a session and its plugins. Values in the session may change under it,
// but not its tracks or plugins.
type Rig struct {
	*session.Session
	Plugins []*Plugin // in the order of AllPlugins
	Found   Found     // for Plugins, and no others
	plugins map[string]*Plugin
	tracks  map[string]*session.Track
}

// Plugin is a slot of the session and what it names.
type Plugin struct {
	*session.Plugin
	Track *session.Track
	// Entry is nil if there is no such plugin, and Missing then says why.
	Entry   *catalog.Entry
	Missing error
}

// Resolve joins a session, which the Rig then owns, with its plugins. None of them may be Unknown.
func (f Found) Resolve(given *session.Session) *Rig {
	r := &Rig{Session: given, Found: Found{}, plugins: map[string]*Plugin{}, tracks: map[string]*session.Track{}}
	for track := range given.AllTracks() {
		r.tracks[track.Name] = track
	}
	for track, spec := range given.AllPlugins() {
		finding := f[spec.Plugin]
		plugin := &Plugin{Plugin: spec, Track: track, Entry: finding.Entry, Missing: finding.Err}
		if finding.Entry != nil {
			plugin.Entry = finding.Entry.WithAudioRate(mappedPorts(spec))
		}
		r.Found[spec.Plugin] = finding
		r.Plugins, r.plugins[spec.ID] = append(r.Plugins, plugin), plugin
	}
	return r
}

func mappedPorts(spec *session.Plugin) (inputs, outputs []string) {
	for _, wire := range spec.Inputs {
		inputs = append(inputs, wire.Port)
	}
	for _, wire := range spec.Outputs {
		outputs = append(outputs, wire.Port)
	}
	return inputs, outputs
}

// Plugin finds a plugin in any letter case, or returns nil.
func (r *Rig) Plugin(id string) *Plugin {
	if plugin := r.plugins[id]; plugin != nil {
		return plugin
	}
	if _, spec := r.Session.Plugin(id); spec != nil {
		return r.plugins[spec.ID]
	}
	return nil
}

// Track finds a track, or the master, in any letter case, or returns nil.
func (r *Rig) Track(name string) *session.Track {
	if track := r.tracks[name]; track != nil {
		return track
	}
	return r.Session.Track(name)
}

// NoPlugin is the error for an id that Plugin does not find.
func (r *Rig) NoPlugin(id string) error { return Unknown("plugin with the id", id, r.pluginIDs()) }

// NoTrack is the error for a name that Track does not find.
func (r *Rig) NoTrack(name string) error { return Unknown("track", name, r.trackNames()) }

func (r *Rig) pluginIDs() (ids []string) {
	for _, plugin := range r.Plugins {
		ids = append(ids, plugin.ID)
	}
	return ids
}

func (r *Rig) trackNames() (names []string) {
	for track := range r.AllTracks() {
		names = append(names, track.Name)
	}
	return names
}

// Unknown says that there is no such thing, and which of the known ones may be meant.
func Unknown(what, name string, known []string) error {
	if closest := suggest.Closest(name, known); closest != "" {
		return fmt.Errorf("there is no %s %q; did you mean %q?", what, name, closest)
	}
	return fmt.Errorf("there is no %s %q", what, name)
}

// SceneNames is never nil.
func (r *Rig) SceneNames() []string {
	names := []string{}
	for _, scene := range r.Scenes {
		names = append(names, scene.Name)
	}
	return names
}

// SceneIndex finds a scene in any letter case, or returns -1.
func (r *Rig) SceneIndex(name string) int {
	return slices.IndexFunc(r.Scenes, func(scene session.Scene) bool { return strings.EqualFold(scene.Name, name) })
}
