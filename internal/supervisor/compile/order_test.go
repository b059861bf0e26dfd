package compile

import (
	"slices"
	"strings"
	"testing"

	"dssihost/internal/plugin/catalog"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// slotBuffers returns the inputs and the outputs of all copies.
func slotBuffers(p *plan.Plan, index int32) (inputs, outputs []plan.Buffer) {
	slot := p.Slots[index]
	each := slot.Ports.Count / slot.Instances.Count
	for at, buffer := range plan.Of(p.Buffers, slot.Ports) {
		if int32(at)%each < slot.Inputs {
			inputs = append(inputs, buffer)
		} else {
			outputs = append(outputs, buffer)
		}
	}
	return inputs, outputs
}

func touches(p *plan.Plan, step plan.Step) (reads, writes []plan.Buffer) {
	switch step.Kind {
	case plan.Mix:
		for _, w := range plan.Of(p.Wires, step.Wires) {
			reads, writes = append(reads, w.From), append(writes, w.To)
		}
	case plan.Run:
		reads, writes = slotBuffers(p, step.Slot)
	case plan.Launch:
		for _, slot := range plan.Of(p.Indexes, step.Slots) {
			inputs, _ := slotBuffers(p, slot)
			reads = append(reads, inputs...)
		}
	case plan.Collect:
		_, writes = slotBuffers(p, step.Slot)
	case plan.Scrub:
		writes = plan.Of(p.Buffers, step.Buffers)
	case plan.Meter:
		reads = plan.Of(p.Buffers, step.Buffers)
	}
	return reads, writes
}

// ordering returns whether one step is sure to have ended when another starts, on any number of threads.
func ordering(t *testing.T, p *plan.Plan) func(first, second int32) bool {
	var taskOf []int
	earlier := make([]map[int]bool, len(p.Tasks))
	for index, task := range p.Tasks {
		earlier[index], taskOf = map[int]bool{index: true}, append(taskOf, slices.Repeat([]int{index}, int(task.Steps.Count))...)
		for _, need := range plan.Of(p.Indexes, task.Needs) {
			if int(need) >= index {
				t.Fatalf("task %d needs the later task %d", index, need)
			}
			for other := range earlier[need] {
				earlier[index][other] = true
			}
		}
	}
	return func(first, second int32) bool {
		return first == plan.None || first < second && earlier[taskOf[second]][taskOf[first]]
	}
}

func TestStepsThatMayOverlapShareNoBufferThatEitherWrites(t *testing.T) {
	forRandomPlans(t, func(t *testing.T, _ *rig.Rig, result *Result) {
		p := &result.Plan
		before := ordering(t, p)
		writer, readers := map[plan.Buffer]int32{}, map[plan.Buffer][]int32{}
		for index, step := range p.Steps {
			reads, writes := touches(p, step)
			for _, buffer := range slices.Concat(reads, writes) {
				if last, written := writer[buffer]; written && !before(last, int32(index)) {
					t.Errorf("step %d uses %v while step %d may write it", index, buffer, last)
				}
			}
			for _, buffer := range writes {
				if slices.ContainsFunc(readers[buffer], func(reader int32) bool { return !before(reader, int32(index)) }) {
					t.Errorf("step %d writes %v while another may read it", index, buffer)
				}
				if writer[buffer] = int32(index); buffer.Kind == plan.Silence || buffer.Kind == plan.Input {
					t.Errorf("step %d writes %v", index, buffer)
				}
			}
			for _, buffer := range reads {
				readers[buffer] = append(readers[buffer], int32(index))
			}
		}
	})
}

func TestEachStepFollowsThoseThatItNeeds(t *testing.T) {
	forRandomPlans(t, func(t *testing.T, _ *rig.Rig, result *Result) {
		p := &result.Plan
		before, launches := ordering(t, p), map[int32]int32{}
		for index, step := range p.Steps {
			needs := []int32{step.After}
			for _, w := range plan.Of(p.Wires, step.Wires) {
				needs = append(needs, w.After)
			}
			for _, slot := range plan.Of(p.Indexes, step.Slots) {
				launches[slot] = int32(index) + 1
			}
			if step.Kind == plan.Collect && launches[step.Slot] == 0 {
				t.Errorf("step %d collects what nothing has launched", index)
			} else if step.Kind == plan.Collect {
				needs = append(needs, launches[step.Slot]-1)
			}
			if slices.ContainsFunc(needs, func(need int32) bool { return !before(need, int32(index)) }) {
				t.Errorf("step %d may run before one of %v", index, needs)
			}
		}
		seen := map[LineKey]bool{}
		for _, key := range result.Lines {
			if seen[key] {
				t.Errorf("two wires share the delay line %v", key)
			}
			seen[key] = true
		}
	})
}

func TestRigsThatCannotBePlayed(t *testing.T) {
	entries := map[string]*catalog.Entry{"a": groupEntry(1, 1), "b": groupEntry(1, 1), "c": entry(1, 1)}
	for want, track := range map[string]string{
		"run in one call":     "plugins: [{id: a, plugin: x}, {id: b, plugin: x}]",
		"so no channel 3":     "input: [1, 2], plugins: [{id: c, plugin: x, inputs: {0: 3}}]",
		"take the port out_1": "name: out, to: direct",
	} {
		s, err := session.Parse("rig.yaml", []byte("tracks: [{"+track+"}]"), rig.Found{}.Label)
		if err != nil {
			t.Fatal(err)
		}
		if _, problems := Compile(resolve(s, entries), Options{}); len(problems) != 1 || !strings.Contains(problems[0].Message, want) {
			t.Errorf("%s: the problems are %v, want %q", track, problems, want)
		}
	}
}

func TestWhichEffectsGetProgramChanges(t *testing.T) {
	s, err := session.Parse("rig.yaml", []byte(`tracks:
  - {plugins: [{id: synth, plugin: x}, {id: insert, plugin: x}], sends: {hall: 0, echo: 0}}
  - {input: [1], plugins: [{id: amp, plugin: x}]}
  - {name: hall, plugins: [{id: shared, plugin: x}]}
  - {name: echo, midi: {channel: 5}, plugins: [{id: addressed, plugin: x}]}
`), rig.Found{}.Label)
	if err != nil {
		t.Fatal(err)
	}
	effect := entry(1, 1)
	entries := map[string]*catalog.Entry{"synth": groupEntry(0, 1), "insert": effect, "amp": effect, "shared": effect, "addressed": effect}
	result, _ := Compile(resolve(s, entries), Options{})
	var got []string
	for index, slot := range result.Plan.Slots {
		if slot.Programs != plan.NoPrograms {
			got = append(got, result.Slots[index].ID)
		}
	}
	if want := []string{"synth", "amp", "addressed"}; !slices.Equal(got, want) {
		t.Errorf("%v get them, want %v", got, want)
	}
}
