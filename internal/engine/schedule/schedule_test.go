package schedule

import (
	"errors"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
	"dssihost/internal/test/testrig"
)

// work has one step for each task, and notes who ran what.
type work struct {
	t    *testing.T
	plan plan.Plan
	cost float32

	lock    sync.Mutex
	blocks  []int // done, by task
	threads map[int]bool
}

// newWork makes tasks that each need some earlier ones, if random is given.
func newWork(t *testing.T, tasks int, cost float32, random *rand.Rand) (*work, *Graph) {
	w := &work{t: t, cost: cost, blocks: make([]int, tasks), threads: map[int]bool{}}
	for task := range int32(tasks) {
		var needs []int32
		for random != nil && task > 0 && random.IntN(2) == 0 {
			needs = append(needs, random.Int32N(task))
		}
		w.plan.Tasks = append(w.plan.Tasks, plan.Task{Steps: plan.Append(&w.plan.Steps, plan.Step{}), Needs: plan.Append(&w.plan.Indexes, needs...), Awaits: plan.None})
	}
	var measure mem.Carver
	CarveGraph(&measure, &w.plan)
	return w, new(CarveGraph(&mem.Carver{Block: make([]byte, measure.Size)}, &w.plan))
}

func (w *work) Run(thread int, steps plan.Span, block int) {
	runtime.Gosched()
	w.lock.Lock()
	defer w.lock.Unlock()
	for task := steps.Start; task < steps.Start+steps.Count; task++ {
		for _, need := range plan.Of(w.plan.Indexes, w.plan.Tasks[task].Needs) {
			if w.blocks[need] <= block {
				w.t.Errorf("block %d of task %d ran before that of task %d", block, task, need)
			}
		}
		if w.blocks[task] != block {
			w.t.Errorf("task %d ran block %d after %d others", task, block, w.blocks[task])
		}
		w.blocks[task], w.threads[thread] = block+1, true
	}
}

func (w *work) Cost(plan.Span) float32 { return w.cost }

func (*work) Awaited(int32) (Answer, int64) { return nil, 0 }

func (w *work) play(p *Pool, g *Graph, blocks int32) {
	chunk := Chunk{Blocks: blocks, Period: 1e6, Deadline: rt.Now()}
	clear(w.blocks)
	p.Balance(g, chunk)
	p.Run(g, chunk)
	for task, done := range w.blocks {
		if done != int(blocks) {
			w.t.Errorf("task %d ran %d blocks of %d", task, done, blocks)
		}
	}
}

func allowed(int) error { return nil }

func TestEachTaskRunsEachBlockOnceAfterThoseThatItNeeds(t *testing.T) {
	for seed := range uint64(20) {
		w, g := newWork(t, 30, 1e6, rand.New(rand.NewPCG(seed, 1)))
		p := NewPool(w, 3, seed%2 == 0)
		go p.Work(1, allowed)
		go p.Work(2, allowed)
		for _, blocks := range []int32{1, 2, 9, 64} {
			w.play(p, g, blocks)
		}
	}
}

func TestWorkersAreWokenOnlyForEnoughWork(t *testing.T) {
	for _, c := range []struct {
		tasks, threads int
		cost           float32
		want           int
	}{{8, 4, 1e3, 1}, {8, 4, 1e6, 4}, {1, 4, 1e6, 1}, {2, 4, 1e6, 3}, {8, 1, 1e6, 1}} {
		w, g := newWork(t, c.tasks, c.cost, nil)
		p := NewPool(w, c.threads, false)
		p.Balance(g, Chunk{Blocks: 1})
		if got, _ := p.Threads(); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestAWorkerThatIsRefusedTheLeadersPriorityTakesNoTask(t *testing.T) {
	w, g := newWork(t, 30, 1e6, nil)
	p := NewPool(w, 3, false)
	p.SetPriority(70)
	go p.Work(1, func(int) error { return errors.New("not permitted") })
	go p.Work(2, allowed)
	testrig.Eventually(t, "the other worker has helped", func() bool {
		w.play(p, g, 1)
		_, refused := p.Threads()
		return w.threads[2] && refused == 1
	})
	w.play(p, g, 1)
	if inUse, _ := p.Threads(); w.threads[1] || inUse != 2 {
		t.Errorf("threads %v ran tasks, and %d count as in use", w.threads, inUse)
	}
	p.SetPriority(0)
	testrig.Eventually(t, "it helps a leader that has no priority", func() bool {
		w.play(p, g, 1)
		return w.threads[1]
	})
}
