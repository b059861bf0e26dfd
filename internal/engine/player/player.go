// Package player is the audio thread's side of an engine.
//
// A driver's cycle (processor.go) is played in chunks that fit the buffers
// (player.go). Commands (command.go) and MIDI (sources.go, input.go) fill each instance's
// inbox, and then runners, one for each thread, run the plan's steps (step.go,
// slot.go). Control threads reach it through a Link, and an Installer for plans.
package player

import (
	"cmp"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/engine/instance"
	"dssihost/internal/engine/schedule"
	"dssihost/internal/engine/song"
	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
)

const (
	// declickSeconds is how long a level takes to follow its knob.
	declickSeconds = 0.01
	// A light plan is timed once in so many chunks, and a heavy one always.
	timingInterval = 16
)

// Config is what a player is made for.
type Config struct {
	Rate int
	// BlockFrames is the most that a plugin is run for at once. Batch, if set, is the most in a chunk.
	BlockFrames, Batch int
	Offline            bool
}

func (c *Config) chunkFrames() int { return cmp.Or(c.Batch, c.BlockFrames) }

func (c *Config) frames(seconds float64) int64 { return int64(seconds*float64(c.Rate) + 0.5) }

func (c *Config) nanoseconds(frames int) int64 {
	return int64(frames) * int64(time.Second) / int64(c.Rate)
}

// chunk is what the driver's thread sets, and every runner reads, while the plan runs.
type chunk struct {
	instance.Moment
	plan   *livePlan
	cycle  *driver.Cycle
	offset int   // in the cycle
	frame  int64 // since the start
	clock  clock
}

// player holds all that only the driver's thread touches. Its methods are [audio thread].
type player struct {
	Config
	link      *Link
	instances *instance.Enabled
	tap       *wire.Tap // nil offline
	pool      *schedule.Pool
	leader    *runner
	declick   int64

	chunk
	timing schedule.Chunk
	chunks uint64
	heavy  bool

	playback song.Playback
	inputs   [midi.ChannelCount]inputChannel
	// played is what the sources of midi_in hold, and sent what plugins hold at midi_out.
	played, sent *midi.Ledger
	sensing      []sensing
	learning     wire.LearnMode
	scene        plan.ID
	sceneSerial  uint32
	message      []byte // the MIDI of the command in hand
	syncing      uint32
}

func newPlayer(config Config, link *Link, instances *instance.Enabled, box *wire.Box, threads int) *player {
	p := &player{Config: config, link: link, instances: instances, declick: config.frames(declickSeconds), message: mem.Slice[byte](wire.MaxMessage)}
	p.played, p.sent = mem.New[midi.Ledger](), mem.New[midi.Ledger]()
	p.sensing = mem.Slice[sensing](maxSensing)[:0]
	if !config.Offline {
		p.tap = &box.Tap
	}
	all := make(runners, threads)
	for thread := range all {
		all[thread] = newRunner(&p.chunk, config, &box.Audio[thread])
	}
	p.pool, p.leader = schedule.NewPool(all, threads, config.Offline), all[0]
	return p
}

// Process runs the plan, for the processor or for the block adapter.
func (p *player) Process(c *driver.Cycle) {
	p.cycle, p.plan = c, p.link.plan.Load()
	for port, samples := range c.Out {
		if p.plan == nil || !p.plan.writes[port] {
			clear(samples)
		}
	}
	if p.plan == nil {
		return
	}
	next := 0
	for p.offset = 0; p.offset < c.Frames; p.offset += p.Frames {
		p.plan.beginChunk(p.instances)
		p.runCommands()
		p.placeChunk()
		next = p.playMIDI(next)
		p.runChunk()
		p.endChunk()
	}
}

// placeChunk settles the chunk's length and its place in the song.
func (p *player) placeChunk() {
	if s := p.link.song.Load(); s != p.playback.Song() {
		p.playback.Begin(s, p)
		p.clock.follow(s)
	}
	p.Position = p.clock.position(p.cycle, p.offset)
	p.link.position.store(&p.Position)
	p.Frames = p.playback.PlaceChunk(&p.Position, min(p.cycle.Frames-p.offset, p.chunkFrames()))
}

func (p *player) runChunk() {
	live, frames := p.plan, p.Frames
	p.endPartedSenders()
	p.NoDeadline, p.Weight = p.cycle.NoDeadline, 0
	if p.heavy {
		p.Weight = 1
	} else if p.chunks%timingInterval == 0 {
		p.Weight = timingInterval
	}
	p.timing.Blocks, p.timing.NoDeadline = int32((frames+p.BlockFrames-1)/p.BlockFrames), p.NoDeadline
	// One thread that is overtaken by a heavy load must not wait long for help.
	if !live.balanced || p.chunks%timingInterval == 1 || p.heavy && !p.pool.Parallel() {
		p.pool.Balance(&live.graph, p.timing)
		live.balanced = true
	}
	p.pool.Run(&live.graph, p.timing)
}

func (p *player) endChunk() {
	live, blocks := p.plan, int(p.timing.Blocks)
	last := p.leader.block(blocks - 1)
	p.cycle.Latency = int(last.latencyAfter(live.Outputs))
	for index := 0; p.cycle.Latencies != nil && index < blocks; index++ {
		block := p.leader.block(index)
		p.cycle.Latencies[p.offset/p.BlockFrames+index] = block.latencyAfter(live.Outputs)
	}
	p.link.latency.Store(int32(p.cycle.Latency))
	for index := range live.Slots {
		p.sendOutboxes(int32(index))
	}
	p.followMappings()
	if p.tap != nil {
		p.tapMaster(&last)
	}
	p.clock.Advance(p.Frames)
	p.frame += int64(p.Frames)
	p.chunks++
	p.link.frames.Store(p.frame)
	p.link.synced.Store(p.syncing)
}

// tapMaster copies the master for recording and listening.
func (p *player) tapMaster(b *block) {
	tap := p.tap
	channels := int(tap.Channels.Load())
	if channels == 0 {
		return
	}
	written, size := tap.Written.Load(), uint64(channels*p.Frames)
	full := func() bool { return written+size-tap.Read.Load() > wire.TapSamples }
	for giveUp := rt.Now() + schedule.NoDeadlineWait; p.NoDeadline && full() && rt.Now() < giveUp; {
		rt.SleepUntil(rt.Now() + int64(rt.PollInterval))
	}
	if full() {
		tap.Lost.Add(1)
		return
	}
	master := plan.Of(b.Buffers, b.Master)
	for channel := range channels {
		for frame, sample := range p.leader.buffer(b, master[channel%len(master)]) {
			tap.Samples[(written+uint64(frame*channels+channel))%wire.TapSamples] = sample
		}
	}
	tap.Written.Store(written + size)
}
