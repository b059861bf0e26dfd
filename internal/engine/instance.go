package engine

import (
	"sync/atomic"

	"dssihost/dssi"
	"dssihost/internal/engine/seededrand"
	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/mem"
)

// instance is one loaded plugin, or the proxy of one in another process.
type instance struct {
	wire.Load
	// core is the plugin's side: an isolated instance and its proxy share it.
	core
	plugin dssi.Instance
	group  *group
	dice   *seededrand.Generator // or nil

	ports           []wire.Port
	inputs, outputs []int32 // the numbers of the audio ports
	latencyPort     int
	connected       []*float32 // where each audio port points now, inputs first
	sendRoom        []byte     // for one event of midi_send
	before          []float32  // the controls, while select_program runs

	hasPendingProgram bool // see pending.go

	// The host's side, which only the audio threads touch.
	inbox    eventList
	overflow overflow
	glides   []glide // by port
	gliding  int
	channels [midi.ChannelCount]channelState
	program  wire.Program // the last one asked for
	muted    bool
	launched bool // its buffers hold this block's output

	// Gauges for the reporter.
	reports bool
	faults  atomic.Uint32
	late    atomic.Int32
	shown   []float32 // the control outputs as last reported
	seen    struct {
		faults  uint32
		spent   int64
		outputs bool // each has been reported once: the supervisor may hold an earlier instance's
	}

	thread pluginThread
	// The blocks that all of the above is cut from.
	privateBlock, coreBlock []byte
}

// core holds no pointer to anything outside its block.
type core struct {
	*coreState
	cells       []cell // by port; a control port points at its cell's value
	controllers []controller
	// audio, for an instance of a launched group, is its inputs and then its outputs.
	audio []float32
	// remote, for an isolated instance, is its events for one block.
	remote eventList
	// outbox, for a plugin of level 2, is the MIDI that it sent.
	outbox eventList
}

type coreState struct {
	changed       atomic.Bool // some cell, or the program, awaits a report
	selected      atomic.Uint64
	selectedCell  cell         // tracks reports of selected
	cost          float32      // nanoseconds a frame
	spent         atomic.Int64 // nanoseconds
	enabled       atomic.Bool
	sendsMIDI     bool
	wantsPosition bool
	hasNRPN       bool
	mapsCC        [midi.KeyCount]bool
	position      dssi.TransportInfo
	sendFrame     int32 // where in the chunk the running call started
	sendLimit     int32 // and its last frame
}

// controller is what a plugin wants mapped to a port; -1 is none.
type controller struct{ cc, nrpn int16 }

// shape is all that decides an instance's layout.
type shape struct {
	wire.Load
	ports, inputs, outputs int
	frames                 int // in each buffer of its own, if it has any
	remote                 bool
}

func shapeOf(load wire.Load, ports []wire.Port, frames int, isolated bool) shape {
	s := shape{Load: load, ports: len(ports), remote: isolated || load.Proxy}
	if s.remote || load.Multiple {
		s.frames = frames
	}
	for _, port := range ports {
		if port.Audio && port.Output {
			s.outputs++
		} else if port.Audio {
			s.inputs++
		}
	}
	return s
}

func (s shape) carveInbox(c *mem.Carver) eventList {
	if s.Synth {
		return carveList(c, synthEvents, wire.MaxMessage)
	}
	return carveList(c, effectEvents, 0)
}

func (s shape) carveCore(c *mem.Carver) core {
	carved := core{
		coreState:   mem.CarveOne[coreState](c),
		cells:       mem.Carve[cell](c, s.ports),
		controllers: mem.Carve[controller](c, s.ports),
		audio:       mem.Carve[float32](c, (s.inputs+s.outputs)*s.frames),
	}
	if s.remote {
		carved.remote = s.carveInbox(c)
	}
	if s.Level >= 2 {
		carved.outbox = carveList(c, synthEvents, wire.MaxMessage)
	}
	return carved
}

func (s shape) carvePrivate(c *mem.Carver, i *instance) {
	i.ports = mem.Carve[wire.Port](c, s.ports)
	i.inputs = mem.Carve[int32](c, s.inputs)[:0]
	i.outputs = mem.Carve[int32](c, s.outputs)[:0]
	i.connected = mem.Carve[*float32](c, s.inputs+s.outputs)
	i.before = mem.Carve[float32](c, s.ports)
	i.shown = mem.Carve[float32](c, s.ports)
	i.glides = mem.Carve[glide](c, s.ports)
	if s.Level >= 2 {
		i.sendRoom = mem.Carve[byte](c, wire.MaxMessage)
	}
	i.inbox = s.carveInbox(c)
	i.overflow = carveOverflow(c, s.ports, s.Synth)
}

func (s shape) coreSize() int {
	var measure mem.Carver
	s.carveCore(&measure)
	return measure.Size
}

// newInstance lays an instance out over coreBlock. [control thread]
func newInstance(s shape, ports []wire.Port, coreBlock []byte) *instance {
	i := mem.New[instance]()
	var measure mem.Carver
	s.carvePrivate(&measure, i)
	i.privateBlock, i.coreBlock = mem.Slice[byte](measure.Size), coreBlock
	s.carvePrivate(&mem.Carver{Block: i.privateBlock}, i)
	i.Load, i.core, i.latencyPort = s.Load, s.carveCore(&mem.Carver{Block: coreBlock}), plan.None
	copy(i.ports, ports)
	for number, port := range ports {
		switch {
		case port.Audio && port.Output:
			i.outputs = append(i.outputs, int32(number))
		case port.Audio:
			i.inputs = append(i.inputs, int32(number))
		case port.Latency:
			i.latencyPort = number
		}
	}
	return i
}

// own returns one of the instance's own buffers. Inputs come first.
func (i *instance) own(buffer int) []float32 {
	frames := len(i.audio) / len(i.connected)
	return i.audio[buffer*frames:][:frames]
}

// latency is what the plugin reported in its last run.
func (i *instance) latency() int32 {
	if i.latencyPort == plan.None {
		return 0
	}
	if frames := i.cells[i.latencyPort].value; frames > 0 {
		return int32(min(frames+0.5, plan.MaxLatency))
	}
	return 0 // NaN too
}

func isControlInput(port *wire.Port) bool { return !port.Audio && !port.Output }

func packProgram(p wire.Program) uint64 { return uint64(uint32(p.Bank))<<32 | uint64(uint32(p.Number)) }

func unpackProgram(word uint64) wire.Program {
	return wire.Program{Bank: int32(word >> 32), Number: int32(word)}
}
