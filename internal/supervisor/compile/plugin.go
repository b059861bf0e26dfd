package compile

import (
	"slices"
	"strconv"

	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// sockets is a plugin's audio ports and what its port map says of them.
type sockets struct {
	inputs  []*session.InputWire // nil for one that follows the channel rules
	plain   int                  // how many do
	outputs int
	heard   []int // the outputs that become the signal
}

func socketsOf(p *rig.Plugin) sockets {
	var s sockets
	places := map[int]int{}
	for number, port := range p.Entry.Ports {
		switch port.PortType {
		case plugin.AudioOutput:
			places[number] = s.outputs
			s.outputs++
		case plugin.AudioInput:
			places[number], s.inputs = len(s.inputs), append(s.inputs, nil)
		}
	}
	s.plain = len(s.inputs)
	for index, wire := range p.Inputs {
		if number, err := p.Entry.FindAnyPort(wire.Port, plugin.AudioInput); err == nil && s.inputs[places[number]] == nil {
			s.inputs[places[number]] = &p.Inputs[index]
			s.plain--
		}
	}
	for _, wire := range p.Outputs {
		if number, err := p.Entry.FindAnyPort(wire.Port, plugin.AudioOutput); err == nil {
			s.heard = append(s.heard, places[number])
		}
	}
	for output := 0; p.Outputs == nil && output < s.outputs; output++ {
		s.heard = append(s.heard, output)
	}
	return s
}

// insert adds a plugin to the chain.
func (c *chain) insert(p *rig.Plugin) {
	index, s, dry := c.slots[p.ID], socketsOf(p), c.signal
	slot, copies := &c.Slots[index], 1
	if s.plain == 1 && len(s.heard) == 1 {
		copies = max(len(dry.channels), 1)
	}
	slot.Copies = copies
	strip, launched := c.Plan.Slots[index].Strip, slot.Isolated || slot.Group != Group{}
	delays := reportsLatency(p)
	in := c.feed(p, s, copies)

	inPlace := len(p.Inputs) == 0 && len(s.inputs) == 1 && s.outputs == 1 && len(s.heard) == 1 && len(dry.channels) > 0 &&
		p.Entry.RunsInPlace && !delays && !launched
	out := dry.channels
	if inPlace {
		m := newMix("")
		dry.channels = c.take(copies)
		m.add("", c.signal, dry.channels, unity)
		c.finishUnlessWet(c.task, m, dry.channels, strip, dry.after)
	} else {
		out = c.take(copies * s.outputs)
	}

	var ports []plan.Buffer
	wet := signal{lags: in.lags || delays}
	for copy := range copies {
		outputs := out[copy*s.outputs:][:s.outputs]
		ports = append(append(ports, in.channels[copy*len(s.inputs):][:len(s.inputs)]...), outputs...)
		for _, output := range s.heard {
			wet.channels = append(wet.channels, outputs[output])
		}
	}
	planned := &c.Plan.Slots[index]
	planned.Ports, planned.Inputs = plan.Append(&c.Plan.Buffers, ports...), int32(len(s.inputs))
	planned.Instances = plan.Append(&c.Plan.Indexes, make([]plan.ID, copies)...)
	kind := plan.Run
	if launched {
		kind = plan.Collect
		c.launch(index, len(s.inputs) > 0)
	}
	wet.after = c.addStep(c.task, plan.Step{Kind: kind, After: in.after, Slot: index})
	if p.Entry.SendsMIDI {
		c.sender = c.task
	}
	if p.Entry.SendsMIDI && s.outputs == 0 { // an effect may never send any
		c.notes = wet
	}
	if len(wet.channels) > 0 {
		c.blend(p, strip, dry, wet, len(s.inputs) == 0, delays || len(p.Inputs) > 0)
	}
	c.release(dry.channels, in.channels, out)
}

func reportsLatency(p *rig.Plugin) bool {
	return p.Entry.NeedsFixedBlocks || slices.ContainsFunc(p.Entry.Ports, func(port plugin.Port) bool { return port.Role == plugin.Latency })
}

// launch ends the task: what follows waits for the plugin's group, or its process.
func (c *chain) launch(index int32, takesAudio bool) {
	l := c.launchOf(c.Slots[index])
	l.slots = append(l.slots, index)
	l.task.need(c.sender)
	if takesAudio {
		l.task.need(c.task)
	}
	c.cut(l.task)
	if c.Slots[index].Isolated {
		c.task.awaits = index
	}
}

// feed returns the buffers of all copies' inputs, one copy after another.
func (c *chain) feed(p *rig.Plugin, s sockets, copies int) signal {
	own, plain := c.signal, s.plain*copies
	switch {
	case len(s.inputs) == 0 && p.Entry.TakesMIDI:
		return c.notes
	case len(s.inputs) == 0:
		return silence
	case s.plain == len(s.inputs) && len(own.channels) == plain:
		return own
	}
	m, buffers := newMix("inputs "+p.ID), c.take(plain+len(s.inputs)-s.plain)
	m.add("", own, buffers[:plain], unity)
	mapped, next := make([]plan.Buffer, len(s.inputs)), plain
	for place, wire := range s.inputs {
		if wire != nil {
			m.add(strconv.Itoa(place), c.tap(wire), buffers[next:next+1], unity)
			mapped[place] = buffers[next]
			next++
		}
	}
	in := c.finish(c.task, m, buffers)
	in.channels, next = nil, 0
	for range copies {
		for place, wire := range s.inputs {
			if wire == nil {
				mapped[place] = buffers[next]
				next++
			}
		}
		in.channels = append(in.channels, mapped...)
	}
	return in
}

// tap returns what a port map's wire listens to.
func (c *chain) tap(wire *session.InputWire) signal {
	if wire.Silent {
		return silence
	}
	from := c
	if track := c.rig.Track(wire.Track); track != nil && track != c.track {
		from = c.chainOf(track)
		c.cut(from.task)
	}
	switch width := len(from.signal.channels); {
	case wire.Channel == 0 || width <= 1: // mono feeds every input
		return from.signal
	case wire.Channel > width:
		c.problem(wire.Line, "track %q has %d channels here, so no channel %d", from.track.Name, width, wire.Channel)
		return silence
	}
	return from.signal.only(wire.Channel - 1)
}

// blend makes the plugin's output the signal, by its mix and bypass. A plugin
// that adds leaves the signal as it is; skewed says that wet may come later than dry.
func (c *chain) blend(p *rig.Plugin, strip int32, dry, wet signal, adds, skewed bool) {
	to, dryLevel := wet.channels, level{strip: strip, level: plan.Dry}
	adds = adds && len(dry.channels) > 0
	if adds {
		dryLevel = unity
	}
	widens := adds && len(dry.channels) > len(to)
	moves := widens || hasRepeats(to)
	if widens {
		to = c.take(len(dry.channels))
	} else if moves {
		to = c.take(len(to))
	}
	m := newMix("blend " + p.ID)
	m.add("wet", wet, to, level{strip: strip, level: plan.Centre})
	m.add("dry", dry, to, dryLevel)
	if adds || skewed || moves {
		c.signal = c.finish(c.task, m, to)
		return
	}
	c.finishUnlessWet(c.task, m, to, strip, wet.after)
	c.signal = wet
}

func hasRepeats(buffers []plan.Buffer) bool {
	for index, buffer := range buffers {
		if slices.Contains(buffers[:index], buffer) {
			return true
		}
	}
	return false
}
