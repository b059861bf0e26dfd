package session

import "slices"

// matches says which track and plugin of today's file each one in some changes is.
type matches struct {
	tracks  map[string]*Track  // by trackKey in the changes
	plugins map[string]*Plugin // by pluginKey in the changes
}

// match finds the tracks and plugins of c in file. A name that the user gave
// is trusted. A default one shifts when a line is added above it, so those are
// found by their place and their settings. With roaming, a plugin is also
// followed to another track.
func match(c *changes, file *Session, roaming bool) matches {
	m := matches{tracks: matchTracks(c, file), plugins: map[string]*Plugin{}}
	d, was := file.directory(), c.was.directory()
	claimed := map[*Plugin]bool{}
	claim := func(old, current *Plugin) { m.plugins[pluginKey(old)], claimed[current] = current, true }
	for _, old := range c.was.AllPlugins() {
		if p := d.plugin(old.ID); p != nil && p.Plugin == old.Plugin && !p.DefaultID {
			claim(old, p)
		}
	}
	// A plugin that was added live may be in the file by now.
	for _, added := range c.now.AllPlugins() {
		if p := d.plugin(added.ID); p != nil && p.Plugin == added.Plugin && !p.DefaultID && !was.holds(added) {
			claim(added, p)
		}
	}

	type group struct {
		home *Track
		ref  string
	}
	matchGroups := func(groupOf func(home *Track, p *Plugin) group, pairs func(old, current []*Plugin)) {
		olds, currents := map[group][]*Plugin{}, map[group][]*Plugin{}
		for track, p := range c.was.AllPlugins() {
			// A plugin whose id the user gave is gone with that id, unless it is now the default.
			if twin := d.plugin(p.ID); m.plugins[pluginKey(p)] == nil && (p.DefaultID || twin != nil && twin.Plugin == p.Plugin) {
				g := groupOf(m.tracks[trackKey(track)], p)
				olds[g] = append(olds[g], p)
			}
		}
		for track, p := range file.AllPlugins() {
			if g := groupOf(track, p); !claimed[p] {
				currents[g] = append(currents[g], p)
			}
		}
		for g, old := range olds {
			pairs(old, currents[g])
		}
	}
	matchGroups(func(home *Track, p *Plugin) group { return group{home, p.Plugin} }, func(old, current []*Plugin) {
		pairUp(old, current, claim, samePlugin)
	})
	if roaming {
		matchGroups(func(_ *Track, p *Plugin) group { return group{ref: p.Plugin} }, func(old, current []*Plugin) {
			if len(old) == len(current) {
				pairUp(old, current, claim, samePlugin)
			}
		})
		// The user may have typed into the file, with no id, what was added live.
		for track, added := range c.now.AllPlugins() {
			if p := d.plugin(added.ID); d.holds(added) && !claimed[p] && !was.holds(added) && d.home(p.ID) == m.tracks[trackKey(track)] {
				claim(added, p)
			}
		}
	}
	return m
}

// holds reports whether the session has a plugin of p's id and kind.
func (d directory) holds(p *Plugin) bool {
	twin := d.plugin(p.ID)
	return twin != nil && twin.Plugin == p.Plugin
}

func matchTracks(c *changes, file *Session) map[string]*Track {
	found := map[string]*Track{}
	claimed := map[*Track]bool{}
	claim := func(old, current *Track) { found[trackKey(old)], claimed[current] = current, true }
	d, was := file.directory(), c.was.directory()
	var unnamed, candidates []*Track
	for old := range c.was.AllTracks() {
		if track := d.track(old.Name); track != nil && !track.DefaultName {
			claim(old, track)
		} else if old.DefaultName || track != nil {
			unnamed = append(unnamed, old)
		}
	}
	for added := range c.now.AllTracks() {
		if track := d.track(added.Name); track != nil && !track.DefaultName && was.track(added.Name) == nil {
			claim(added, track)
		}
	}
	for track := range file.AllTracks() {
		if track.DefaultName && !claimed[track] {
			candidates = append(candidates, track)
		}
	}
	sameKinds := func(a, b *Track) bool {
		return slices.EqualFunc(a.Plugins, b.Plugins, func(a, b Plugin) bool { return a.Plugin == b.Plugin })
	}
	sameWhole := func(a, b *Track) bool {
		return sameKinds(a, b) && sameTrack(a, b) && slices.EqualFunc(a.Plugins, b.Plugins, func(a, b Plugin) bool { return samePlugin(&a, &b) })
	}
	pairUp(unnamed, candidates, claim, sameWhole, sameKinds)
	return found
}

// pairUp pairs things that have no names. If there are as many as before and
// they are not simply shuffled, their settings were edited and position
// decides. Otherwise each test of likeness has its turn, then position.
func pairUp[T any](old, current []*T, claim func(old, current *T), likenesses ...func(a, b *T) bool) {
	pairs := map[*T]*T{}
	taken := map[*T]bool{}
	pairBy := func(alike func(a, b *T) bool) {
		for _, a := range old {
			if pairs[a] != nil {
				continue
			}
			if i := slices.IndexFunc(current, func(b *T) bool { return !taken[b] && alike(a, b) }); i >= 0 {
				pairs[a], taken[current[i]] = current[i], true
			}
		}
	}
	for _, alike := range likenesses {
		pairBy(alike)
		if len(old) == len(current) && len(pairs) < len(old) {
			clear(pairs)
			clear(taken)
		}
	}
	pairBy(func(_, _ *T) bool { return true })
	for a, b := range pairs {
		claim(a, b)
	}
}
