package session

import (
	"slices"
	"strings"
)

// scope is how much of the live changes a merge takes.
type scope int

const (
	everything scope = iota
	allButRoutes
	valuesOnly
)

func (s scope) leftOut() string {
	if s == allButRoutes {
		return "the routing"
	}
	return "the routing and to the lists of tracks, plugins, mappings and scenes"
}

// While merging, a name stands for one thing in all three sessions. Things
// that the file lacks get a prefix that no real name can have.
const (
	lostMark  = "\x00"
	addedMark = "\x01"
)

// merger makes one session of three: the file as it was, the same as changed live, and the file today.
type merger struct {
	was, now, file *Session
	before, live   directory // of was and now
	scope          scope
	// spared are the folded names of what was removed live, but the file's edits need.
	sparedTracks, sparedPlugins map[string]bool
	notes                       []string
}

func merge(c *changes, found matches, file *Session, scope scope) (*Session, []string) {
	m := merger{file: file, scope: scope, sparedTracks: map[string]bool{}, sparedPlugins: map[string]bool{}}
	m.was, m.now = c.translate(c.was, found), c.translate(c.now, found)
	m.before, m.live = m.was.directory(), m.now.directory()
	for {
		m.notes = nil
		merged := file.Clone()
		mergeValue(&m, "the tempo", &merged.Transport.Tempo, m.was.Transport.Tempo, m.now.Transport.Tempo)
		m.mergeTracks(merged)
		m.mergeChains(merged)
		if scope != valuesOnly {
			merged.Scenes = m.mergeScenes(merged.Scenes)
			merged.Mappings = m.mergeMappings(merged.Mappings)
		}
		nameAdded(merged)
		if !m.spareNeeded(merged) {
			merged.Prune()
			merged.respell()
			return merged, m.notes
		}
	}
}

// translate returns a copy of one side of c that uses the file's names.
func (c *changes) translate(side *Session, found matches) *Session {
	d, before := side.directory(), c.was.directory()
	translated := side.Clone()
	rename := func(name *string, match string, isOld bool) {
		switch {
		case match == "" && isOld:
			*name = lostMark + *name
		case match == "":
			*name = addedMark + *name
		case fold(match) != fold(*name):
			*name = match
		}
	}
	translated.rename(func(name *string) {
		if track := d.track(*name); track != nil {
			rename(name, valueOr(found.tracks[trackKey(track)], Track{}).Name, before.track(*name) != nil)
		}
	}, func(id *string) {
		if plugin := d.plugin(*id); plugin != nil {
			rename(id, valueOr(found.plugins[pluginKey(plugin)], Plugin{}).ID, before.holds(plugin))
		}
	})
	return translated
}

func isAdded(name string) bool { return strings.HasPrefix(name, addedMark) }

// nameAdded gives what was added live its own name again, or the next free one,
// and drops the mappings to what is not there.
func nameAdded(s *Session) {
	names, ids := s.takenNames()
	newNames, newIDs := map[string]string{}, map[string]string{}
	for track := range s.AllTracks() {
		if isAdded(track.Name) {
			newNames[trackKey(track)] = names.claim(track.Name[1:])
		}
	}
	for _, plugin := range s.AllPlugins() {
		if isAdded(plugin.ID) {
			newIDs[idKey(plugin)] = ids.claim(plugin.ID[1:])
		}
	}
	using := func(renamed map[string]string) visitor {
		return func(name *string) {
			if final, ok := renamed[fold(*name)]; ok && fold(addedMark+final) == fold(*name) {
				*name = (*name)[1:]
			} else if ok {
				*name = final
			}
		}
	}
	s.rename(using(newNames), using(newIDs))
	s.Mappings = slices.DeleteFunc(s.Mappings, func(m Mapping) bool { return strings.ContainsAny(m.To, lostMark+addedMark) })
}

// spareNeeded reports whether merged refers to something that was removed live and is not yet spared.
func (m *merger) spareNeeded(merged *Session) (more bool) {
	d, file := merged.directory(), m.file.directory()
	spare := func(spared map[string]bool, name string, needed bool) {
		if needed && !spared[fold(name)] {
			spared[fold(name)], more = true, true
		}
	}
	merged.visitReferences(func(name *string) {
		spare(m.sparedTracks, *name, d.track(*name) == nil && file.track(*name) != nil)
	}, func(id *string) {
		spare(m.sparedPlugins, *id, d.plugin(*id) == nil && file.plugin(*id) != nil)
	})
	return more
}

// keepsRemoved reports whether a plugin of the file that was removed live stays, because the file's edits want it.
func (m *merger) keepsRemoved(plugin *Plugin) bool {
	return m.scope == valuesOnly || m.sparedPlugins[idKey(plugin)] || !samePlugin(m.before.plugin(plugin.ID), plugin)
}

// staysRemoved reports whether a track of the file was removed live and has not been edited since.
func (m *merger) staysRemoved(track *Track) bool {
	old := m.before.track(track.Name)
	if old == nil || m.live.track(track.Name) != nil || m.scope == valuesOnly {
		return false
	}
	edited := m.sparedTracks[trackKey(track)] || !sameTrack(old, track) || slices.ContainsFunc(track.Plugins, func(p Plugin) bool {
		return m.before.home(p.ID) != old || m.live.plugin(p.ID) == nil && m.keepsRemoved(&p)
	})
	if edited {
		m.overrule("the removal of track " + show(track.Name))
	}
	return !edited
}

func (m *merger) mergeTracks(merged *Session) {
	tracks := byKey(merged.Tracks, trackKey)
	members := map[string]bool{}
	for i := range merged.Tracks {
		members[trackKey(&merged.Tracks[i])] = !m.staysRemoved(&merged.Tracks[i])
	}
	for changed := range m.now.AllTracks() {
		key, track := trackKey(changed), tracks[trackKey(changed)]
		switch {
		case changed == &m.now.Master:
			track = &merged.Master
		case isAdded(changed.Name) && m.scope != valuesOnly:
			track = new(NewTrack(changed.Name))
			tracks[key], members[key] = track, true
		case track == nil:
			continue
		}
		m.mergeTrack(track, valueOr(m.before.track(changed.Name), NewTrack(track.Name)), changed.clone())
	}
	order := mergeOrder(keysOf(m.was.Tracks, trackKey), keysOf(m.now.Tracks, trackKey), keysOf(merged.Tracks, trackKey), members)
	merged.Tracks = pick(tracks, order)
}

func pick[T any](items map[string]*T, order []string) (picked []T) {
	for _, key := range order {
		picked = append(picked, *items[key])
	}
	return picked
}

// mergeChains settles each plugin's values and its track, then the order on each track.
func (m *merger) mergeChains(merged *Session) {
	d := merged.directory()
	plugins := map[string]*Plugin{}
	members := map[*Track]map[string]bool{}
	put := func(home *Track, plugin *Plugin) {
		if members[home] == nil {
			members[home] = map[string]bool{}
		}
		plugins[idKey(plugin)], members[home][idKey(plugin)] = plugin, true
	}
	for home, inFile := range m.file.AllPlugins() {
		plugin, old, changed := new(inFile.clone()), m.before.plugin(inFile.ID), m.live.plugin(inFile.ID)
		switch {
		case changed != nil:
			m.mergePlugin(plugin, valueOr(old, NewPlugin(plugin.Plugin)), changed.clone())
			if to := d.track(m.live.home(plugin.ID).Name); old != nil && to != nil && m.scope != valuesOnly &&
				trackKey(m.before.home(plugin.ID)) == trackKey(home) {
				home = to
			}
		case old == nil:
		case m.live.track(home.Name) == nil && d.track(home.Name) != nil: // back with its track
		case m.keepsRemoved(plugin):
			m.overrule("the removal of plugin " + show(plugin.ID))
		default:
			continue
		}
		put(d.track(home.Name), plugin)
	}
	for home, added := range m.now.AllPlugins() {
		if isAdded(added.ID) && m.scope != valuesOnly {
			plugin := NewPlugin(added.Plugin)
			plugin.ID = added.ID
			m.mergePlugin(&plugin, plugin, added.clone())
			put(d.track(home.Name), &plugin)
		}
	}
	for track := range merged.AllTracks() {
		chain := func(d directory) []string { return keysOf(valueOr(d.track(track.Name), Track{}).Plugins, idKey) }
		track.Plugins = pick(plugins, mergeOrder(chain(m.before), chain(m.live), keysOf(track.Plugins, idKey), members[track]))
	}
}
