package host

import (
	"path/filepath"

	"dssihost/internal/control"
	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
	"dssihost/session"
)

// Status implements control.Observer.
func (h *Host) Status() control.Status {
	defer h.lock.Hold()()
	status := control.Status{
		Folder: h.loader.Folder, DroppedEvents: h.slots.Dropped(), Transport: h.transport.status(h.live.Transport), Master: trackStatus(&h.live.Master),
		Tracks: []control.Track{}, Plugins: []control.Plugin{}, Mappings: []control.Mapping{}, Scenes: h.live.SceneNames(), Scene: h.live.Scene,
		Learning: h.learning, Recording: h.tap.Path(), Unsaved: h.changes().Unsaved(), Problems: append(h.board.Problems(), h.slots.Problems()...),
	}
	h.life.Describe(&status)
	if h.loader.Path != "" {
		status.Session = filepath.Join(h.loader.Folder, filepath.Base(h.loader.Path))
	}
	for index := range h.live.Tracks {
		status.Tracks = append(status.Tracks, trackStatus(&h.live.Tracks[index]))
	}
	for _, s := range h.slots.All() {
		status.Plugins = append(status.Plugins, s.Status())
	}
	for index := range h.live.Mappings {
		status.Mappings = append(status.Mappings, h.mappingStatus(&h.live.Mappings[index]))
	}
	return status
}

func trackStatus(track *session.Track) control.Track {
	zone := track.MIDI
	status := control.Track{
		Name: track.Name, Gain: max(track.Gain, plan.SilentGain), Pan: track.Pan, Mute: track.Mute, Play: track.Play, To: track.To,
		MIDI: control.Zone{
			Channels: []int{}, Keys: [2]int{zone.KeyLow, zone.KeyHigh}, Velocity: [2]int{zone.VelocityLow, zone.VelocityHigh}, Transpose: zone.Transpose,
		},
		Input: append([]int{}, track.Input...), Sends: []control.Send{}, Plugins: []string{},
	}
	for channel := range midi.ChannelCount {
		if zone.Channels>>channel&1 == 1 {
			status.MIDI.Channels = append(status.MIDI.Channels, channel+1)
		}
	}
	for _, send := range track.Sends {
		status.Sends = append(status.Sends, control.Send{To: send.To, Gain: max(send.Gain, plan.SilentGain)})
	}
	for _, plugin := range track.Plugins {
		status.Plugins = append(status.Plugins, plugin.ID)
	}
	return status
}

// Plugin implements control.Observer.
func (h *Host) Plugin(id string) (control.Plugin, error) {
	defer h.lock.Hold()()
	s, err := h.findSlot(id)
	if err != nil {
		return control.Plugin{}, err
	}
	return s.Status(), nil
}

// Meters implements control.Observer.
func (h *Host) Meters() control.Meters {
	defer h.lock.Hold()()
	meters := control.Meters{Transport: h.transport.status(h.live.Transport)}
	meters.Load, meters.Xruns = h.life.Load()
	for track := range h.live.AllTracks() {
		meter := control.Meter{Track: track.Name}
		meter.Left, meter.Right = h.planner.Peaks(track.Name)
		meters.Tracks = append(meters.Tracks, meter)
	}
	return meters
}
