package engine

// Measured costs decide the order of tasks, and whether workers are worth
// waking. Everything here is [audio thread].

import "dssihost/internal/protocol/plan"

// All in nanoseconds.
const (
	stepCost    = 20
	wireCost    = 0.15 // a frame
	worthWaking = 120_000
	// launchBonus puts what leads to an isolated process before all else, since it then runs beside it.
	launchBonus = 1e8
)

func (p *pool) balance(c *program) {
	frames := float32(p.player.now.frames)
	var total, longest, heaviest float32
	for index := range c.tasks {
		t := &c.tasks[index]
		t.cost, t.path, t.urgency = c.costOf(&c.Tasks[index], frames), 0, 0
		total, heaviest = total+t.cost, max(heaviest, t.cost)
	}
	for index := len(c.tasks) - 1; index >= 0; index-- {
		t, task := &c.tasks[index], &c.Tasks[index]
		t.path, t.urgency = t.path+t.cost, t.urgency+t.cost
		longest = max(longest, t.path)
		urgency := t.urgency
		if task.Awaits != plan.None {
			urgency += launchBonus
		}
		for _, need := range plan.Of(c.Indexes, task.Needs) {
			c.tasks[need].path = max(c.tasks[need].path, t.path)
			c.tasks[need].urgency = max(c.tasks[need].urgency, urgency)
		}
	}
	if p.player.now.frames > p.opened.Frames {
		longest = heaviest // slices let the tasks of one path overlap
	}
	// The second bound is lower, so that a plan on the edge does not flutter.
	gain := total - longest
	p.parallel = p.setup.Threads > 1 && (gain > worthWaking || p.parallel && gain > worthWaking*2/3)
	if p.parallel || c.awaits {
		c.sortTasks()
	}
	threads := 1
	if p.parallel {
		threads = min(p.setup.Threads, int(total/longest)+1)
	}
	p.gauges.threads.Store(int32(threads))
}

func (p *program) costOf(task *plan.Task, frames float32) (cost float32) {
	for _, step := range plan.Of(p.Steps, task.Steps) {
		cost += stepCost
		switch {
		case step.Kind == plan.Mix && step.Strip == plan.None:
			cost += float32(step.Wires.Count) * wireCost * frames
		case step.Kind == plan.Run:
			cost += p.slotCost(step.Slot) * frames
		case step.Kind == plan.Launch:
			for _, slot := range plan.Of(p.Indexes, step.Slots) {
				cost += p.slotCost(slot) * frames
			}
		}
	}
	return cost
}

func (p *program) slotCost(slot int32) (perFrame float32) {
	for _, i := range p.instancesOf(&p.Slots[slot]) {
		if i != nil && !i.Proxy {
			perFrame += i.cost
		}
	}
	return perFrame
}

// sortTasks is an insertion sort, because the order is nearly right already.
// Small differences are left alone: they are noise, and would undo that.
func (p *program) sortTasks() {
	for next := 1; next < len(p.order); next++ {
		task, at := p.order[next], next
		for ; at > 0 && p.tasks[p.order[at-1]].urgency*1.25 < p.tasks[task].urgency; at-- {
			p.order[at] = p.order[at-1]
		}
		p.order[at] = task
	}
}
