package compile

import (
	"fmt"
	"slices"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// feeder is a track's output or send, seen from where it arrives.
type feeder struct {
	track *session.Track
	strip rig.Strip
}

// chain lays out one track. Its tasks run one after another, so it can reuse its own buffers.
type chain struct {
	*builder
	track  *session.Track
	task   *task
	signal signal // so far; in the end, before the fader
	faded  signal
	free   []plan.Buffer
	// sender is the task of the last plugin that may send MIDI to those after it.
	sender *task
	// notes has no channels. It is as late as the MIDI that the next plugin gets.
	notes signal
}

func (b *builder) survey() {
	for index := range b.rig.Tracks {
		track := &b.rig.Tracks[index]
		b.feeders[track.To] = append(b.feeders[track.To], feeder{track, rig.Strip{Kind: rig.RouteStrip, Name: track.Name, To: track.To}})
		for _, send := range track.Sends {
			b.feeders[send.To] = append(b.feeders[send.To], feeder{track, rig.Strip{Kind: rig.SendStrip, Name: track.Name, To: send.To}})
		}
	}
	for _, plugin := range b.rig.Plugins {
		for _, wire := range plugin.Inputs {
			if track := b.rig.Track(wire.Track); track != nil && track != plugin.Track {
				b.overheard[track.Name] = true
			}
		}
	}
}

func (b *builder) chainOf(track *session.Track) *chain {
	if c := b.chains[track.Name]; c != nil {
		return c
	}
	c := &chain{builder: b, track: track, task: b.newTask(), signal: silence, faded: silence, notes: silence}
	b.chains[track.Name] = c
	c.gather()
	for _, plugin := range b.present(track) {
		if b.Stages {
			c.cut()
		}
		c.insert(plugin)
	}
	c.fade()
	return c
}

// cut goes on in a new task.
func (c *chain) cut(needs ...*task) {
	if len(c.task.steps) == 0 {
		c.task.need(needs...)
		return
	}
	c.task = c.newTask(append(needs, c.task)...)
}

func (c *chain) take(count int) []plan.Buffer {
	buffers := make([]plan.Buffer, count)
	for index := range buffers {
		if last := len(c.free) - 1; last >= 0 {
			buffers[index], c.free = c.free[last], c.free[:last]
		} else {
			buffers[index] = plan.Buffer{Kind: plan.Pool, Index: c.Plan.PoolSize}
			c.Plan.PoolSize++
		}
	}
	return buffers
}

// release frees those of some buffers that the signal does not hold.
func (c *chain) release(groups ...[]plan.Buffer) {
	for _, buffer := range slices.Concat(groups...) {
		if !slices.Contains(c.signal.channels, buffer) && !slices.Contains(c.free, buffer) {
			c.free = append(c.free, buffer)
		}
	}
}

// gather sums the track's audio inputs and the tracks that feed it.
func (c *chain) gather() {
	feeders, width := c.feeders[c.track.Name], len(c.track.Input)
	for _, f := range feeders {
		width = max(width, len(c.chainOf(f.track).faded.channels))
	}
	if c.track == &c.rig.Master {
		width = c.rig.Audio.Channels
	}
	if width == 0 {
		return
	}
	inputs := c.readInputs()
	if c.signal = inputs; len(feeders) == 0 && len(inputs.channels) == width {
		return
	}
	m, sum := newMix("sum "+c.track.Name), c.take(width)
	m.add("", inputs, sum, unity)
	for _, f := range feeders {
		from := c.chainOf(f.track)
		c.task.need(from.task)
		m.add(fmt.Sprint(f.strip.Kind, f.track.Name), from.faded, sum, level{strip: c.strip(f.strip), level: plan.Centre})
	}
	c.signal = c.finish(c.task, m, sum)
	c.release(inputs.channels)
}

// readInputs copies, because the driver's buffers are not ours to change, and may hold NaN.
func (c *chain) readInputs() signal {
	if len(c.track.Input) == 0 {
		return silence
	}
	ports := silence
	for _, input := range c.track.Input {
		ports.channels = append(ports.channels, plan.Buffer{Kind: plan.Input, Index: int32(input - 1)})
		c.Inputs = max(c.Inputs, input)
	}
	m, copies := newMix(""), c.take(len(ports.channels))
	m.add("", ports, copies, unity)
	copied := c.finish(c.task, m, copies)
	c.addStep(c.task, plan.Step{Kind: plan.Scrub, After: plan.None, Buffers: plan.Append(&c.Plan.Buffers, copies...)})
	return copied
}

// fade applies gain, pan and mute. Mono becomes as wide as the master, so that it can be panned.
func (c *chain) fade() {
	width := len(c.signal.channels)
	if c.Widths[c.track.Name] = width; width == 0 {
		return
	}
	if c.track == &c.rig.Master || width == 1 && c.track.To != session.DirectName {
		width = c.rig.Audio.Channels
	}
	to := c.signal.channels
	if width != len(to) || c.overheard[c.track.Name] {
		to = c.take(width)
	}
	m, strip := newMix(""), c.strip(rig.Strip{Kind: rig.TrackStrip, Name: c.track.Name})
	m.add("", c.signal, to, level{strip: strip, level: plan.Centre, panned: true})
	c.faded = c.finish(c.task, m, to)
	if !c.Offline {
		c.addStep(c.task, plan.Step{Kind: plan.Meter, After: plan.None, Strip: strip, Buffers: plan.Append(&c.Plan.Buffers, to...)})
	}
}

// wireOutputs lines up the master, direct tracks and stems in one step.
func (b *builder) wireOutputs() {
	master := b.chains[session.MasterName]
	t, m := b.newTask(), newMix("outputs")
	var all []plan.Buffer
	output := func(prefix string, c *chain, l level) Feed {
		feed := Feed{Track: c.track.Name, FirstPort: len(all), Channels: max(len(c.faded.channels), 1)}
		for channel := range feed.Channels {
			all = append(all, plan.Buffer{Kind: plan.Output, Index: int32(len(all))})
			b.Outputs = append(b.Outputs, PortName(prefix, channel))
		}
		t.need(c.task)
		m.add(prefix, c.faded, all[feed.FirstPort:], l)
		return feed
	}
	output(MasterPorts, master, unity)
	for _, f := range b.feeders[session.DirectName] {
		if name := f.track.Name; name == MasterPorts || name == InputPorts {
			b.problem(f.track.Line, "a direct track named %q would take the port %s; rename it", name, PortName(name, 0))
		}
		b.Direct = append(b.Direct, output(f.track.Name, b.chains[f.track.Name], level{strip: b.strip(f.strip), level: plan.Centre}))
	}
	for index := 0; b.Options.Stems && index < len(b.rig.Tracks); index++ {
		name := b.rig.Tracks[index].Name
		b.Result.Stems = append(b.Result.Stems, output("stem/"+name, b.chains[name], unity))
	}
	b.Plan.Outputs = b.finish(t, m, all).after
	b.Plan.Master = plan.Append(&b.Plan.Buffers, master.faded.channels...)
}

// How the names of the master's ports, and of the inputs, start.
const (
	MasterPorts = "out"
	InputPorts  = "in"
)

// PortName names a port by its channel, from 0.
func PortName(prefix string, channel int) string { return fmt.Sprintf("%s_%d", prefix, channel+1) }
