package player

// Running the plugins of a plan's slots, and guarding what they put out.
// Everything here is [audio thread].

import (
	"dssihost/internal/engine/instance"
	"dssihost/internal/media/dsp"
	"dssihost/internal/protocol/plan"
)

// absurdLevel is +80 dBFS.
const absurdLevel = 1e4

// runSlot returns the plugin's latency.
func (r *runner) runSlot(b *block, index int32) int32 {
	slot := &b.Slots[index]
	if s := b.strips[slot.Strip].Seam.Load(); s != nil {
		r.passInputs(b, slot, s)
	}
	for copy, i := range b.instancesOf(slot) {
		ports := b.portsOf(slot, copy)
		ran := i != nil && r.Begin(i)
		if ran {
			b.tellBypass(slot, i)
			for port, buffer := range ports {
				i.Connect(port, &r.buffer(b, buffer)[0])
			}
			r.Finish(i, b.start, b.end)
		}
		r.guard(b, i, ran, ports[slot.Inputs:])
	}
	return b.finishSlot(index)
}

// launch runs a group on buffers of its own, here or in its own process.
func (r *runner) launch(b *block, slots []int32) {
	var g *instance.Group
	for _, index := range slots {
		if s := b.strips[b.Slots[index].Strip].Seam.Load(); s != nil {
			r.passInputs(b, &b.Slots[index], s)
		}
		for _, i := range b.instancesOf(&b.Slots[index]) {
			if i != nil {
				g = i.BeginLaunch()
			}
		}
	}
	if g == nil || g.Busy() {
		return
	}
	for _, index := range slots {
		r.handOver(b, &b.Slots[index])
	}
	r.Launch(g, b.start, b.end)
}

func (r *runner) handOver(b *block, slot *plan.Slot) {
	for index, i := range b.instancesOf(slot) {
		if i == nil {
			continue
		}
		for port, buffer := range b.portsOf(slot, index)[:slot.Inputs] {
			copy(i.Own(port), r.buffer(b, buffer))
		}
		b.tellBypass(slot, i)
		i.HandOverEvents()
	}
}

func (b *block) tellBypass(slot *plan.Slot, i *instance.Instance) {
	if i.HearsBypass {
		i.SetBypassed(b.strips[slot.Strip].On(plan.Mute))
	}
}

// collect returns the plugin's latency.
func (r *runner) collect(b *block, index int32) int32 {
	slot := &b.Slots[index]
	for number, i := range b.instancesOf(slot) {
		outputs := b.portsOf(slot, number)[slot.Inputs:]
		ran := i != nil && i.Collect()
		for port := 0; ran && port < len(outputs); port++ {
			copy(r.buffer(b, outputs[port]), i.Own(int(slot.Inputs)+port))
		}
		r.guard(b, i, ran, outputs)
	}
	return b.finishSlot(index)
}

// guard silences the outputs of an instance that did not run, or whose sound must not go on.
func (r *runner) guard(b *block, i *instance.Instance, ran bool, outputs []plan.Buffer) {
	good := ran && !i.Muted()
	for port := 0; good && port < len(outputs); port++ {
		good = dsp.Peak(r.buffer(b, outputs[port])) < absurdLevel
		if !good {
			r.Fault(i)
		}
	}
	if !good {
		for _, buffer := range outputs {
			clear(r.buffer(b, buffer))
		}
	}
}

func (b *block) finishSlot(index int32) (latency int32) {
	slot := &b.Slots[index]
	first := b.instancesOf(slot)[0]
	if first == nil {
		return 0
	}
	if outbox := first.Outbox(); outbox != nil {
		b.forward(index, first.Source, outbox)
	}
	switch s := b.strips[slot.Strip]; {
	case s.On(plan.Absent): // so that other paths let go of their delay before its lines do
		return 0
	case first.SendsMIDI && s.Silenced() && len(b.portsOf(slot, 0)) == int(slot.Inputs): // notes go round a bypassed MIDI filter at once
		return 0
	}
	return first.Latency()
}
