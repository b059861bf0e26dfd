// Package driver is the contract between the engine and whatever moves its
// samples: JACK, ALSA, ASIO, the null clock or files.
//
// Thread roles, here and in every package that names one:
//
//	[audio thread]    a driver's cycle or an engine worker. No allocation, lock,
//	                  channel, map, log or blocking call.
//	[control thread]  any other goroutine of the engine process. It may block,
//	                  but what it does again and again makes no garbage, because
//	                  the collector is off.
package driver

import (
	"errors"
	"fmt"

	"dssihost/internal/media/midi"
	"dssihost/transport"
)

// The drivers' names.
const (
	Auto = "auto"
	JACK = "jack"
	ALSA = "alsa"
	ASIO = "asio"
	Null = "null"
	File = "file"
)

// MaxPorts is the most audio ports in each direction.
const MaxPorts = 1024

// MaxPeriod is the longest period, in frames, that a session may ask for.
const MaxPeriod = 16384

// ErrUnavailable is wrapped by Open when the server or device is not there
// now, but may come. The error's text says what is awaited.
var ErrUnavailable = errors.New("not available")

// ErrReopen is returned by SetPorts when the change needs a fresh Open.
var ErrReopen = errors.New("the device must be opened again")

// Config is what the user asked for. Zero leaves a choice to the driver.
type Config struct {
	Driver  string
	Client  string // JACK and ALSA client name
	Device  string
	Rate    int
	Period  int
	Clock   string // clock source, by name or number
	Monitor bool   // hardware input monitoring
	// FollowTransport asks for Cycle.Transport from the server or from time code.
	FollowTransport bool
	Ports           Ports
	// Fatal lists the devices not to be opened again.
	Fatal []FatalDevice
}

// FatalDevice is one whose driver has ended an engine as it started.
type FatalDevice struct {
	Name string
	What string // what the engine did, such as "crashed (access violation)"
}

func (f FatalDevice) Error() string {
	return fmt.Sprintf("cannot use the ASIO device %q: the engine %s while that driver started; update or remove the driver", f.Name, f.What)
}

// Ports names the audio ports. A port's place in its list is its index in
// Cycle and, on a device, its channel. An empty name is a place not in use.
type Ports struct {
	Inputs  []string
	Outputs []string
}

// Info is what the driver has settled on.
type Info struct {
	Rate          int
	Period        int
	InputLatency  int // frames
	OutputLatency int
	// Priority is the audio thread's real-time priority, or 0 if it has none.
	Priority int
}

// Cycle is one period of work. The driver owns all of its memory.
type Cycle struct {
	Frames int
	// In and Out hold Frames samples for each port; a place not in use is nil.
	// The processor fills every Out and changes no In.
	In, Out [][]float32
	// MIDIIn holds what arrived. MIDIOut starts empty. Neither is nil.
	MIDIIn, MIDIOut *midi.Buffer
	// Dropped counts messages that did not fit in MIDIIn, or in the last cycle's output.
	Dropped int
	// Position counts frames since Start, and Time is rt.Now at the cycle's start.
	Position int64
	Time     int64
	// NoDeadline is set when there is no deadline: freewheel, or files.
	NoDeadline bool
	// Transport is valid when HasTransport is set.
	HasTransport bool
	Transport    transport.Position
	// Latency is set by the processor: frames by which Out lags In and MIDIIn.
	Latency int
	// Latencies, unless it is nil, takes the Latency of each of the cycle's periods.
	Latencies []int32
}

// Processor makes the sound.
type Processor interface {
	// Process runs one cycle. [audio thread]
	Process(*Cycle)
}

// Notices is what happened since the last Poll.
type Notices struct {
	Xruns int
	// Reset asks for Close and a fresh Open: a new rate, or the device's own wish.
	Reset bool
	// Lost is set once the server or device has gone.
	Lost error
}

// Driver is an open server connection or device. Its Opener takes it from
// loaded, through initialised, to prepared, and undoes all that on failure.
// All methods are [control thread], called one at a time.
type Driver interface {
	// Describe names the device and its format for the log.
	Describe() string
	// Info returns the current settings; the period and latencies may change.
	Info() Info
	// Start begins to call p, from one thread at a time, with flush-to-zero set.
	Start(p Processor) error
	// SetPorts changes the ports, while running too. Those that keep their
	// name and place lose no sample and no connection.
	SetPorts(Ports) error
	// Poll is called about every 10 ms, and does what callbacks have put off.
	Poll() Notices
	// Close stops the cycles and releases the device.
	Close() error
}

// Opener opens one kind of driver.
type Opener func(Config) (Driver, error)

// LatencyReporter is a Driver that tells others how late the output is.
type LatencyReporter interface {
	SetLatency(frames int)
}

// TransportController is a Driver whose transport others share.
type TransportController interface {
	Play()
	Stop()
	Locate(frame int64)
}

// PanelOpener is a Driver whose device has a settings window.
type PanelOpener interface {
	OpenPanel() error
}

// MIDIPort is MIDI from outside the audio driver: the ALSA sequencer, or WinMM.
type MIDIPort interface {
	// Read adds what arrived to c.MIDIIn, each message a steady time after it came. [audio thread]
	Read(c *Cycle)
	// Write queues c.MIDIOut for sending. [audio thread]
	Write(c *Cycle)
	Close() error
}

// InputChooser is a MIDIPort that opens the machine's inputs itself.
type InputChooser interface {
	// Choose opens those whose names match a pattern, now and as they appear, and closes the rest.
	Choose(patterns []string)
}

// Device is one entry of `dssihost devices`.
type Device struct {
	Driver      string `json:"driver"`
	Name        string `json:"name"` // what audio.device takes
	Description string `json:"description"`
}
