package session

import "slices"

// trim cuts two sessions down to their differences. It returns nil if they have none.
func trim(was, now *Session) *changes {
	t := trimmer{tracks: map[string]bool{}, refs: map[string]bool{}}
	c := &changes{was: New(), now: New()}
	c.was.Mappings, c.now.Mappings = trimMappings(was.Mappings, now.Mappings)
	c.was.Scenes, c.now.Scenes = trimScenes(was.Scenes, now.Scenes)
	if was.Transport.Tempo != now.Transport.Tempo {
		c.was.Transport.Tempo, c.now.Transport.Tempo = was.Transport.Tempo, now.Transport.Tempo
	}
	t.markChanged(was, now)
	t.markChanged(now, was)
	if !onlyRemovedOrAppended(keysOf(was.Tracks, trackKey), keysOf(now.Tracks, trackKey)) {
		for track := range was.AllTracks() {
			t.tracks[fold(track.Name)] = true
		}
	}
	if len(t.tracks)+len(c.was.Mappings)+len(c.now.Mappings)+len(c.was.Scenes)+len(c.now.Scenes) == 0 &&
		c.was.Transport == c.now.Transport {
		return nil
	}
	t.markNamed(c.was, was)
	t.markNamed(c.now, now)
	t.markLookalikes(was)
	t.copyMarked(c.was, was)
	t.copyMarked(c.now, now)
	return c
}

// trimmer marks what to keep. Plugins are kept by kind: to know which of
// several instances a change belongs to after an edit, all must be on record.
type trimmer struct {
	tracks map[string]bool // by folded name
	refs   map[string]bool
}

func (t trimmer) markChanged(s, other *Session) {
	d := other.directory()
	for track := range s.AllTracks() {
		twin := d.track(track.Name)
		rechained := twin == nil || !slices.Equal(keysOf(track.Plugins, pluginKey), keysOf(twin.Plugins, pluginKey))
		changed := rechained || twin.Name != track.Name || !sameTrack(track, twin)
		for i := range track.Plugins {
			if plugin := &track.Plugins[i]; rechained || plugin.ID != twin.Plugins[i].ID || !samePlugin(plugin, &twin.Plugins[i]) {
				t.refs[plugin.Plugin], changed = true, true
			}
		}
		if changed {
			t.tracks[fold(track.Name)] = true
		}
	}
}

// markNamed marks what the kept scenes and mappings name, so that they can follow a shifted id.
func (t trimmer) markNamed(kept, whole *Session) {
	d := whole.directory()
	track := func(name *string) { t.tracks[fold(*name)] = true }
	plugin := func(id *string) {
		if p := d.plugin(*id); p != nil {
			t.refs[p.Plugin] = true
		}
	}
	kept.visitReferences(track, plugin)
	for _, mapping := range kept.Mappings {
		d.visitTarget(&mapping, track, plugin)
	}
}

// markLookalikes marks the tracks that have no name of their own, whole: their plugins tell them apart.
func (t trimmer) markLookalikes(was *Session) {
	for _, track := range was.Tracks {
		if track.DefaultName {
			t.tracks[fold(track.Name)] = true
			for _, plugin := range track.Plugins {
				t.refs[plugin.Plugin] = true
			}
		}
	}
}

func (t trimmer) copyMarked(to, from *Session) {
	for track := range from.AllTracks() {
		kept := *track
		kept.Plugins = slices.DeleteFunc(slices.Clone(track.Plugins), func(p Plugin) bool { return !t.refs[p.Plugin] })
		switch {
		case len(kept.Plugins) == 0 && !t.tracks[fold(track.Name)]:
		case track == &from.Master:
			to.Master = kept.clone()
		default:
			to.Tracks = append(to.Tracks, kept.clone())
		}
	}
}

func trimScenes(was, now []Scene) (keptWas, keptNow []Scene) {
	inOrder := onlyRemovedOrAppended(keysOf(was, sceneKey), keysOf(now, sceneKey))
	keep := func(scenes, others []Scene) (kept []Scene) {
		twins := byKey(others, sceneKey)
		for _, scene := range scenes {
			if twin := twins[sceneKey(&scene)]; twin == nil || !sameScene(scene, *twin) {
				kept = append(kept, scene.clone())
			} else if !inOrder {
				kept = append(kept, Scene{Name: scene.Name})
			}
		}
		return kept
	}
	return keep(was, now), keep(now, was)
}

func trimMappings(was, now []Mapping) (keptWas, keptNow []Mapping) {
	wasKeys, nowKeys := mappingKeys(was), mappingKeys(now)
	if slices.Equal(wasKeys, nowKeys) {
		return nil, nil
	}
	// A repeated mapping is known by those before it, so none can be left out.
	repeats := slices.ContainsFunc(slices.Concat(wasKeys, nowKeys), isRepeat)
	whole := repeats || !onlyRemovedOrAppended(wasKeys, nowKeys)
	keep := func(mappings []Mapping, keys []string, others map[string]bool) (kept []Mapping) {
		for i, mapping := range mappings {
			if whole || !others[keys[i]] {
				kept = append(kept, mapping.clone())
			}
		}
		return kept
	}
	return keep(was, wasKeys, setOf(nowKeys)), keep(now, nowKeys, setOf(wasKeys))
}
