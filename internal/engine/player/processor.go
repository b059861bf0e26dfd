package player

import (
	"dssihost/internal/driver"
	blockadapter "dssihost/internal/driver/block"
	"dssihost/internal/engine/instance"
	"dssihost/internal/engine/schedule"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/rt"
)

const (
	// heavyCycle, in nanoseconds, is enough work to be worth timing always.
	heavyCycle = 100_000
	// deadlinePercent of the period is ours; the rest is for the driver and other clients.
	deadlinePercent = 75
)

// Parts are what a Processor may touch.
type Parts struct {
	Link      *Link
	Instances *instance.Enabled
	Phase     *instance.Phase
	Box       *wire.Box
	// MIDI is from outside the audio driver, or nil.
	MIDI driver.MIDIPort
}

// Processor is the driver's way in.
type Processor struct {
	// Pool's workers are for the caller to start.
	Pool *schedule.Pool
	// Adapter is nil unless plugins are run in blocks of a fixed length.
	Adapter *blockadapter.Adapter

	player   *player
	phase    *instance.Phase
	activity *wire.Activity
	outside  driver.MIDIPort
}

// NewProcessor returns one that is silent until it has a plan. [control thread]
func NewProcessor(config Config, setup *wire.Setup, parts Parts) *Processor {
	inner := newPlayer(config, parts.Link, parts.Instances, parts.Box, setup.Threads)
	inner.clock.reset(config.Rate, setup.Tempo, setup.Beats, setup.BeatUnit)
	p := &Processor{Pool: inner.pool, player: inner, phase: parts.Phase, activity: &parts.Box.Audio[0], outside: parts.MIDI}
	if setup.Block > 0 {
		p.Adapter = blockadapter.New(inner, setup.Block, config.Rate)
	}
	return p
}

// Process implements driver.Processor. [audio thread]
func (p *Processor) Process(c *driver.Cycle) {
	link, timing := p.player.link, &p.player.timing
	p.phase.Step()
	ffi.FlushToZero()
	began := rt.Now()
	if link.cycles.Add(1)%256 == 1 { // some drivers change threads
		p.activity.Thread.Store(rt.ThreadID())
	}
	timing.Period = p.player.nanoseconds(c.Frames)
	timing.Deadline = min(c.Time, began) + timing.Period*deadlinePercent/100
	if p.outside != nil {
		p.outside.Read(c)
	}
	if p.Adapter != nil {
		p.Adapter.Process(c)
	} else {
		p.player.Process(c)
	}
	if p.outside != nil {
		p.outside.Write(c)
	}
	if c.Dropped > 0 {
		link.dropped.Add(int64(c.Dropped))
	}
	spent := rt.Now() - began
	p.player.heavy = spent > heavyCycle
	link.busy.Add(spent)
	link.played.Add(timing.Period)
	p.phase.Step()
}
