package engine

// The plugin's side of an instance: its events are played, and the block is
// split wherever a program or a control changes. Everything here is [audio thread].

import (
	"math"
	"unsafe"

	"dssihost/alsaseq"
	"dssihost/dssi"
	"dssihost/internal/media/dsp"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/rt"
	"dssihost/transport"
)

const (
	// maxSplits bounds what a storm of controllers can cost. Past it only
	// programs split the block, and controls change at the start of their piece.
	maxSplits = 16
	// absurdLevel is +80 dBFS.
	absurdLevel = 1e4
	costInertia = 8
)

// moment is what all threads know of the chunk that is being played.
type moment struct {
	frames    int
	position  transport.Position
	unhurried bool
	// weight is the number of chunks that this one's timings stand for; 0 takes none.
	weight int64
}

// runner is one audio thread's own things.
type runner struct {
	*engine
	now      *moment
	activity *wire.Activity
	events   []alsaseq.Event
	delayed  []float32
	discard  []float32
}

// queue is where the plugin's side finds its events.
func (i *instance) queue() *eventList {
	if i.remote.listCounts != nil {
		return &i.remote
	}
	return &i.inbox
}

// connect points an audio port at samples. Inputs come first.
func (i *instance) connect(buffer int, samples *float32) {
	if i.connected[buffer] == samples {
		return
	}
	i.connected[buffer] = samples
	if buffer < len(i.inputs) {
		i.plugin.Connect(int(i.inputs[buffer]), samples)
	} else {
		i.plugin.Connect(int(i.outputs[buffer-len(i.inputs)]), samples)
	}
}

// runMembers runs instances for the frames from start to end of the chunk, all
// in one call if g is given. Their audio ports point at start already.
func (r *runner) runMembers(members []*instance, g *group, start, end int) {
	var began int64
	if r.now.weight > 0 {
		began = rt.Now()
	}
	for from, splits := start, 0; ; splits++ {
		to := end
		for _, i := range members {
			to = i.queue().nextChange(from, to, splits < maxSplits)
		}
		if g != nil {
			r.runMultiple(g, from, to)
		} else {
			events := r.prepare(members[0], r.events, from, to)
			r.activity.Enter(members[0].Instance, wire.InRun)
			members[0].plugin.RunSynth(to-from, events)
		}
		if to == end {
			break
		}
		for _, i := range members {
			i.movePorts(to - from)
		}
		from = to
	}
	r.activity.Leave()
	ffi.FlushToZero() // in case the plugin has changed the mode
	if r.now.weight > 0 {
		spent := (rt.Now() - began) / int64(len(members))
		for _, i := range members {
			i.noteCost(spent, end-start, r.now.weight)
		}
	}
}

func (r *runner) runMultiple(g *group, from, to int) {
	for index, i := range g.members {
		room := g.room[index*synthEvents:][:synthEvents]
		g.handles[index], g.events[index] = i.plugin.Handle(), &room[0]
		g.counts[index] = dssi.Count(len(r.prepare(i, room, from, to)))
	}
	count := len(g.members)
	r.activity.Enter(g.members[0].Instance, wire.InRun)
	g.members[0].plugin.RunMultiple(g.handles[:count], to-from, g.events[:count], g.counts[:count])
}

// nextChange returns the first frame after from at which the block must be split, or limit.
func (l *eventList) nextChange(from, limit int, forControls bool) int {
	for index := l.done; index < l.count && int(l.events[index].frame) < limit; index++ {
		if e := &l.events[index]; (e.kind == programEvent || e.kind == controlEvent && forControls) && int(e.frame) > from {
			return int(e.frame)
		}
	}
	return limit
}

// prepare readies an instance for one call, and returns that call's events.
func (r *runner) prepare(i *instance, room []alsaseq.Event, from, to int) []alsaseq.Event {
	if i.Level >= 2 {
		i.sendFrame, i.sendLimit = int32(from), int32(from) // for select_program
		if i.wantsPosition {
			i.position.Set(r.positionAt(from), to-from, r.opened.Rate, r.now.unhurried)
		}
	}
	count := 0
	for queue := i.queue(); queue.done < queue.count && int(queue.events[queue.done].frame) < to; queue.done++ {
		switch e := &queue.events[queue.done]; e.kind {
		case controlEvent:
			i.apply(&i.cells[e.a], e, math.Float32frombits(e.b))
		case programEvent:
			r.switchProgram(i, e)
		default:
			if room[count].SetMIDI(queue.bytes(e), max(int(e.frame)-from, 0)) {
				count++
			}
		}
	}
	i.sendLimit = int32(to - 1)
	// Buffers are reused, and an output that the plugin adds to or leaves unwritten must not hold another track's sound.
	if inPlace := len(i.connected) == 2 && i.connected[0] == i.connected[1]; !inPlace {
		for _, samples := range i.connected[len(i.inputs):] {
			clear(unsafe.Slice(samples, to-from))
		}
	}
	return room[:count]
}

// positionAt follows a tempo map within the chunk, where this process has the clock.
func (r *runner) positionAt(frame int) transport.Position {
	if frame == 0 || r.setup.Isolated || r.player.cycle.HasTransport {
		return r.now.position.After(frame, r.opened.Rate)
	}
	return r.player.clock.PositionAfter(frame)
}

func (i *instance) apply(c *cell, e *event, value float32) {
	if e.source == fromSupervisor {
		c.obey(value, e.serial)
		return
	}
	c.value = value
	if e.serial != 0 {
		c.serial.Store(e.serial)
	}
	if e.source == fromPlayer {
		c.change(value, wire.ByPlayer)
		i.changed.Store(true)
	}
}

func (i *instance) noteControls() {
	for port := range i.cells {
		i.before[port] = i.cells[port].value
	}
}

func (r *runner) switchProgram(i *instance, e *event) {
	i.noteControls()
	program := wire.Program{Bank: int32(e.a), Number: int32(e.b)}
	r.activity.Enter(i.Instance, wire.InSelectProgram)
	i.plugin.SelectProgram(int(program.Bank), int(program.Number))
	i.selected.Store(packProgram(program))
	i.apply(&i.selectedCell, e, 0)
	for port := range i.cells {
		if c := &i.cells[port]; c.value != i.before[port] && isControlInput(&i.ports[port]) {
			c.change(c.value, wire.ByProgram)
		}
	}
	i.changed.Store(true)
}

func (i *instance) movePorts(frames int) {
	for buffer, samples := range i.connected {
		i.connect(buffer, (*float32)(unsafe.Add(unsafe.Pointer(samples), frames*4)))
	}
}

// noteCost follows a rise at once, and a fall slowly.
func (i *instance) noteCost(spent int64, frames int, weight int64) {
	i.spent.Add(spent * weight)
	cost := float32(spent) / float32(frames)
	if cost > i.cost {
		i.cost += (cost - i.cost) / 2
	} else {
		i.cost += (cost - i.cost) / costInertia
	}
}

// runOwn runs a group on its instances' own buffers, and reports whether it could.
func (r *runner) runOwn(g *group, start, end int) bool {
	if !g.tryEnter() {
		return false
	}
	for index, i := range g.members {
		if !i.Multiple && !i.enabled.Load() {
			continue
		}
		r.activity.Enter(i.Instance, wire.InRun)
		for buffer := range i.connected {
			i.connect(buffer, &i.own(buffer)[0])
		}
		if !i.Multiple {
			r.runMembers(g.members[index:index+1], nil, start, end)
		}
	}
	if len(g.members) > 0 && g.members[0].Multiple {
		r.runMembers(g.members, g, start, end)
	}
	g.leave()
	return true
}

// sane reports whether samples may go on to another plugin or the output.
func sane(samples []float32) bool { return dsp.Peak(samples) < absurdLevel }
