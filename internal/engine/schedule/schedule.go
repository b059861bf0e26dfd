// Package schedule shares a chunk's tasks among threads. Each takes the most
// urgent task that is ready. Which thread runs what never changes the sound:
// every sum has a fixed order.
//
// Offline a chunk is many blocks, cut into slices, and a task may run a slice
// as soon as the tasks that it needs have. So the stages of a chain overlap.
//
// Everything is [audio thread] unless it says otherwise.
package schedule

import (
	"sync/atomic"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/sys/rt"
)

const (
	slicesPerChunk = 8
	// spinTime, in nanoseconds, is about what it costs to sleep and be woken.
	spinTime = 30_000
	// answerPoll bounds the wait for one isolated process while others are due too.
	answerPoll = 50_000
	// NoDeadlineWait, in nanoseconds, is how long to wait for another process when there is no deadline.
	NoDeadlineWait = 1_000_000_000
)

// Work is what the tasks stand for.
type Work interface {
	// Run runs some steps for one block of the chunk. Thread 0 is the driver's.
	Run(thread int, steps plan.Span, block int)
	// Cost returns the nanoseconds that some steps take in this chunk.
	Cost(steps plan.Span) float32
	// Awaited returns the answer that a slot's isolated process still owes, or nil.
	Awaited(slot int32) (answer Answer, askedAt int64)
}

// Answer is an isolated process's, for one block.
type Answer interface {
	// Await spins, and then sleeps, until it has come or so many nanoseconds have passed.
	Await(timeout, spin int64)
}

// Chunk is the time that a Graph is run for.
type Chunk struct {
	Blocks int32
	// Nanoseconds: the cycle's length, and when our part of it is over.
	Period, Deadline int64
	NoDeadline       bool
}

// Pool is the driver's thread, which leads, and its workers.
type Pool struct {
	work    Work
	threads int
	offline bool
	// parallel is set while the workers are worth waking.
	parallel bool

	// Set by the leader before open.
	graph               *Graph
	chunk               Chunk
	slices, sliceBlocks int32

	open     atomic.Bool
	left     atomic.Int32 // tasks not finished
	inside   atomic.Int32 // workers that may be reading graph
	sleepers atomic.Int32
	wakeUps  atomic.Uint32 // what sleepers wait on

	priority atomic.Int32 // the leader's
	refused  atomic.Int32 // workers that could not get it
	inUse    atomic.Int32
}

// NewPool returns a pool of at most so many threads. [control thread]
func NewPool(work Work, threads int, offline bool) *Pool {
	return &Pool{work: work, threads: threads, offline: offline}
}

// Threads returns how many are in use, and how many stay idle for want of priority. [any thread]
func (p *Pool) Threads() (inUse, refused int) { return int(p.inUse.Load()), int(p.refused.Load()) }

// Parallel reports whether the workers take part.
func (p *Pool) Parallel() bool { return p.parallel }

// Run plays one chunk, on the driver's thread.
func (p *Pool) Run(g *Graph, chunk Chunk) {
	if !p.parallel && !g.awaits {
		for block := range int(chunk.Blocks) {
			p.work.Run(0, g.allSteps, block)
		}
		return
	}
	p.graph, p.chunk = g, chunk
	p.sliceBlocks = (chunk.Blocks + slicesPerChunk - 1) / slicesPerChunk
	p.slices = (chunk.Blocks + p.sliceBlocks - 1) / p.sliceBlocks
	for index := range g.states {
		g.states[index].progress.Store(0)
	}
	p.left.Store(int32(len(g.states)))
	p.open.Store(p.parallel)
	for first := 0; p.left.Load() > 0; {
		wakeUps := p.wakeUps.Load()
		if !p.runOne(0, &first) {
			p.pause(first, wakeUps)
		}
	}
	p.open.Store(false)
	for p.inside.Load() > 0 {
		rt.Yield()
	}
}

// pause is the leader's wait. With a deadline it stays awake for the workers,
// and sleeps only to lend its core to an isolated process.
func (p *Pool) pause(first int, wakeUps uint32) {
	if p.offline {
		p.sleep(wakeUps, true)
	} else if !p.graph.awaits || !p.awaitAnswer(first) {
		p.waitForWorkers()
	}
}

// waitForWorkers stops spinning once the cycle is lost: beside a plugin that
// spins too, it would leave the watchdog no core.
func (p *Pool) waitForWorkers() {
	if now := rt.Now(); now > p.chunk.Deadline+p.chunk.Period {
		rt.SleepUntil(now + answerPoll)
	} else {
		rt.Yield()
	}
}

func (p *Pool) sleep(wakeUps uint32, leader bool) {
	p.sleepers.Add(1)
	if !leader || p.left.Load() > 0 {
		rt.Wait(&p.wakeUps, wakeUps, rt.IdleWait)
	}
	p.sleepers.Add(-1)
}

func (p *Pool) wake(count int) {
	p.wakeUps.Add(1)
	if p.sleepers.Load() > 0 {
		rt.WakeSome(&p.wakeUps, count)
	}
}

// runOne runs one slice of one task, if any is ready. The tasks before first in the order are finished.
func (p *Pool) runOne(thread int, first *int) bool {
	g := p.graph
	for *first < len(g.order) && g.states[g.order[*first]].progress.Load() == 2*p.slices {
		*first++
	}
	for at := *first; at < len(g.order); at++ {
		task := g.order[at]
		progress, ready := p.ready(task)
		if !ready || !g.states[task].progress.CompareAndSwap(progress, progress+1) {
			continue
		}
		if p.parallel && p.anyReady(g.order[at+1:]) {
			p.wake(1) // it will wake the next in turn
		}
		start := progress / 2 * p.sliceBlocks
		for block := start; block < min(start+p.sliceBlocks, p.chunk.Blocks); block++ {
			p.work.Run(thread, g.tasks[task].Steps, int(block))
		}
		g.states[task].progress.Store(progress + 2)
		if progress+2 == 2*p.slices && p.left.Add(-1) == 0 && p.offline && thread != 0 {
			p.wake(p.threads) // the leader may be asleep
		}
		return true
	}
	return false
}

func (p *Pool) anyReady(tasks []int32) bool {
	for _, task := range tasks {
		if _, ready := p.ready(task); ready {
			return true
		}
	}
	return false
}

func (p *Pool) ready(task int32) (progress int32, ready bool) {
	progress, ready = p.unblocked(task)
	if ready && p.graph.tasks[task].Awaits != plan.None {
		_, wait := p.pending(task)
		ready = wait <= 0
	}
	return progress, ready
}

// unblocked reports whether a task is free and has what it needs from other tasks.
func (p *Pool) unblocked(task int32) (progress int32, ready bool) {
	g := p.graph
	progress = g.states[task].progress.Load()
	if progress%2 == 1 || progress == 2*p.slices {
		return progress, false
	}
	needs := g.needs(task)
	for index := len(needs) - 1; index >= 0; index-- { // the last is the likeliest to be behind
		if g.states[needs[index]].progress.Load() < progress+2 {
			return progress, false
		}
	}
	return progress, true
}

// pending returns how many nanoseconds more a task will wait for its isolated
// process: for as long as the work after it can still be done in time.
func (p *Pool) pending(task int32) (Answer, int64) {
	answer, askedAt := p.work.Awaited(p.graph.tasks[task].Awaits)
	if answer == nil {
		return nil, 0
	}
	least := p.chunk.Period / 8 // even in a cycle that started late
	if p.chunk.NoDeadline {
		least = NoDeadlineWait
	}
	return answer, max(p.chunk.Deadline-int64(1.5*p.graph.states[task].path), askedAt+least) - rt.Now()
}

// answerSpin saves a light plugin's answer the cost of a wake-up, if its process has another core to run on.
func (p *Pool) answerSpin() int64 {
	if p.threads > 1 && !p.parallel {
		return 2 * spinTime
	}
	return 0
}

func (p *Pool) awaitAnswer(first int) bool {
	var chosen Answer
	var timeout int64
	for _, task := range p.graph.order[first:] {
		if _, free := p.unblocked(task); !free || p.graph.tasks[task].Awaits == plan.None {
			continue
		}
		switch answer, wait := p.pending(task); {
		case wait <= 0:
			return true
		case chosen == nil:
			chosen, timeout = answer, wait
		case answer != chosen:
			timeout = min(timeout, wait, answerPoll)
		}
	}
	if chosen != nil {
		chosen.Await(timeout, p.answerSpin())
	}
	return chosen != nil
}
