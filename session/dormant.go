package session

import (
	"fmt"
	"slices"
)

// remainder returns the part of c that belongs to tracks and plugins that were
// not found, or nil. live is the rig that the rest has gone into.
func (c *changes) remainder(found matches, live *Session) *changes {
	was, rest := c.was.Clone(), c.was.Clone()
	before, now := c.was.directory(), c.now.directory()
	lostTrack := func(name string) bool { return before.track(name) != nil && found.tracks[fold(name)] == nil }
	lostPlugin := func(id string) bool {
		p := now.plugin(id)
		return p != nil && found.plugins[pluginKey(p)] == nil && (before.holds(p) || lostTrack(now.home(id).Name))
	}
	for track := range rest.AllTracks() {
		chain := track.Plugins
		for i := range chain {
			if now.holds(&chain[i]) && lostPlugin(chain[i].ID) {
				chain[i] = now.plugin(chain[i].ID).clone()
			}
		}
		if changed := now.track(track.Name); changed != nil && lostTrack(track.Name) {
			for i, added := range changed.Plugins {
				if before.plugin(added.ID) == nil {
					chain = slices.Insert(chain, min(i, len(chain)), added.clone())
				}
			}
			*track = changed.clone()
			track.Plugins = chain
		}
	}

	namesLost := false
	track := func(name *string) { namesLost = namesLost || lostTrack(*name) }
	plugin := func(id *string) { namesLost = namesLost || lostPlugin(*id) }
	known := setOf(mappingKeys(c.was.Mappings))
	for i, key := range mappingKeys(c.now.Mappings) {
		mapping := c.now.Mappings[i]
		namesLost = false
		now.visitTarget(&mapping, track, plugin)
		if namesLost && !known[key] {
			rest.Mappings = append(rest.Mappings, mapping)
		}
	}

	// A captured scene plays on without its lost parts, and is made whole when they return.
	was.Scenes, rest.Scenes = nil, nil
	for _, scene := range c.now.Scenes {
		namesLost = false
		scene.visitReferences(track, plugin)
		if !namesLost || live.scene(scene.Name) == nil {
			continue
		}
		partial := scene.clone()
		partial.Plugins = slices.DeleteFunc(partial.Plugins, func(p ScenePlugin) bool { return lostPlugin(p.ID) })
		partial.Tracks = slices.DeleteFunc(partial.Tracks, func(t SceneTrack) bool { return lostTrack(t.Name) })
		for i := range partial.Tracks {
			partial.Tracks[i].Sends = slices.DeleteFunc(partial.Tracks[i].Sends, func(s Send) bool { return lostTrack(s.To) })
		}
		was.Scenes, rest.Scenes = append(was.Scenes, partial), append(rest.Scenes, scene)
	}
	return trim(was, rest)
}

// waitingFor says, for the user, what c waits for.
func (c *changes) waitingFor(found matches) (notes []string) {
	const sentence = "%s %s is no longer in the session file; its live changes are kept in case it comes back"
	now := c.now.directory()
	for track := range c.was.AllTracks() {
		if changed := now.track(track.Name); found.tracks[trackKey(track)] == nil && changed != nil && !sameTrack(track, changed) {
			notes = append(notes, fmt.Sprintf(sentence, "track", show(track.Name)))
		}
	}
	for _, plugin := range c.was.AllPlugins() {
		if found.plugins[pluginKey(plugin)] == nil && now.holds(plugin) && !samePlugin(plugin, now.plugin(plugin.ID)) {
			notes = append(notes, fmt.Sprintf(sentence, "plugin", show(plugin.ID)))
		}
	}
	return notes
}
