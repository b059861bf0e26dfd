package engine

import (
	"sync/atomic"
	"time"

	"dssihost/transport"
)

// gauges are written by audio threads and read by the reporter, but for priority.
type gauges struct {
	cycles       atomic.Uint64
	busy, played atomic.Int64 // nanoseconds
	dropped      atomic.Int64
	latency      atomic.Int32
	threads      atomic.Int32
	synced       atomic.Uint32
	scene        atomic.Int32 // chosen by MIDI, until it has been reported
	position     positionGauge
	priority     atomic.Int32 // of the driver's thread, for the workers
}

// positionGauge has one writer, which never waits.
type positionGauge struct {
	version  atomic.Uint32 // odd during a store
	position transport.Position
}

func (g *positionGauge) store(position *transport.Position) {
	g.version.Add(1)
	g.position = *position
	g.version.Add(1)
}

func (g *positionGauge) load() transport.Position {
	for {
		version := g.version.Load()
		position := g.position
		if version%2 == 0 && g.version.Load() == version {
			return position
		}
		time.Sleep(time.Microsecond)
	}
}
