// Package control is the one set of commands, and the one stream of changes,
// that OSC, HTTP and the command line are adapters over.
package control

import (
	"dssihost/internal/plugin"
	"dssihost/session"
)

// Origin tells a Change's sender from the other listeners. Zero is nobody.
type Origin uint64

// Host is the running daemon. Its methods are safe for concurrent use. Names
// of tracks, plugins, ports and scenes match in any letter case.
type Host interface {
	Observer
	Player
	Editor

	// Save writes the live rig to the session file.
	Save() error
	// Reload applies what differs in the session file. It may take seconds.
	Reload() error
	// Record starts to record the master. An empty path picks a new name in
	// the session's folder, where a relative one starts too. It overwrites no file.
	Record(path string) (string, error)
	StopRecording() error
	// OpenPanel opens the audio device's own settings window.
	OpenPanel() error
	// Quit asks the daemon to save its state and exit, and returns at once.
	Quit()
}

// Observer reads the daemon.
type Observer interface {
	Status() Status
	Plugin(id string) (Plugin, error)
	Meters() Meters
	// Get reads a target: see Player.Set.
	Get(target string) (float64, error)
	// Subscribe calls notify for each change, in order, until cancel. The host
	// waits for it: notify must not block or call the host.
	Subscribe(notify func(Change)) (cancel func())
	// Listen calls hear with the master, about every 20 ms, until cancel. It
	// must not block, and must copy what it keeps.
	Listen(hear func(Audio)) (cancel func())
}

// Player changes the sound. No method waits for a plugin, and commands for one
// plugin reach it in the order given.
type Player interface {
	// Set changes a target: ID/PORT (a name or number), ID/mix, ID/bypass,
	// TRACK/gain, TRACK/pan, TRACK/mute, TRACK/play or TRACK/send/TRACK, where
	// TRACK may be master. A switch is on when it is not 0.
	Set(from Origin, target string, value float64) error
	SetControl(from Origin, id string, port int, value float32) error
	SelectProgram(from Origin, id string, program session.Program) error
	// Configure's channel yields one result once the plugin has answered. It need not be read.
	Configure(from Origin, id, key, value string) (<-chan Configured, error)
	// SendMIDI plays one message on a plugin, or, with no id, as if it came to midi_in.
	SendMIDI(id string, message []byte) error
	Panic()

	// SelectScene takes a scene's name, its number from 0, "next" or "previous".
	SelectScene(scene string) error
	// Learn maps the next controller that moves to target. An empty target cancels.
	Learn(target string) error

	Play() error
	Stop() error
	Locate(seconds float64) error
	SetTempo(quartersPerMinute float64) error
}

// Editor changes the rig. Each method returns once the change plays, which may
// take seconds, or leaves all as it was. An index past the end, or negative, means last.
type Editor interface {
	// AddTrack takes a track made with session.NewTrack.
	AddTrack(track session.Track, index int) error
	MoveTrack(name string, index int) error
	RemoveTrack(name string) error
	// RouteTrack changes what is not nil.
	RouteTrack(name string, route Route) error
	// AddPlugin takes a plugin made with session.NewPlugin, and returns its id.
	AddPlugin(track string, plugin session.Plugin, index int) (string, error)
	MovePlugin(id, track string, index int) error
	RemovePlugin(id string) error
	// Isolate moves a plugin into a process of its own, or back.
	Isolate(id string, isolate bool) error
	// Restart loads a plugin afresh, one that was switched off too.
	Restart(id string) error
	// RemoveKey takes a configure key away. A plugin that has used it is loaded afresh.
	RemoveKey(id, key string) error
	// SavePreset writes an LV2 plugin's sound as a preset bundle in ~/.lv2, which is then one of its programs.
	SavePreset(id, name string) (path string, err error)

	AddMapping(session.Mapping) error
	// Unmap removes every mapping to target.
	Unmap(target string) error
	// CaptureScene stores the live values as a scene, over one of that name.
	CaptureScene(name string) error
	RemoveScene(name string) error
}

// Route is a change to what a track takes in and where it goes.
type Route struct {
	To    *string
	Input *[]int
	Sends *[]session.Send
	MIDI  *session.Zone
}

// Configured is a plugin's answer to Configure.
type Configured struct {
	Message string // the plugin's own words
	// A value that has failed is kept only if its key had none, and a BadValue never.
	Verdict plugin.Verdict
	Err     error // the plugin crashed on the value, which is then dropped
}

// Audio is a stretch of the master.
type Audio struct {
	Rate     int
	Channels int
	Samples  []float32 // interleaved
}

// GUIs runs plugins' own windows.
type GUIs interface {
	// Show starts a plugin's GUI, or raises it; with false it closes it.
	Show(id string, show bool) error
	Shown(id string) bool
}
