package compile

import (
	"slices"

	"dssihost/internal/protocol/plan"
)

type task struct {
	steps  []int32
	needs  []*task
	awaits int32
	// launch is set on the task that runs a group.
	launch *launch

	visiting bool
	place    int32 // in the plan, from 1
}

// launch is the one step that runs a group, or starts an isolated plugin.
type launch struct {
	task  *task
	slots []int32
}

func (b *builder) newTask(needs ...*task) *task {
	t := &task{awaits: plan.None}
	t.need(needs...)
	b.tasks = append(b.tasks, t)
	return t
}

func (t *task) need(others ...*task) {
	for _, other := range others {
		if other != nil && !slices.Contains(t.needs, other) {
			t.needs = append(t.needs, other)
		}
	}
}

func (b *builder) addStep(t *task, step plan.Step) int32 {
	index := int32(len(b.steps))
	b.steps, t.steps = append(b.steps, step), append(t.steps, index)
	return index
}

func (b *builder) launchOf(slot Slot) *launch {
	l := b.launches[slot.Group]
	if l == nil {
		l = &launch{task: b.newTask()}
		l.task.launch = l
	}
	if slot.Group != (Group{}) {
		b.launches[slot.Group] = l
	}
	return l
}

func (b *builder) finishLaunches() {
	for _, t := range b.tasks {
		if t.launch != nil {
			b.addStep(t, plan.Step{Kind: plan.Launch, After: plan.None, Slots: plan.Append(&b.Plan.Indexes, t.launch.slots...)})
		}
	}
}

// order puts each task after those that it needs, and their steps in the same order.
func (b *builder) order() bool {
	places := make([]int32, len(b.steps))
	var path []*task
	var visit func(t *task) bool
	visit = func(t *task) bool {
		if t.visiting {
			b.refuseLoop(path[slices.Index(path, t):])
			return false
		}
		if t.place > 0 {
			return true
		}
		t.visiting, path = true, append(path, t)
		var needs []int32
		for _, need := range t.needs {
			if !visit(need) {
				return false
			}
			needs = append(needs, need.place-1)
		}
		t.visiting, path = false, path[:len(path)-1]
		steps := plan.Span{Start: int32(len(b.Plan.Steps)), Count: int32(len(t.steps))}
		for _, step := range t.steps {
			places[step] = plan.Append(&b.Plan.Steps, b.steps[step]).Start
		}
		b.Plan.Tasks = append(b.Plan.Tasks, plan.Task{Steps: steps, Needs: plan.Append(&b.Plan.Indexes, needs...), Awaits: t.awaits})
		t.place = int32(len(b.Plan.Tasks))
		return true
	}
	for _, t := range b.tasks {
		if !visit(t) {
			return false
		}
	}
	move := func(step *int32) {
		if *step != plan.None {
			*step = places[*step]
		}
	}
	for index := range b.Plan.Steps {
		move(&b.Plan.Steps[index].After)
	}
	for index := range b.Plan.Wires {
		move(&b.Plan.Wires[index].After)
	}
	move(&b.Plan.Outputs)
	return true
}

// refuseLoop words the only loop that session.Check cannot see: one through a group.
func (b *builder) refuseLoop(loop []*task) {
	for _, t := range loop {
		if t.launch != nil && len(t.launch.slots) > 1 {
			plugin := b.rig.Plugin(b.Slots[t.launch.slots[len(t.launch.slots)-1]].ID)
			b.problem(plugin.Line, "all instances of %s run in one call, so one cannot feed another; put them side by side", plugin.Entry.Ref())
			return
		}
	}
}
