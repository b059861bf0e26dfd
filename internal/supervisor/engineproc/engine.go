// Package engineproc is the supervisor's end of an engine process: requests and
// commands go out, reports come in, and a watchdog says who is to blame when it dies.
package engineproc

import (
	"errors"

	"dssihost/internal/driver"
	"dssihost/internal/media/smf"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

// ErrGone is the answer of an engine that has died or been closed.
var ErrGone = errors.New("the engine has stopped")

// Spawner starts an engine. Spawn starts a real one.
type Spawner func(Listener) (Engine, error)

// Engine is what the supervisor can do with one. Its methods are safe for
// concurrent use. Those that return an error wait for it, and so do Close, Kill and FlushTap.
type Engine interface {
	PID() int
	// Alive is false from the moment that the process has ended, when nobody may have heard of that yet.
	Alive() bool
	// Done is closed once it has ended, and its Listener has heard all.
	Done() <-chan struct{}
	// Close lets it close its driver, and returns once it has ended.
	Close()
	// Kill is Close for an engine that has no device to let go of.
	Kill()

	// Send queues a command. message is that of an OpMIDI.
	Send(command wire.Command, message ...byte)

	// Open opens the driver. It comes before all else.
	Open(wire.Setup) (Opened, error)
	// Start begins the cycles.
	Start() error
	// Sync returns once all earlier commands have been played, and what they changed has been reported.
	Sync() error
	// OpenPanel shows the device's settings.
	OpenPanel() error
	SetPorts(driver.Ports) error
	// ChooseMIDIInputs is for a system with no patchbay: see driver.InputChooser.
	ChooseMIDIInputs(patterns []string) error
	// Install returns once the old plan has played its last block.
	Install(*plan.Plan) error
	// SetSong gives it its one MIDI file.
	SetSong(song *smf.Song, loop bool) error

	// SetTap asks for so many channels of the master, or with 0 for none.
	SetTap(channels int)
	// FlushTap returns once the listener has had all that has been played.
	FlushTap()

	Plugins
}

// Plugins are the requests that call a plugin. Each instance group takes one at a time.
type Plugins interface {
	// Load makes an instance. In an isolated engine it returns what a proxy needs as Origin.Shared.
	Load(load wire.Load, ports []wire.Port, origin Origin) (shared string, err error)
	// Configure returns the plugin's own words, if any.
	Configure(id plan.ID, key, value string) (string, error)
	Programs(id plan.ID) ([]plugin.Program, error)
	// SetPresets gives the programs of a plugin that UsesPresets, with those ports.
	SetPresets(id plan.ID, presets []plugin.Preset, ports []plugin.Port) error
	// SaveState and RestoreState are plugin.StateKeeper's. For no folder, a state that has not changed comes back as wire.SameState.
	SaveState(id plan.ID, folder string) ([]byte, error)
	RestoreState(id plan.ID, from plugin.Source) (fault string, err error)
	// Enable lets an instance play. Unless it is a proxy, it returns every port's value before values were set.
	Enable(enable wire.Enable, values []wire.Value) ([]float32, error)
	// Reset makes an instance forget its sound, and reports whether the plugin has a way to.
	Reset(id plan.ID) (bool, error)
	Unload(id plan.ID) error
}

// Listener hears an engine. Each function is called by one goroutine at a time, and may be nil.
type Listener struct {
	Report func(Engine, Report)
	// Audio gets the master, interleaved, after SetTap. lost says that some is missing before it.
	// Only an engine that has such a listener has a tap.
	Audio func(samples []float32, lost bool)
	// Died is called before any request fails. It is not called after Close.
	Died func(Engine, Death)
}

// Opened is the answer to Open.
type Opened struct {
	wire.Opened
	Driver, Device string
	Bridge         string // of an isolated engine
	Note           string // why there is no MIDI beside the driver's
}

// Origin is where a Load finds its plugin.
type Origin struct {
	Format, Path, Label string
	// The folders of plugin.Setup.
	SessionFolder, StateFolder string
	// A proxy needs the shared memory of its instance, and its engine's Bridge.
	Shared, Bridge string
}

// Failure is an engine's refusal, or the loss of its driver.
type Failure struct {
	Kind wire.Failure
	Text string
}

func (f Failure) Error() string { return f.Text }

// Gone reports whether an engine is Done.
func Gone(engine Engine) bool {
	select {
	case <-engine.Done():
		return true
	default:
		return false
	}
}
