package schedule

import "dssihost/internal/protocol/plan"

// Both in nanoseconds.
const (
	worthWaking = 120_000
	// launchBonus puts what leads to an isolated process before all else, since it then runs beside it.
	launchBonus = 1e8
)

// Balance lets measured costs decide the order of tasks, and whether workers are worth waking.
func (p *Pool) Balance(g *Graph, chunk Chunk) {
	var total, longest, heaviest float32
	for task := range g.states {
		t := &g.states[task]
		t.cost, t.path, t.urgency = p.work.Cost(g.tasks[task].Steps), 0, 0
		total, heaviest = total+t.cost, max(heaviest, t.cost)
	}
	for task := int32(len(g.states)) - 1; task >= 0; task-- {
		t := &g.states[task]
		t.path, t.urgency = t.path+t.cost, t.urgency+t.cost
		longest = max(longest, t.path)
		urgency := t.urgency
		if g.tasks[task].Awaits != plan.None {
			urgency += launchBonus
		}
		for _, need := range g.needs(task) {
			g.states[need].path = max(g.states[need].path, t.path)
			g.states[need].urgency = max(g.states[need].urgency, urgency)
		}
	}
	if chunk.Blocks > 1 {
		longest = heaviest // slices let the tasks of one path overlap
	}
	// The second bound is lower, so that a plan on the edge does not switch back and forth.
	gain, usable := total-longest, p.threads-int(p.refused.Load())
	p.parallel = usable > 1 && (gain > worthWaking || p.parallel && gain > worthWaking*2/3)
	if p.parallel || g.awaits {
		g.sort()
	}
	inUse := 1
	if p.parallel {
		inUse = min(usable, int(total/longest)+1)
	}
	p.inUse.Store(int32(inUse))
}
