package engine

// Running the plugins of a plan's slots, and guarding what they put out.
// Everything here is [audio thread].

import (
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

// portsOf returns the buffers of one copy: inputs, then outputs.
func (p *program) portsOf(slot *plan.Slot, copy int) []plan.Buffer {
	each := int(slot.Ports.Count / slot.Instances.Count)
	return plan.Of(p.Buffers, slot.Ports)[copy*each:][:each]
}

// runSlot returns the plugin's latency.
func (r *runner) runSlot(s *span, slot *plan.Slot) int32 {
	instances := s.instancesOf(slot)
	for copy, i := range instances {
		ports := s.portsOf(slot, copy)
		ran := i != nil && i.group.tryEnter()
		if ran {
			r.activity.Enter(i.Instance, wire.InRun)
			for buffer, b := range ports {
				i.connect(buffer, &r.buffer(s, b)[0])
			}
			i.takeDice()
			r.runMembers(instances[copy:copy+1], nil, s.start, s.end)
			i.group.leave()
		}
		r.guard(s, i, ran, ports[slot.Inputs:])
	}
	return r.finishSlot(s, slot)
}

// launch runs a group on buffers of its own, here or in its own process.
func (r *runner) launch(s *span, slots []int32) {
	var g *group
	for _, index := range slots {
		for _, i := range s.instancesOf(&s.Slots[index]) {
			if i != nil {
				g, i.group.askedAt, i.launched = i.group, 0, false
				i.takeDice() // the last one serves the group
			}
		}
	}
	if g == nil {
		return
	}
	if g.bridge != nil && g.bridge.busy() {
		return // it is still at an earlier block, and its memory is not ours to touch
	}
	for _, index := range slots {
		r.handOver(s, &s.Slots[index])
	}
	if g.bridge != nil {
		g.ask(r.now)
		return
	}
	ran := r.runOwn(g, s.start, s.end)
	for _, index := range slots {
		for _, i := range s.instancesOf(&s.Slots[index]) {
			if i != nil {
				i.launched = ran
			}
		}
	}
}

func (r *runner) handOver(s *span, slot *plan.Slot) {
	for index, i := range s.instancesOf(slot) {
		if i == nil {
			continue
		}
		for buffer, b := range s.portsOf(slot, index)[:slot.Inputs] {
			copy(i.own(buffer), r.buffer(s, b))
		}
		if i.Proxy {
			i.remote.vet()
			if i.remote.carryOver(); i.remote.count == 0 {
				i.inbox.moveTo(&i.remote)
			}
		}
	}
}

// collect returns the plugin's latency.
func (r *runner) collect(s *span, slot *plan.Slot) int32 {
	for index, i := range s.instancesOf(slot) {
		outputs := s.portsOf(slot, index)[slot.Inputs:]
		if i != nil && i.Proxy {
			if i.launched = i.group.answered(); !i.launched {
				i.late.Add(1)
			} else {
				i.outbox.vet()
			}
		}
		ran := i != nil && i.launched
		for buffer := 0; ran && buffer < len(outputs); buffer++ {
			copy(r.buffer(s, outputs[buffer]), i.own(len(i.inputs)+buffer))
		}
		r.guard(s, i, ran, outputs)
	}
	return r.finishSlot(s, slot)
}

// guard silences the outputs of an instance that did not run, or whose sound must not go on.
func (r *runner) guard(s *span, i *instance, ran bool, outputs []plan.Buffer) {
	good := ran && !i.muted
	for buffer := 0; good && buffer < len(outputs); buffer++ {
		if good = sane(r.buffer(s, outputs[buffer])); !good {
			r.fault(i)
		}
	}
	if !good {
		for _, b := range outputs {
			clear(r.buffer(s, b))
		}
	}
}

// fault mutes an instance until the supervisor has had it reset. Offline that
// is done on the spot, so that the output does not depend on timing.
func (r *runner) fault(i *instance) {
	faults := i.faults.Add(1)
	switch {
	case !r.setup.Offline:
		i.muted = true
	case faults < 16 || faults&(faults-1) == 0: // some plugins leak memory in activate
		i.reactivate(r.activity)
	}
}

func (r *runner) finishSlot(s *span, slot *plan.Slot) (latency int32) {
	first := s.instancesOf(slot)[0]
	if first == nil {
		return 0
	}
	if first.hasSent() {
		s.forward(slot, first)
	}
	if s.strips[slot.Strip].on(plan.Absent) { // so that other paths let go of their delay before its lines do
		return 0
	}
	return first.latency()
}

// hasSent reports whether an instance has MIDI in its outbox that this process may read.
func (i *instance) hasSent() bool {
	return i.Level >= 2 && (!i.Proxy || i.launched) && i.outbox.count > 0
}
