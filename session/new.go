package session

import (
	"iter"
	"slices"
)

// wholeZone takes every note.
var wholeZone = Zone{Channels: AllChannels, KeyHigh: 127, VelocityLow: 1, VelocityHigh: 127}

// New returns a session with no tracks and every default.
func New() *Session {
	master := NewTrack(MasterName)
	master.To = ""
	return &Session{
		Name:      "dssihost",
		Audio:     Audio{Driver: "auto", Channels: 2},
		Transport: Transport{Tempo: 120, Beats: 4, BeatUnit: 4, Sync: "internal"},
		Master:    master,
	}
}

// NewTrack returns a track that takes all MIDI and feeds the master at unity.
func NewTrack(name string) Track {
	return Track{Name: name, MIDI: wholeZone, Play: true, To: MasterName}
}

// NewPlugin returns a slot for the plugin that ref names. AssignIDs gives it an id.
func NewPlugin(ref string) Plugin {
	return Plugin{Plugin: ref, Mix: 1}
}

// Track finds a track, or the master, in any letter case. It returns nil if there is none.
func (s *Session) Track(name string) *Track {
	name = fold(name)
	for track := range s.AllTracks() {
		if fold(track.Name) == name {
			return track
		}
	}
	return nil
}

// Plugin finds a plugin and its track, in any letter case. It returns nils if there is none.
func (s *Session) Plugin(id string) (*Track, *Plugin) {
	id = fold(id)
	for track, plugin := range s.AllPlugins() {
		if fold(plugin.ID) == id {
			return track, plugin
		}
	}
	return nil, nil
}

// AllTracks yields the tracks in order, then the master.
func (s *Session) AllTracks() iter.Seq[*Track] {
	return func(yield func(*Track) bool) {
		for i := range s.Tracks {
			if !yield(&s.Tracks[i]) {
				return
			}
		}
		yield(&s.Master)
	}
}

// AllPlugins yields every plugin with its track, in the order of AllTracks.
func (s *Session) AllPlugins() iter.Seq2[*Track, *Plugin] {
	return func(yield func(*Track, *Plugin) bool) {
		for track := range s.AllTracks() {
			for i := range track.Plugins {
				if !yield(track, &track.Plugins[i]) {
					return
				}
			}
		}
	}
}

// Clone returns a copy that can be edited without touching s.
func (s *Session) Clone() *Session {
	c := *s
	c.Tracks = cloneEach(s.Tracks, Track.clone)
	c.Master = s.Master.clone()
	c.Connect = slices.Clone(s.Connect)
	c.Mappings = cloneEach(s.Mappings, Mapping.clone)
	c.Scenes = cloneEach(s.Scenes, Scene.clone)
	return &c
}

func (t Track) clone() Track {
	t.Input, t.Sends = slices.Clone(t.Input), slices.Clone(t.Sends)
	t.Plugins = cloneEach(t.Plugins, Plugin.clone)
	return t
}

func (p Plugin) clone() Plugin {
	p.Configure, p.Controls = slices.Clone(p.Configure), slices.Clone(p.Controls)
	p.Inputs, p.Outputs = slices.Clone(p.Inputs), slices.Clone(p.Outputs)
	p.Program = clonePointer(p.Program)
	return p
}

func (m Mapping) clone() Mapping {
	m.Range = clonePointer(m.Range)
	return m
}

func (s Scene) clone() Scene {
	s.Tracks = cloneEach(s.Tracks, func(t SceneTrack) SceneTrack {
		t.Play, t.Mute = clonePointer(t.Play), clonePointer(t.Mute)
		t.Gain, t.Pan = clonePointer(t.Gain), clonePointer(t.Pan)
		t.MIDI, t.Sends = clonePointer(t.MIDI), slices.Clone(t.Sends)
		return t
	})
	s.Plugins = cloneEach(s.Plugins, func(p ScenePlugin) ScenePlugin {
		p.Program, p.Controls = clonePointer(p.Program), slices.Clone(p.Controls)
		p.Bypass, p.Mix = clonePointer(p.Bypass), clonePointer(p.Mix)
		return p
	})
	return s
}

func cloneEach[T any](items []T, clone func(T) T) []T {
	items = slices.Clone(items)
	for i := range items {
		items[i] = clone(items[i])
	}
	return items
}

func clonePointer[T any](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}
