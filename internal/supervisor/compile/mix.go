package compile

import "dssihost/internal/protocol/plan"

// signal is some channels of audio at one point of the plan. With no channels it is silence.
type signal struct {
	channels []plan.Buffer
	after    int32 // the step that gives its latency, or plan.None
	lags     bool  // that latency may be more than 0
}

var silence = signal{after: plan.None}

func (s signal) only(channel int) signal {
	s.channels = s.channels[channel : channel+1]
	return s
}

// level is what scales a signal on its way.
type level struct {
	strip int32
	level plan.Level
	// panned makes the even channels follow the strip's Left, and the odd ones its Right.
	panned bool
}

var unity = level{}

func (l level) of(channel, width int) plan.Level {
	switch {
	case !l.panned || channel == width-1 && width%2 == 1:
		return l.level
	case channel%2 == 0:
		return plan.Left
	}
	return plan.Right
}

// mix gathers the wires of one step.
type mix struct {
	name    string
	wires   []plan.Wire
	keys    []LineKey
	lagging []int32 // the steps, at most two, after which a wire may be late
	written map[plan.Buffer]bool
}

func newMix(name string) *mix { return &mix{name: name, written: map[plan.Buffer]bool{}} }

// add wires a signal to buffers by the channel rules: mono feeds them all, a
// wider signal folds onto them and is averaged, and a narrower one leaves the rest alone.
func (m *mix) add(source string, from signal, to []plan.Buffer, l level) {
	width, first := len(from.channels), len(m.wires)
	wire := func(in, out int, gain float32) {
		m.keys = append(m.keys, LineKey{Mix: m.name, From: source, Wire: len(m.wires) - first})
		m.wires = append(m.wires, plan.Wire{
			From: from.channels[in], To: to[out], Gain: gain, Strip: l.strip, Level: l.of(out, len(to)),
			First: !m.written[to[out]], After: from.after,
		})
		m.written[to[out]] = true
	}
	for out := range to {
		if width == 1 {
			wire(0, out, 1)
			continue
		}
		for in := out; in < width; in += len(to) {
			wire(in, out, 1/float32((width-out+len(to)-1)/len(to)))
		}
	}
	if from.lags && len(m.lagging) < 2 && (len(m.lagging) == 0 || m.lagging[0] != from.after) {
		m.lagging = append(m.lagging, from.after)
	}
}

// mayWait reports whether a wire may have to be delayed for another.
func (m *mix) mayWait(w plan.Wire) bool {
	return len(m.lagging) > 1 || len(m.lagging) == 1 && m.lagging[0] != w.After
}

// finish adds the step to a task, and silences those of to that nothing feeds.
func (b *builder) finish(t *task, m *mix, to []plan.Buffer) signal {
	for index := range m.wires {
		if m.mayWait(m.wires[index]) {
			b.Lines = append(b.Lines, m.keys[index])
			m.wires[index].Line = plan.ID(len(b.Lines))
		}
	}
	for _, buffer := range to {
		if !m.written[buffer] {
			m.wires = append(m.wires, plan.Wire{To: buffer, First: true, After: plan.None})
		}
	}
	step := b.addStep(t, plan.Step{Kind: plan.Mix, After: plan.None, Strip: plan.None, Wires: plan.Append(&b.Plan.Wires, m.wires...)})
	return signal{channels: to, after: step, lags: len(m.lagging) > 0}
}

// finishUnlessWet is finish for a step that has no work while a plugin is fully
// wet. Its wires are all equally late, so it needs no delay line.
func (b *builder) finishUnlessWet(t *task, m *mix, to []plan.Buffer, strip, after int32) {
	m.lagging = nil
	index := b.finish(t, m, to).after
	b.steps[index].Strip, b.steps[index].After = strip, after
}
