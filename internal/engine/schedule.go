package engine

// Threads share a chunk's tasks. Each takes the most urgent task that is ready.
// Which thread runs what never changes the sound: every sum has a fixed order.
//
// Offline a chunk is many blocks, cut into slices, and a task may run a slice
// as soon as the tasks that it needs have. So the stages of a chain overlap.
//
// Everything here but start is [audio thread].

import (
	"sync/atomic"

	"dssihost/alsaseq"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
)

const (
	slicesPerChunk = 8
	// spinTime, in nanoseconds, is about what it costs to sleep and be woken.
	spinTime = 30_000
	// answerPoll bounds the wait for one isolated process while others are due too.
	answerPoll = 50_000
	// unhurriedWait is how long an isolated process may take when there is no deadline.
	unhurriedWait = 1_000_000_000
)

type taskState struct {
	// progress is twice the slices done, plus one while a thread has the task.
	progress atomic.Int32
	// Nanoseconds a block: its own, and the longest way from its start to the chunk's end.
	cost, path float32
	urgency    float32
	_          [48]byte
}

type pool struct {
	*engine
	leader   *runner // the driver's thread
	parallel bool

	// Set by the leader before open.
	current        *program
	blocks, slices int32
	sliceBlocks    int32

	open     atomic.Bool
	left     atomic.Int32 // tasks not finished
	inside   atomic.Int32 // workers that may be reading current
	sleepers atomic.Int32
	bell     atomic.Uint32
}

func (e *engine) newRunner(thread int, now *moment) *runner {
	return &runner{
		engine: e, now: now, activity: &e.box.Audio[thread],
		events:  mem.Slice[alsaseq.Event](synthEvents),
		delayed: mem.Slice[float32](e.opened.Frames),
		discard: mem.Slice[float32](e.opened.Frames),
	}
}

func (p *pool) start() {
	for thread := 1; thread < p.setup.Threads; thread++ {
		go p.work(p.newRunner(thread, &p.player.now))
	}
}

// run plays one chunk.
func (p *pool) run(current *program) {
	p.blocks = int32((p.player.now.frames + p.opened.Frames - 1) / p.opened.Frames)
	if !p.parallel && !current.awaits {
		for index := range int(p.blocks) {
			s := p.leader.block(current, index)
			p.leader.runSteps(&s, plan.Span{Count: int32(len(current.Steps))})
		}
		return
	}
	p.current = current
	p.sliceBlocks = (p.blocks + slicesPerChunk - 1) / slicesPerChunk
	p.slices = (p.blocks + p.sliceBlocks - 1) / p.sliceBlocks
	for index := range current.tasks {
		current.tasks[index].progress.Store(0)
	}
	p.left.Store(int32(len(current.tasks)))
	p.open.Store(p.parallel)
	for first := 0; p.left.Load() > 0; {
		if bell := p.bell.Load(); !p.runOne(p.leader, &first) {
			p.pause(first, bell)
		}
	}
	p.open.Store(false)
	for p.inside.Load() > 0 {
		rt.Yield()
	}
}

// pause is the leader's wait. With a deadline it stays awake for the workers,
// and sleeps only to lend its core to an isolated process.
func (p *pool) pause(first int, bell uint32) {
	if p.setup.Offline {
		p.sleep(bell, true)
	} else if !p.current.awaits || !p.awaitAnswer(first) {
		p.waitForWorkers()
	}
}

// waitForWorkers stops spinning once the cycle is lost: beside a plugin that
// spins too, it would leave the watchdog no core.
func (p *pool) waitForWorkers() {
	if now := rt.Now(); now > p.player.deadline+p.player.period {
		rt.SleepUntil(now + answerPoll)
	} else {
		rt.Yield()
	}
}

func (p *pool) work(r *runner) {
	ffi.Pin()
	r.activity.Thread.Store(rt.ThreadID())
	for priority := int32(0); ; {
		ffi.Breathe()
		if wanted := p.gauges.priority.Load(); wanted != priority {
			priority = wanted
			_ = rt.SetPriority(int(wanted)) // status shows whether the driver's thread got it
		}
		bell := p.bell.Load()
		p.inside.Add(1)
		for first, idleSince := 0, rt.Now(); p.open.Load() && p.left.Load() > 0; {
			if bell = p.bell.Load(); p.runOne(r, &first) {
				idleSince = rt.Now()
			} else if p.setup.Offline || rt.Now()-idleSince > spinTime {
				break
			}
		}
		p.inside.Add(-1)
		p.sleep(bell, false)
	}
}

func (p *pool) sleep(bell uint32, leader bool) {
	p.sleepers.Add(1)
	if !leader || p.left.Load() > 0 {
		rt.Wait(&p.bell, bell, idleWait)
	}
	p.sleepers.Add(-1)
}

func (p *pool) ring(count int) {
	if p.bell.Add(1); p.sleepers.Load() > 0 {
		rt.WakeSome(&p.bell, count)
	}
}

// runOne runs one slice of one task, if any is ready. The tasks before first in the order are finished.
func (p *pool) runOne(r *runner, first *int) bool {
	c := p.current
	for *first < len(c.order) && c.tasks[c.order[*first]].progress.Load() == 2*p.slices {
		*first++
	}
	for at := *first; at < len(c.order); at++ {
		task := c.order[at]
		progress, ready := p.ready(task)
		if !ready || !c.tasks[task].progress.CompareAndSwap(progress, progress+1) {
			continue
		}
		if p.parallel && p.anyReady(c.order[at+1:]) {
			p.ring(1) // it will wake the next in turn
		}
		start := progress / 2 * p.sliceBlocks
		for index := start; index < min(start+p.sliceBlocks, p.blocks); index++ {
			s := r.block(c, int(index))
			r.runSteps(&s, c.Tasks[task].Steps)
		}
		c.tasks[task].progress.Store(progress + 2)
		if progress+2 == 2*p.slices && p.left.Add(-1) == 0 && p.setup.Offline && r != p.leader {
			p.ring(p.setup.Threads) // the leader may be asleep
		}
		return true
	}
	return false
}

func (p *pool) anyReady(tasks []int32) bool {
	for _, task := range tasks {
		if _, ready := p.ready(task); ready {
			return true
		}
	}
	return false
}

func (p *pool) ready(task int32) (progress int32, ready bool) {
	progress, ready = p.unblocked(task)
	if ready && p.current.Tasks[task].Awaits != plan.None {
		_, wait := p.pending(task)
		ready = wait <= 0
	}
	return progress, ready
}

// unblocked reports whether a task is free and has what it needs from other tasks.
func (p *pool) unblocked(task int32) (progress int32, ready bool) {
	c := p.current
	progress = c.tasks[task].progress.Load()
	if progress%2 == 1 || progress == 2*p.slices {
		return progress, false
	}
	needs := plan.Of(c.Indexes, c.Tasks[task].Needs)
	for index := len(needs) - 1; index >= 0; index-- { // the last is the likeliest to be behind
		if c.tasks[needs[index]].progress.Load() < progress+2 {
			return progress, false
		}
	}
	return progress, true
}

// pending returns how many nanoseconds more a task will wait for its isolated
// process: for as long as the work after it can still be done in time.
func (p *pool) pending(task int32) (*bridge, int64) {
	c := p.current
	for _, i := range c.instancesOf(&c.Slots[c.Tasks[task].Awaits]) {
		if i == nil || i.group.askedAt == 0 || !i.group.bridge.busy() {
			continue
		}
		least := p.player.period / 8 // even in a cycle that started late
		if p.player.now.unhurried {
			least = unhurriedWait
		}
		deadline := max(p.player.deadline-int64(1.5*c.tasks[task].path), i.group.askedAt+least)
		return i.group.bridge, deadline - rt.Now()
	}
	return nil, 0
}

// answerSpin saves a light plugin's answer the cost of a wake-up, if its process has another core to run on.
func (p *pool) answerSpin() int64 {
	if p.setup.Threads > 1 && !p.parallel {
		return 2 * spinTime
	}
	return 0
}

func (p *pool) awaitAnswer(first int) bool {
	var chosen *bridge
	var timeout int64
	for _, task := range p.current.order[first:] {
		if _, free := p.unblocked(task); !free || p.current.Tasks[task].Awaits == plan.None {
			continue
		}
		switch b, wait := p.pending(task); {
		case wait <= 0:
			return true
		case chosen == nil:
			chosen, timeout = b, wait
		case b != chosen:
			timeout = min(timeout, wait, answerPoll)
		}
	}
	if chosen != nil {
		chosen.await(timeout, p.answerSpin())
	}
	return chosen != nil
}
