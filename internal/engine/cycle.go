package engine

// One cycle of the driver, in chunks that fit the buffers. Everything here but
// preparePlayer is [audio thread].

import (
	"cmp"

	"dssihost/internal/driver"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
	"dssihost/transport"
)

const (
	// declickSeconds is how long a level takes to follow its knob.
	declickSeconds = 0.01
	// A light plan is timed once in so many chunks, and one that takes over
	// heavyChunk nanoseconds always.
	timingInterval = 16
	heavyChunk     = 100_000
	// deadlinePercent of the period is ours; the rest is for the driver and other clients.
	deadlinePercent = 75
)

// player holds all that only the driver's thread touches.
type player struct {
	*engine
	chunkFrames int
	declick     int64

	current *program
	cycle   *driver.Cycle
	offset  int   // of the chunk in the cycle
	frame   int64 // of the chunk since the start
	now     moment
	chunks  uint64
	heavy   bool
	// Nanoseconds: the cycle's length, and when our part of it is over.
	period, deadline int64

	clock    transport.Clock
	playback playback
	inputs   [16]inputChannel
	learning learning
	scene    plan.ID
	message  []byte // the MIDI of the command in hand
	syncing  uint32
}

func (e *engine) preparePlayer() {
	p := &e.player
	p.engine, p.chunkFrames, p.declick = e, cmp.Or(e.setup.Batch, e.opened.Frames), e.frames(declickSeconds)
	p.message = mem.Slice[byte](wire.MaxMessage)
	p.clock.Reset(e.opened.Rate, e.setup.Tempo, e.setup.Beats, e.setup.BeatUnit)
	e.pool.engine, e.pool.leader = e, e.newRunner(0, &p.now)
	e.gauges.priority.Store(int32(e.opened.Priority))
}

// Process is the driver's way in.
func (e *engine) Process(c *driver.Cycle) {
	e.phase.Add(1)
	ffi.FlushToZero()
	began := rt.Now()
	if e.gauges.cycles.Add(1)%256 == 1 { // some drivers change threads
		e.box.Audio[0].Thread.Store(rt.ThreadID())
	}
	e.player.period = e.nanoseconds(c.Frames)
	e.player.deadline = min(c.Time, began) + e.player.period*deadlinePercent/100
	if e.outside != nil {
		e.outside.Read(c)
	}
	if e.adapter != nil {
		e.adapter.Process(c)
	} else {
		e.player.Process(c)
	}
	if e.outside != nil {
		e.outside.Write(c)
	}
	if c.Dropped > 0 {
		e.gauges.dropped.Add(int64(c.Dropped))
	}
	spent := rt.Now() - began
	e.player.heavy = spent > heavyChunk
	e.gauges.busy.Add(spent)
	e.gauges.played.Add(e.player.period)
	e.phase.Add(1)
}

// Process runs the plan, for the driver or for the block adapter.
func (p *player) Process(c *driver.Cycle) {
	p.cycle, p.current = c, p.program.Load()
	for port, samples := range c.Out {
		if p.current == nil || !p.current.writes[port] {
			clear(samples)
		}
	}
	if p.current == nil {
		return
	}
	next := 0
	for p.offset = 0; p.offset < c.Frames; p.offset += p.now.frames {
		p.beginChunk()
		p.runCommands()
		p.placeChunk()
		next = p.playMIDI(next)
		p.runChunk()
		p.endChunk()
	}
}

func (p *player) beginChunk() {
	c := p.current
	for index := range c.Slots {
		slot := &c.Slots[index]
		for at := slot.Instances.Start; at < slot.Instances.Start+slot.Instances.Count; at++ {
			if c.live[at] = p.instances[c.Indexes[at]].Load(); c.live[at] != nil {
				c.live[at].beginChunk()
			}
		}
	}
	if p.chunks == 0 {
		p.scene = c.Scene
	}
}

func (p *player) runChunk() {
	c := p.current
	for index := range c.Slots {
		slot := &c.Slots[index]
		for _, i := range c.instancesOf(slot) {
			if i != nil && i.gliding > 0 {
				i.advanceGlides(p.now.frames)
			}
		}
		if notes := c.strips[slot.Strip].notes; notes != nil && notes.count > 0 && !c.sending(slot) {
			c.releaseSent(slot, notes)
		}
	}
	p.now.unhurried, p.now.weight = p.cycle.Unhurried, 0
	if p.heavy {
		p.now.weight = 1
	} else if p.chunks%timingInterval == 0 {
		p.now.weight = timingInterval
	}
	// One thread that is overtaken by a heavy load must not wait long for help.
	if !c.adopted || p.chunks%timingInterval == 1 || p.heavy && !p.pool.parallel {
		p.pool.balance(c)
		c.adopted = true
	}
	p.pool.run(c)
}

func (p *player) endChunk() {
	c := p.current
	last := p.pool.leader.block(c, int(p.pool.blocks-1))
	p.cycle.Latency = int(last.latencyAfter(c.Outputs))
	for index := 0; p.cycle.Latencies != nil && index < int(p.pool.blocks); index++ {
		block := p.pool.leader.block(c, index)
		p.cycle.Latencies[p.offset/p.opened.Frames+index] = block.latencyAfter(c.Outputs)
	}
	p.gauges.latency.Store(int32(p.cycle.Latency))
	for index := range c.Slots {
		if slot := &c.Slots[index]; c.strips[slot.Strip].notes != nil {
			p.sendOutboxes(slot)
		}
	}
	p.followMappings()
	if !p.setup.Offline {
		p.tap(&last)
	}
	p.clock.Advance(p.now.frames)
	p.frame += int64(p.now.frames)
	p.chunks++
	p.gauges.synced.Store(p.syncing)
}

// tap copies the master for recording and listening.
func (p *player) tap(s *span) {
	tap := &p.box.Tap
	channels := int(tap.Channels.Load())
	if channels == 0 {
		return
	}
	written, size := tap.Written.Load(), uint64(channels*p.now.frames)
	full := func() bool { return written+size-tap.Read.Load() > wire.TapSamples }
	for giveUp := rt.Now() + unhurriedWait; p.now.unhurried && full() && rt.Now() < giveUp; {
		rt.SleepUntil(rt.Now() + int64(pollInterval))
	}
	if full() {
		tap.Lost.Add(1)
		return
	}
	master := plan.Of(s.Buffers, s.Master)
	for channel := range channels {
		for frame, sample := range p.pool.leader.buffer(s, master[channel%len(master)]) {
			tap.Samples[(written+uint64(frame*channels+channel))%wire.TapSamples] = sample
		}
	}
	tap.Written.Store(written + size)
}
