package instance

// The plugin's side of an instance: its events are played, and the block is
// split wherever a program or a control changes. Everything here is [audio thread].

import (
	"math"
	"unsafe"

	"dssihost/internal/engine/cell"
	"dssihost/internal/engine/inbox"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/rt"
	"dssihost/transport"
)

const (
	// maxSplits bounds what a flood of controllers can cost. Past it only
	// programs split the block, and controls change at the start of their piece.
	maxSplits   = 16
	costInertia = 8
)

// Moment is what all threads know of the chunk that is being played. It holds no pointer.
type Moment struct {
	Frames     int
	Position   transport.Position
	NoDeadline bool
	// Weight is the number of chunks that this one's timings stand for; 0 takes none.
	Weight int64
}

// Clock tells the position at a frame of the chunk.
type Clock interface {
	PositionAt(frame int) transport.Position
}

// Runner is all that one audio thread needs to run plugins.
type Runner struct {
	Now      *Moment
	Clock    Clock
	Activity *wire.Activity
	// Offline resets a plugin at the sample where it fails, so that a render does not depend on timing.
	Offline bool
}

// Begin reports whether an instance can be run now. If so, Connect its audio ports and then Finish.
func (r *Runner) Begin(i *Instance) bool {
	if !i.group.tryEnter() {
		return false
	}
	r.Activity.Enter(i.Instance, wire.InRun)
	return true
}

// Connect points an audio port at samples. Inputs come first.
func (i *Instance) Connect(buffer int, samples *float32) {
	if i.connected[buffer] != samples {
		i.reconnect(buffer, samples)
	}
}

// reconnect is apart from Connect, which is then small enough to be inlined.
func (i *Instance) reconnect(buffer int, samples *float32) {
	i.connected[buffer] = samples
	if buffer < len(i.inputs) {
		i.plugin.Connect(int(i.inputs[buffer]), samples)
	} else {
		i.plugin.Connect(int(i.outputs[buffer-len(i.inputs)]), samples)
	}
}

// Finish runs an instance for the frames from start to end of the chunk.
func (r *Runner) Finish(i *Instance, start, end int) {
	i.useGenerator()
	r.run([]*Instance{i}, start, end)
	i.group.leave()
}

// runOnOwnBuffers runs a group, and reports whether it could.
func (r *Runner) runOnOwnBuffers(g *Group, start, end int) bool {
	if !g.tryEnter() {
		return false
	}
	for index, i := range g.members {
		if !i.RunsAsGroup && !i.enabled.Load() {
			continue
		}
		r.Activity.Enter(i.Instance, wire.InRun)
		for buffer := range i.connected {
			i.Connect(buffer, &i.Own(buffer)[0])
		}
		if !i.RunsAsGroup {
			r.run(g.members[index:index+1], start, end)
		}
	}
	if len(g.members) > 0 && g.members[0].RunsAsGroup {
		r.run(g.members, start, end)
	}
	g.leave()
	return true
}

// run takes one instance, or all of a plugin that runs as a group. Their audio ports point at start already.
func (r *Runner) run(members []*Instance, start, end int) {
	var began int64
	if r.Now.Weight > 0 {
		began = rt.Now()
	}
	first := members[0]
	for from, splits := start, 0; ; {
		limit := end
		for _, i := range members {
			if i.gliding > 0 && i.TakesSplitBlocks {
				limit = min(limit, from+i.glideStep)
			}
		}
		to := limit
		for _, i := range members {
			if events := i.events(); len(events.Waiting()) > 0 && i.TakesSplitBlocks {
				to = events.NextChange(from, to, splits < maxSplits)
			}
		}
		if to < limit {
			splits++
		}
		for _, i := range members {
			r.prepare(i, from, to)
		}
		r.Activity.Enter(first.Instance, wire.InRun)
		if first.RunsAsGroup {
			first.group.plugin.RunGroup(first.group.calls)
		} else {
			first.plugin.Run(&first.block)
		}
		if first.NeedsFixedBlocks {
			first.addedLatency = int32(first.block.AddedLatency)
		}
		if to == end {
			break
		}
		for _, i := range members {
			i.movePorts(to - from)
		}
		from = to
	}
	r.Activity.Leave()
	ffi.FlushToZero() // in case the plugin has changed the mode
	if r.Now.Weight > 0 {
		spent := (rt.Now() - began) / int64(len(members))
		for _, i := range members {
			i.noteCost(spent, end-start, r.Now.Weight)
		}
	}
}

// events is where the plugin's side finds them.
func (i *Instance) events() *inbox.List {
	if i.isolated {
		return &i.remote
	}
	return &i.inbox.List
}

// prepare makes the changes that are due, and fills in the block for one call.
func (r *Runner) prepare(i *Instance, from, to int) {
	block, events := &i.block, i.events()
	block.Frames, block.MIDI = to-from, block.MIDI[:0]
	if i.HearsBypass { // most blocks need not touch the core
		block.Bypassed = i.bypassed
	}
	if i.WantsPosition {
		block.Position, block.Freewheeling = r.Clock.PositionAt(from), r.Now.NoDeadline
	}
	i.callStart, i.callLast = from, from // for what SelectProgram sends
	for e := events.Take(to); e != nil; e = events.Take(to) {
		switch e.Kind {
		case inbox.Control:
			i.setControl(e)
		case inbox.Program:
			r.switchProgram(i, e)
		default:
			block.MIDI = block.MIDI[:len(block.MIDI)+1]
			block.MIDI[len(block.MIDI)-1] = plugin.Event{Frame: max(int(e.Frame)-from, 0), Bytes: events.Bytes(e)}
		}
	}
	i.callLast = to - 1
	if i.gliding > 0 {
		i.advanceGlides(to - from)
	}
	// Buffers are reused, and an output that the plugin adds to or leaves unwritten must not hold another track's sound.
	if inPlace := len(i.connected) == 2 && i.connected[0] == i.connected[1]; !inPlace {
		for _, samples := range i.connected[len(i.inputs):] {
			clear(unsafe.Slice(samples, to-from))
		}
	}
}

func (i *Instance) apply(c *cell.Cell, e *inbox.Event, value float32) {
	if e.Source == inbox.FromSupervisor {
		c.Obey(value, e.Serial)
		return
	}
	if e.Serial != 0 {
		c.NoteSerial(e.Serial)
	}
	c.Change(value, wire.ByPlayer)
	i.changed.Store(true)
}

func (i *Instance) noteControls() {
	for port := range i.cells {
		i.before[port] = i.cells[port].Value
	}
}

func (r *Runner) switchProgram(i *Instance, e *inbox.Event) {
	i.advanceGlides(math.MaxInt32)
	i.noteControls()
	program := e.Program()
	r.Activity.Enter(i.Instance, wire.InSelectProgram)
	if preset := i.applyProgram(program); preset != nil && preset.HasState && r.Offline {
		r.restoreInLine(i, program, preset)
	}
	i.selected.Store(packProgram(program))
	i.apply(&i.selectedCell, e, 0)
	for port := range i.cells {
		if c := &i.cells[port]; c.Value != i.before[port] && i.ports[port].PortType == plugin.ControlInput {
			c.Change(c.Value, wire.ByProgram)
		}
	}
	i.changed.Store(true)
}

func (i *Instance) movePorts(frames int) {
	for buffer, samples := range i.connected {
		i.Connect(buffer, (*float32)(unsafe.Add(unsafe.Pointer(samples), frames*4)))
	}
}

// noteCost follows a rise at once, and a fall slowly.
func (i *Instance) noteCost(spent int64, frames int, weight int64) {
	i.spent.Add(spent * weight)
	cost := float32(spent) / float32(frames)
	if cost > i.cost {
		i.cost += (cost - i.cost) / 2
	} else {
		i.cost += (cost - i.cost) / costInertia
	}
}

// Muted reports whether its sound must not go on.
func (i *Instance) Muted() bool { return i.muted }

// Fault mutes an instance that has put out bad samples, until the supervisor has had it reset.
func (r *Runner) Fault(i *Instance) {
	faults := i.faults.Add(1)
	switch {
	case !r.Offline:
		i.muted = true
	case faults < 16 || faults&(faults-1) == 0: // some plugins leak memory in activate
		i.reactivate(r.Activity)
	}
}

// reactivate makes a plugin forget its sound. Nothing else may be running it.
func (i *Instance) reactivate(activity *wire.Activity) {
	mode := ffi.FloatMode()
	activity.Enter(i.Instance, wire.InActivate)
	i.plugin.Deactivate()
	i.plugin.Activate()
	activity.Leave()
	ffi.SetFloatMode(mode)
}
