package engine

// The reporter looks at what the audio threads have left, and tells the
// supervisor. Everything here is [control thread].

import (
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/driver/block"
	"dssihost/internal/engine/instance"
	"dssihost/internal/engine/player"
	"dssihost/internal/engine/schedule"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/rt"
)

const (
	reportInterval = 10 * time.Millisecond
	ticksPerPulse  = 5
	ticksPerCosts  = 25
	ticksToLearn   = 3
	// heapLimit is the last resort: past it the collector runs, audio or not.
	heapLimit = 256 << 20
)

type reporter struct {
	out       *output
	heartbeat *atomic.Uint64
	table     *instance.Table
	player    *playerReport // nil in an isolated engine, whose proxies report its changes

	lock    sync.Mutex // KindSync reports too
	reports wire.Writer
	pulse   wire.Pulse
	dropped int // by instances
	memory  [3]metrics.Sample
}

func newReporter(out *output, heartbeat *atomic.Uint64, table *instance.Table) *reporter {
	return &reporter{
		out: out, heartbeat: heartbeat, table: table, reports: wire.Writer{Bytes: make([]byte, 0, 64<<10)},
		memory: [...]metrics.Sample{{Name: "/gc/cycles/total:gc-cycles"}, {Name: "/gc/heap/allocs:objects"}, {Name: "/memory/classes/heap/objects:bytes"}},
	}
}

func (r *reporter) run() {
	step := 1
	if r.player == nil {
		step = ticksPerPulse // a rig may have many such processes
	}
	for tick := 0; ; tick += step {
		r.heartbeat.Add(1)
		if tick%ticksPerPulse == 0 {
			rt.SignalBeforeTimeLimit() // a driver may set one at any time
		}
		if r.report(tick) > heapLimit {
			ffi.Collect()
		}
		time.Sleep(time.Duration(step) * reportInterval)
	}
}

// report returns the heap's size, if it has read that.
func (r *reporter) report(tick int) (heapBytes uint64) {
	r.lock.Lock()
	defer r.lock.Unlock()
	out, pulses := &r.reports, tick%ticksPerPulse == 0
	if r.player != nil {
		r.player.report(out, &r.pulse)
	}
	r.dropped += r.table.Report(out, pulses)
	if pulses {
		metrics.Read(r.memory[:])
		heapBytes = r.memory[2].Value.Uint64()
	}
	if r.player != nil && pulses {
		r.pulse.Collections, r.pulse.Allocations, r.pulse.HeapBytes = int(r.memory[0].Value.Uint64()), r.memory[1].Value.Uint64(), heapBytes
		r.player.reportPulse(out, &r.pulse, r.dropped)
	}
	if r.player != nil && tick%ticksPerCosts == 0 {
		r.table.ReportCosts(out)
	}
	r.out.send(out)
	return heapBytes
}

// playerReport is the reporter's work in an engine that has a driver and a plan.
type playerReport struct {
	device    *device
	link      *player.Link
	installer *player.Installer
	pool      *schedule.Pool
	adapter   *block.Adapter // or nil

	last       player.Gauges
	learnTicks int
	latency    int // as the driver was last told
	lost       bool
}

func (p *playerReport) report(out *wire.Writer, pulse *wire.Pulse) {
	if !p.lost {
		p.device.poll(func(d driver.Driver) { p.pollDriver(d, out, pulse) })
	}
	if scene, chosen := p.link.TakeScene(); chosen {
		wire.Emit(out, wire.KindScene, scene)
	}
	if p.link.HasLearned() {
		p.learnTicks++
	}
	if p.learnTicks > ticksToLearn {
		p.learnTicks = 0
		wire.Emit(out, wire.KindLearned, p.link.TakeLearned())
	}
	p.installer.ReportKnobs(out)
	p.installer.GrowLines()
}

func (p *playerReport) pollDriver(d driver.Driver, out *wire.Writer, pulse *wire.Pulse) {
	notices := d.Poll()
	pulse.Xruns += notices.Xruns
	p.lost = notices.Lost != nil || notices.Reset
	if p.lost {
		failure, text := wire.Reopen, "the audio device has new settings"
		if notices.Lost != nil {
			failure, text = wire.Unavailable, notices.Lost.Error()
		}
		out.Begin(wire.KindLost, 0)
		wire.Put(out, failure)
		wire.PutText(out, text)
		out.End()
		return
	}
	pulse.Info, pulse.Latency = d.Info(), p.link.Latency()
	p.pool.SetPriority(pulse.Info.Priority)
	if p.adapter != nil {
		pulse.BlockLatency = p.adapter.Latency()
	}
	if listener, ok := d.(driver.LatencyReporter); ok && p.latency != pulse.Latency+pulse.BlockLatency {
		p.latency = pulse.Latency + pulse.BlockLatency
		listener.SetLatency(p.latency)
	}
}

func (p *playerReport) reportPulse(out *wire.Writer, pulse *wire.Pulse, droppedByInstances int) {
	now := p.link.Gauges()
	if now.Played > p.last.Played {
		pulse.Load += (float64(now.Busy-p.last.Busy)/float64(now.Played-p.last.Played) - pulse.Load) / 4
		p.last = now
	}
	pulse.Cycles, pulse.Dropped, pulse.Position = now.Cycles, now.Dropped+droppedByInstances, now.Position
	pulse.Threads, pulse.RefusedThreads = p.pool.Threads()
	out.Begin(wire.KindPulse, 0)
	wire.Put(out, *pulse)
	p.installer.PutMeters(out)
	out.End()
}
