package engine

// The reporter looks at what the audio threads have left, and tells the
// supervisor. Everything here is [control thread].

import (
	"math"
	"runtime/metrics"
	"sync"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/ffi"
)

const (
	reportInterval = 10 * time.Millisecond
	ticksPerPulse  = 5
	ticksPerCosts  = 25
	ticksToLearn   = 3
	syncPatience   = 500 * time.Millisecond
	// heapLimit is the last resort: past it the collector runs, audio or not.
	heapLimit = 256 << 20
)

type reporter struct {
	lock         sync.Mutex // sync reports too
	out          wire.Writer
	pulse        wire.Pulse
	busy, played int64
	learnTicks   int
	latency      int
	lost         bool
	syncs        uint32
	memory       [3]metrics.Sample
}

func (e *engine) reportForever() {
	r := &e.reporter
	r.out.Bytes = make([]byte, 0, 64<<10)
	r.memory = [...]metrics.Sample{{Name: "/gc/cycles/total:gc-cycles"}, {Name: "/gc/heap/allocs:objects"}, {Name: "/memory/classes/heap/objects:bytes"}}
	step := 1
	if e.setup.Isolated {
		step = ticksPerPulse // its proxies report its changes, and a rig may have many such processes
	}
	for tick := 0; ; tick += step {
		e.report(tick)
		if r.pulse.HeapBytes > heapLimit {
			r.pulse.HeapBytes = 0
			ffi.Collect()
		}
		time.Sleep(time.Duration(step) * reportInterval)
	}
}

// sync returns once every earlier command has been played and what it changed has been reported.
func (l *lane) sync() {
	l.reporter.syncs++
	serial := l.reporter.syncs
	if !l.setup.Offline && l.started.Load() {
		l.post(wire.Command{Op: wire.OpSync, Serial: serial}, nil)
		for start := time.Now(); l.gauges.synced.Load() != serial && time.Since(start) < syncPatience; {
			time.Sleep(pollInterval)
		}
	}
	l.report(0)
}

func (e *engine) report(tick int) {
	r := &e.reporter
	r.lock.Lock()
	defer r.lock.Unlock()
	e.pollDriver()
	e.tables.Lock()
	e.reportPerformance()
	for _, i := range e.loaded[:e.lastInstance+1] {
		if i != nil {
			e.tend(i, tick%ticksPerPulse == 0)
		}
	}
	if p := e.program.Load(); p != nil {
		e.reportStrips(p)
	}
	if tick%ticksPerPulse == 0 {
		e.reportPulse()
	}
	if tick%ticksPerCosts == 0 {
		e.reportCosts()
	}
	for _, l := range e.lines {
		if l != nil && !e.setup.Offline {
			l.provide()
		}
	}
	e.tables.Unlock()
	e.send(&r.out)
}

func emit[T any](out *wire.Writer, kind wire.Kind, body T) {
	out.Begin(kind, 0)
	wire.Put(out, body)
	out.End()
}

// pollDriver is skipped while a lane has the driver, so that a slow one does not stop the heartbeat.
func (e *engine) pollDriver() {
	r := &e.reporter
	if e.driver == nil || r.lost || !e.driverLock.TryLock() {
		return
	}
	defer e.driverLock.Unlock()
	notices := e.driver.Poll()
	r.pulse.Xruns += notices.Xruns
	if r.lost = notices.Lost != nil || notices.Reset; r.lost {
		r.out.Begin(wire.KindLost, 0)
		if notices.Lost != nil {
			wire.Put(&r.out, wire.Unavailable)
			wire.PutText(&r.out, notices.Lost.Error())
		} else {
			wire.Put(&r.out, wire.Reopen)
			wire.PutText(&r.out, "the audio device has new settings")
		}
		r.out.End()
		return
	}
	r.pulse.Info = e.driver.Info()
	e.gauges.priority.Store(int32(r.pulse.Info.Priority))
	r.pulse.Latency = int(e.gauges.latency.Load())
	if e.started.Load() && e.adapter != nil {
		r.pulse.BlockLatency = e.adapter.Latency()
	}
	if listener, ok := e.driver.(driver.LatencyReporter); ok && r.latency != r.pulse.Latency+r.pulse.BlockLatency {
		r.latency = r.pulse.Latency + r.pulse.BlockLatency
		listener.SetLatency(r.latency)
	}
}

func (e *engine) reportPerformance() {
	r := &e.reporter
	if scene := e.gauges.scene.Swap(0); scene != 0 {
		emit(&r.out, wire.KindScene, scene)
	}
	if caught := &e.player.learning.caught; caught.Load() != 0 {
		if r.learnTicks++; r.learnTicks > ticksToLearn {
			r.learnTicks = 0
			emit(&r.out, wire.KindLearned, unpackSource(caught.Swap(0)))
		}
	}
}

func (e *engine) tend(i *instance, outputs bool) {
	out := &e.reporter.out
	if !i.Proxy {
		i.thread.startIfWanted(i)
	}
	if faults := i.faults.Load(); faults != i.seen.faults {
		i.seen.faults = faults
		emit(out, wire.KindFault, i.Instance)
	}
	if !i.reports || e.instances[i.Instance].Load() == nil {
		return
	}
	if i.changed.Swap(false) {
		if change, changed := i.selectedCell.take(); changed {
			emit(out, wire.KindProgram, wire.ProgramChange{Instance: i.Instance, Program: unpackProgram(i.selected.Load()), Serial: change.Serial})
		}
		reportCells(out, i.cells, i.Instance, false)
	}
	for port := 0; outputs && port < len(i.ports); port++ {
		if value := i.cells[port].value; i.ports[port].Output && (value != i.shown[port] || !i.seen.outputs) && finite(value) {
			i.shown[port] = value
			emit(out, wire.KindChange, wire.Change{ID: i.Instance, Index: int32(port), Value: value, Cause: wire.ByOutput})
		}
	}
	i.seen.outputs = i.seen.outputs || outputs
}

func reportCells(out *wire.Writer, cells []cell, id plan.ID, knobs bool) {
	for index := range cells {
		if change, changed := cells[index].take(); changed && finite(change.Value) {
			change.Knob, change.ID, change.Index = knobs, id, int32(index)
			emit(out, wire.KindChange, change)
		}
	}
}

func (e *engine) reportStrips(p *program) {
	for index, s := range p.strips {
		if s.changed.Swap(false) {
			reportCells(&e.reporter.out, s.knobs[:], p.Strips[index].ID, true)
		}
	}
}

func (e *engine) reportPulse() {
	r := &e.reporter
	busy, played := e.gauges.busy.Load(), e.gauges.played.Load()
	if played > r.played {
		r.pulse.Load += (float64(busy-r.busy)/float64(played-r.played) - r.pulse.Load) / 4
		r.busy, r.played = busy, played
	}
	metrics.Read(r.memory[:])
	r.pulse.Collections = int(r.memory[0].Value.Uint64())
	r.pulse.Allocations, r.pulse.HeapBytes = r.memory[1].Value.Uint64(), r.memory[2].Value.Uint64()
	r.pulse.Cycles, r.pulse.Dropped = e.gauges.cycles.Load(), int(e.gauges.dropped.Load())
	r.pulse.Threads, r.pulse.Position = int(e.gauges.threads.Load()), e.gauges.position.load()
	r.out.Begin(wire.KindPulse, 0)
	wire.Put(&r.out, r.pulse)
	if p := e.program.Load(); p != nil {
		for _, track := range p.Tracks {
			peaks := &p.strips[track.Strip].peaks
			left, right := math.Float32frombits(peaks[0].Swap(0)), math.Float32frombits(peaks[1].Swap(0))
			wire.Put(&r.out, wire.Meter{Strip: p.Strips[track.Strip].ID, Left: left, Right: right})
		}
	}
	r.out.End()
}

func (e *engine) reportCosts() {
	out := &e.reporter.out
	if e.setup.Isolated {
		return // its proxies report
	}
	out.Begin(wire.KindCosts, 0)
	for _, i := range e.loaded[:e.lastInstance+1] {
		if i == nil {
			continue
		}
		spent := i.spent.Load()
		wire.Put(out, wire.Cost{
			Instance: i.Instance, Latency: i.latency(), Late: i.late.Swap(0),
			Load:    i.cost * float32(e.opened.Rate) / float32(time.Second),
			Seconds: float32(time.Duration(spent - i.seen.spent).Seconds()),
		})
		i.seen.spent = spent
	}
	out.End()
}
