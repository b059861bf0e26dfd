package enginelife

import (
	"cmp"
	"runtime"

	"dssihost/internal/driver"
	"dssihost/internal/protocol/wire"
	"dssihost/session"
)

// DefaultRate stands in until a driver has told its own.
const DefaultRate = 48000

// Settings are what an engine cannot change once it is open.
type Settings struct {
	session.Audio
	Name    string
	Sync    string // whose transport it follows
	Threads int    // 0 is one a core
}

// FollowsDriver reports whether the transport is to be the driver's, if that has one.
func (s Settings) FollowsDriver() bool { return s.Sync == driver.JACK }

// Setup is what an engine is opened with.
func (s Settings) Setup(ports driver.Ports, transport session.Transport) wire.Setup {
	return wire.Setup{
		Driver: driver.Config{
			Driver: s.Driver, Client: s.Name, Device: s.Device, Rate: s.Rate, Period: s.Period,
			Clock: s.Clock, Monitor: s.Monitor, FollowTransport: s.FollowsDriver(), Ports: ports,
		},
		Threads: min(cmp.Or(s.Threads, runtime.NumCPU()), wire.MaxThreads), Block: s.Block,
		Tempo: transport.Tempo, Beats: transport.Beats, BeatUnit: transport.BeatUnit,
	}
}
