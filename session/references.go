package session

import (
	"slices"
	"strings"
)

// visitor is called with the place where a name is stored, and may change it.
type visitor func(name *string)

// visitReferences visits the names that routes and scenes refer to.
func (s *Session) visitReferences(track, plugin visitor) {
	for t := range s.AllTracks() {
		if t.To != "" && t.To != DirectName {
			track(&t.To)
		}
		visitSends(t.Sends, track)
	}
	for _, p := range s.AllPlugins() {
		for i := range p.Inputs {
			if p.Inputs[i].Track != "" {
				track(&p.Inputs[i].Track)
			}
		}
	}
	for _, scene := range s.Scenes {
		scene.visitReferences(track, plugin)
	}
}

func (s Scene) visitReferences(track, plugin visitor) {
	for i := range s.Tracks {
		track(&s.Tracks[i].Name)
		visitSends(s.Tracks[i].Sends, track)
	}
	for i := range s.Plugins {
		plugin(&s.Plugins[i].ID)
	}
}

func visitSends(sends []Send, track visitor) {
	for i := range sends {
		track(&sends[i].To)
	}
}

// visitTarget visits the names in a mapping's target.
func (d directory) visitTarget(m *Mapping, track, plugin visitor) {
	parts := strings.SplitN(m.To, "/", 3)
	switch {
	case len(parts) == 3 && fold(parts[1]) == "send":
		track(&parts[0])
		track(&parts[2])
	case len(parts) == 2 && slices.Contains([]string{"gain", "pan", "mute", "play"}, fold(parts[1])) &&
		(d.track(parts[0]) != nil || d.plugin(parts[0]) == nil):
		track(&parts[0])
	default:
		plugin(&parts[0])
	}
	m.To = strings.Join(parts, "/")
}

// rename visits every name of a track or plugin, where it is given and where it is used.
func (s *Session) rename(track, plugin visitor) {
	d := s.directory()
	for i := range s.Mappings {
		d.visitTarget(&s.Mappings[i], track, plugin)
	}
	s.visitReferences(track, plugin)
	for t := range s.AllTracks() {
		track(&t.Name)
	}
	for _, p := range s.AllPlugins() {
		plugin(&p.ID)
	}
}

// respell makes each reference spell a name as its owner does.
func (s *Session) respell() {
	d := s.directory()
	s.visitReferences(func(name *string) {
		if track := d.track(*name); track != nil {
			*name = track.Name
		}
	}, func(id *string) {
		if plugin := d.plugin(*id); plugin != nil {
			*id = plugin.ID
		}
	})
}

// Prune drops what refers to a track, plugin or send that is gone: sends, side
// chains and parts of scenes. A track that fed a missing one feeds the master.
// It leaves mappings alone.
func (s *Session) Prune() {
	d := s.directory()
	for track := range s.AllTracks() {
		if track.To != "" && track.To != DirectName && d.track(track.To) == nil {
			track.To = MasterName
		}
		track.Sends = slices.DeleteFunc(track.Sends, func(send Send) bool { return d.track(send.To) == nil })
	}
	for _, plugin := range s.AllPlugins() {
		for i, wire := range plugin.Inputs {
			if wire.Track != "" && d.track(wire.Track) == nil {
				plugin.Inputs[i] = InputWire{Port: wire.Port, Silent: true, Line: wire.Line}
			}
		}
	}
	for i := range s.Scenes {
		scene := &s.Scenes[i]
		scene.Plugins = slices.DeleteFunc(scene.Plugins, func(p ScenePlugin) bool { return d.plugin(p.ID) == nil })
		scene.Tracks = slices.DeleteFunc(scene.Tracks, func(t SceneTrack) bool { return d.track(t.Name) == nil })
		for j := range scene.Tracks {
			part := &scene.Tracks[j]
			part.Sends = slices.DeleteFunc(part.Sends, func(send Send) bool { return !d.track(part.Name).sendsTo(send.To) })
		}
	}
	if s.scene(s.Scene) == nil {
		s.Scene = ""
	}
}

func (t *Track) sendsTo(name string) bool {
	return slices.ContainsFunc(t.Sends, func(send Send) bool { return fold(send.To) == fold(name) })
}

func (s *Session) scene(name string) *Scene {
	name = fold(name)
	for i := range s.Scenes {
		if fold(s.Scenes[i].Name) == name {
			return &s.Scenes[i]
		}
	}
	return nil
}
