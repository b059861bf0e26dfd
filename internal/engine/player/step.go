package player

// The steps of a plan. Everything here is [audio thread].

import (
	"math"

	"dssihost/internal/engine/strip"
	"dssihost/internal/media/dsp"
	"dssihost/internal/protocol/plan"
)

// block is the part of a chunk that plugins are run for at once.
type block struct {
	*livePlan
	start, end int
	latencies  []int32 // by step
}

func (r *runner) block(index int) block {
	p, start := r.chunk.plan, index*r.blockFrames
	return block{p, start, min(start+r.blockFrames, r.chunk.Frames), p.latencies[index*len(p.Steps):]}
}

func (b *block) latencyAfter(step int32) int32 {
	if step == plan.None {
		return 0
	}
	return b.latencies[step]
}

func (r *runner) buffer(b *block, buffer plan.Buffer) []float32 {
	ports := r.chunk.cycle.In
	switch buffer.Kind {
	case plan.Pool:
		return b.pool[int(buffer.Index)*b.stride:][b.start:b.end]
	case plan.Silence:
		return b.silence[b.start:b.end]
	case plan.Output:
		ports = r.chunk.cycle.Out
	}
	switch {
	case int(buffer.Index) < len(ports) && ports[buffer.Index] != nil:
		return ports[buffer.Index][r.chunk.offset:][b.start:b.end]
	case buffer.Kind == plan.Output:
		return r.discard[:b.end-b.start]
	}
	return b.silence[b.start:b.end]
}

func (r *runner) runSteps(b *block, steps plan.Span) {
	for index := steps.Start; index < steps.Start+steps.Count; index++ {
		switch step := &b.Steps[index]; step.Kind {
		case plan.Mix:
			b.latencies[index] = r.mix(b, step)
		case plan.Run:
			b.latencies[index] = b.latencyAfter(step.After) + r.runSlot(b, step.Slot)
		case plan.Launch:
			r.launch(b, plan.Of(b.Indexes, step.Slots))
		case plan.Collect:
			b.latencies[index] = b.latencyAfter(step.After) + r.collect(b, step.Slot)
		case plan.Scrub:
			for _, buffer := range plan.Of(b.Buffers, step.Buffers) {
				scrub(r.buffer(b, buffer))
			}
		case plan.Meter:
			r.meter(b, b.strips[step.Strip], plan.Of(b.Buffers, step.Buffers))
		}
	}
}

func (r *runner) meter(b *block, s *strip.Strip, buffers []plan.Buffer) {
	seam := s.Seam.Load()
	for channel, buffer := range buffers {
		if seam != nil {
			r.passSeam(b, seam, channel, buffer)
		}
		peak := dsp.Peak(r.buffer(b, buffer))
		s.NotePeak(channel%2, peak)
		if len(buffers) == 1 {
			s.NotePeak(1, peak)
		}
	}
}

func scrub(samples []float32) {
	if dsp.Peak(samples) <= math.MaxFloat32 {
		return
	}
	for index, sample := range samples {
		if !dsp.Finite(sample) {
			samples[index] = 0
		}
	}
}

// mix returns the latency of the latest wire, to which it delays the others.
func (r *runner) mix(b *block, step *plan.Step) (latency int32) {
	now := r.chunk.frame + int64(b.start)
	if step.Strip != plan.None && b.strips[step.Strip].Levels[plan.Dry].RestsAt(0, now) {
		return b.latencyAfter(step.After)
	}
	wires := plan.Of(b.Wires, step.Wires)
	for index := range wires {
		latency = max(latency, b.latencyAfter(wires[index].After))
	}
	for index := range wires {
		w := &wires[index]
		from, to := r.buffer(b, w.From), r.buffer(b, w.To)
		if l := b.lines[int(step.Wires.Start)+index]; l != nil {
			from = l.Delay(from, r.delayed, int(latency-b.latencyAfter(w.After)), r.Offline)
		}
		gain := w.Gain
		if w.Level != plan.Unity {
			level := &b.strips[w.Strip].Levels[w.Level]
			if moving := int(min(level.End-now, int64(len(to)))); moving > 0 {
				mixMoving(to[:moving], from[:moving], gain*level.At(now), gain*level.Slope(), w.First)
				from, to = from[moving:], to[moving:]
			}
			gain *= level.To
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
