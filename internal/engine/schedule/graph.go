package schedule

import (
	"sync/atomic"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/sys/mem"
)

// Graph is a plan's tasks, and how far each has come.
type Graph struct {
	tasks    []plan.Task
	indexes  []int32
	allSteps plan.Span
	awaits   bool // some task waits for another process

	states []taskState
	order  []int32 // tasks, most urgent first
}

type taskState struct {
	// progress is twice the slices done, plus one while a thread has the task.
	progress atomic.Int32
	// Nanoseconds a block: its own, and the longest way from its start to the chunk's end.
	cost, path float32
	urgency    float32
	_          [48]byte
}

// CarveGraph keeps the plan's lists. [control thread]
func CarveGraph(c *mem.Carver, p *plan.Plan) Graph {
	g := Graph{
		tasks: p.Tasks, indexes: p.Indexes, allSteps: plan.Span{Count: int32(len(p.Steps))},
		states: mem.Carve[taskState](c, len(p.Tasks)), order: mem.Carve[int32](c, len(p.Tasks)),
	}
	for task := range g.order {
		g.order[task] = int32(task)
		g.awaits = g.awaits || g.tasks[task].Awaits != plan.None
	}
	return g
}

func (g *Graph) needs(task int32) []int32 { return plan.Of(g.indexes, g.tasks[task].Needs) }

// sort is an insertion sort, because the order is nearly right already.
// Small differences are left alone: they are noise, and would undo that.
func (g *Graph) sort() {
	for next := 1; next < len(g.order); next++ {
		task, at := g.order[next], next
		for ; at > 0 && g.states[g.order[at-1]].urgency*1.25 < g.states[task].urgency; at-- {
			g.order[at] = g.order[at-1]
		}
		g.order[at] = task
	}
}
