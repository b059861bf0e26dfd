package player

import (
	"dssihost/internal/engine/instance"
	"dssihost/internal/engine/schedule"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/mem"
)

// Estimates, in nanoseconds.
const (
	stepCost = 20
	wireCost = 0.15 // a frame
)

// runner is all that one audio thread touches while the plan runs.
type runner struct {
	instance.Runner
	chunk       *chunk
	blockFrames int
	delayed     []float32
	discard     []float32
}

func newRunner(c *chunk, config Config, activity *wire.Activity) *runner {
	return &runner{
		Runner: instance.Runner{Now: &c.Moment, Clock: c, Activity: activity, Offline: config.Offline},
		chunk:  c, blockFrames: config.BlockFrames,
		delayed: mem.Slice[float32](config.BlockFrames), discard: mem.Slice[float32](config.BlockFrames),
	}
}

// runners, by thread, implements schedule.Work.
type runners []*runner

func (all runners) Run(thread int, steps plan.Span, index int) {
	r := all[thread]
	b := r.block(index)
	r.runSteps(&b, steps)
}

func (all runners) Cost(steps plan.Span) (cost float32) {
	p, frames := all[0].chunk.plan, float32(all[0].chunk.Frames)
	for _, step := range plan.Of(p.Steps, steps) {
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

func (p *livePlan) slotCost(slot int32) (perFrame float32) {
	for _, i := range p.instancesOf(&p.Slots[slot]) {
		if i != nil {
			perFrame += i.Cost()
		}
	}
	return perFrame
}

func (all runners) Awaited(slot int32) (schedule.Answer, int64) {
	p := all[0].chunk.plan
	for _, i := range p.instancesOf(&p.Slots[slot]) {
		if i == nil {
			continue
		}
		if bridge, askedAt := i.Awaited(); bridge != nil {
			return bridge, askedAt
		}
	}
	return nil, 0
}
