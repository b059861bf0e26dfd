package engine

// The steps of a plan. Everything here is [audio thread].

import (
	"math"

	"dssihost/internal/media/dsp"
	"dssihost/internal/protocol/plan"
)

// span is one block of a chunk.
type span struct {
	*program
	start, end int
	latencies  []int32 // by step
}

func (r *runner) block(p *program, index int) span {
	start := index * r.opened.Frames
	return span{p, start, min(start+r.opened.Frames, r.now.frames), p.latencies[index*len(p.Steps):]}
}

func (s *span) latencyAfter(step int32) int32 {
	if step == plan.None {
		return 0
	}
	return s.latencies[step]
}

func (p *program) instancesOf(slot *plan.Slot) []*instance { return plan.Of(p.live, slot.Instances) }

func (r *runner) buffer(s *span, b plan.Buffer) []float32 {
	ports := r.player.cycle.In
	switch b.Kind {
	case plan.Pool:
		return s.pool[int(b.Index)*s.stride:][s.start:s.end]
	case plan.Silence:
		return s.silence[s.start:s.end]
	case plan.Output:
		ports = r.player.cycle.Out
	}
	switch {
	case int(b.Index) < len(ports) && ports[b.Index] != nil:
		return ports[b.Index][r.player.offset:][s.start:s.end]
	case b.Kind == plan.Output:
		return r.discard[:s.end-s.start]
	}
	return s.silence[s.start:s.end]
}

func (r *runner) runSteps(s *span, steps plan.Span) {
	for index := steps.Start; index < steps.Start+steps.Count; index++ {
		switch step := &s.Steps[index]; step.Kind {
		case plan.Mix:
			s.latencies[index] = r.mix(s, step)
		case plan.Run:
			s.latencies[index] = s.latencyAfter(step.After) + r.runSlot(s, &s.Slots[step.Slot])
		case plan.Launch:
			r.launch(s, plan.Of(s.Indexes, step.Slots))
		case plan.Collect:
			s.latencies[index] = s.latencyAfter(step.After) + r.collect(s, &s.Slots[step.Slot])
		case plan.Scrub:
			for _, b := range plan.Of(s.Buffers, step.Buffers) {
				scrub(r.buffer(s, b))
			}
		case plan.Meter:
			for channel, b := range plan.Of(s.Buffers, step.Buffers) {
				s.strips[step.Strip].notePeak(channel%2, dsp.Peak(r.buffer(s, b)))
			}
		}
	}
}

func scrub(samples []float32) {
	if dsp.Peak(samples) <= math.MaxFloat32 {
		return
	}
	for index, sample := range samples {
		if !finite(sample) {
			samples[index] = 0
		}
	}
}

func finite(value float32) bool { return value >= -math.MaxFloat32 && value <= math.MaxFloat32 }

// mix returns the latency of the latest wire, to which it delays the others.
func (r *runner) mix(s *span, step *plan.Step) (latency int32) {
	now := r.player.frame + int64(s.start)
	if step.Strip != plan.None && s.strips[step.Strip].levels[plan.Dry].restsAt(0, now) {
		return s.latencyAfter(step.After)
	}
	wires := plan.Of(s.Wires, step.Wires)
	for index := range wires {
		latency = max(latency, s.latencyAfter(wires[index].After))
	}
	for index := range wires {
		w := &wires[index]
		from, to := r.buffer(s, w.From), r.buffer(s, w.To)
		if l := s.lines[int(step.Wires.Start)+index]; l != nil {
			from = l.delay(from, r.delayed, int(latency-s.latencyAfter(w.After)), r.setup.Offline)
		}
		gain := w.Gain
		if w.Level != plan.Unity {
			level := &s.strips[w.Strip].levels[w.Level]
			if moving := int(min(level.end-now, int64(len(to)))); moving > 0 {
				mixMoving(to[:moving], from[:moving], gain*level.at(now), gain*level.slope(), w.First)
				from, to = from[moving:], to[moving:]
			}
			gain *= level.to
		}
		if len(to) > 0 {
			mixSteady(to, from, gain, w.First)
		}
	}
	return latency
}

func mixMoving(to, from []float32, gain, slope float32, first bool) {
	if first {
		dsp.Ramp(to, from, gain, slope)
	} else {
		dsp.AddRamp(to, from, gain, slope)
	}
}

func mixSteady(to, from []float32, gain float32, first bool) {
	switch {
	case first && gain == 0:
		clear(to)
	case first && gain != 1:
		dsp.Scale(to, from, gain)
	case first && &to[0] != &from[0]:
		copy(to, from)
	case !first && gain == 1:
		dsp.Add(to, from)
	case !first && gain != 0:
		dsp.AddScaled(to, from, gain)
	}
}
