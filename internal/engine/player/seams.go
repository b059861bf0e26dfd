package player

// Where a new plan rewires a chain, seams record before the swap, and crossfade after it.

import (
	"time"

	"dssihost/internal/engine/seam"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/sys/rt"
)

// seamTimeout is longer than any period, and ends the wait if no cycles run.
const seamTimeout = time.Second

// openSeams returns once they have recorded enough. [control thread]
func (n *Installer) openSeams(next *livePlan) {
	old, fade := n.link.plan.Load(), int(n.config.frames(declickSeconds))
	for _, spec := range next.Strips {
		if s := n.link.strips[spec.ID].Load(); spec.Rewired && s != nil {
			s.Seam.Store(seam.New(old.channelsAt(spec.ID), fade, old.number+1))
			n.seams = append(n.seams, s)
		}
	}
	n.awaitSeams(seam.HistoryFrames(fade))
}

// closeSeams returns once they have crossed. [control thread]
func (n *Installer) closeSeams() {
	n.awaitSeams(int(n.config.frames(declickSeconds)))
	for _, s := range n.seams {
		crossed := s.Seam.Swap(nil)
		n.phase.AwaitEnd()
		crossed.Free()
	}
	n.seams = n.seams[:0]
}

// awaitSeams waits until so many frames have passed through them. [control thread]
func (n *Installer) awaitSeams(frames int) {
	if len(n.seams) == 0 {
		return
	}
	n.phase.AwaitEnd()
	until := n.link.frames.Load() + int64(frames)
	for start := time.Now(); n.link.frames.Load() < until && time.Since(start) < seamTimeout; {
		time.Sleep(rt.PollInterval)
	}
}

// channelsAt counts the buffers that pass a strip's seam. [control thread]
func (p *livePlan) channelsAt(id plan.ID) int {
	for _, slot := range p.Slots {
		if p.Strips[slot.Strip].ID == id {
			return int(slot.Inputs * slot.Instances.Count)
		}
	}
	for _, step := range p.Steps {
		if step.Kind == plan.Meter && p.Strips[step.Strip].ID == id {
			return int(step.Buffers.Count)
		}
	}
	return 0
}

// [audio thread]
func (r *runner) passSeam(b *block, s *seam.Seam, channel int, buffer plan.Buffer) {
	samples, now := r.buffer(b, buffer), r.chunk.frame+int64(b.start)
	if b.number < s.Plan {
		s.Record(channel, samples, now)
	} else {
		s.Cross(channel, samples, now)
	}
}

// [audio thread]
func (r *runner) passInputs(b *block, slot *plan.Slot, s *seam.Seam) {
	for copy := range int(slot.Instances.Count) {
		for port, buffer := range b.portsOf(slot, copy)[:slot.Inputs] {
			r.passSeam(b, s, copy*int(slot.Inputs)+port, buffer)
		}
	}
}
