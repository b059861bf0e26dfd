// Package instance holds the plugins of one engine, whatever their format.
//
// The host's side of an instance fills its inbox (deliver.go, programs.go), and
// the plugin's side plays that (run.go, glide.go, presets.go). An isolated instance has only the
// second, and its proxy in the main engine only the first (bridge.go). Control
// threads load and unload through a Table (table.go, load.go, calls.go, state.go), and
// the reporter reads it (report.go).
package instance

import (
	"sync"
	"sync/atomic"

	"dssihost/internal/engine/cell"
	"dssihost/internal/engine/gm"
	"dssihost/internal/engine/inbox"
	"dssihost/internal/engine/seededrand"
	"dssihost/internal/media/midi"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/mem"
)

// Instance is one loaded plugin, or the proxy of one in another process. It
// lives off the Go heap. Its exported methods are [audio thread].
type Instance struct {
	wire.Load
	// Source marks the MIDI that it sends. No later instance has the same.
	Source midi.Source
	// core is the plugin's side: an isolated instance and its proxy share it.
	core
	plugin    plugin.Instance // nil in a proxy
	group     *Group
	library   *sync.Mutex           // its Table keeps it alive
	generator *seededrand.Generator // or nil
	isolated  bool                  // it takes its events from remote
	// HearsBypass is set if it has an Enabled port.
	HearsBypass bool

	ports           []wire.Port
	inputs, outputs []int32 // the numbers of the audio ports
	latencyPort     int
	connected       []*float32 // where each audio port points now, inputs first
	before          []float32  // the controls, while a program is selected
	block           plugin.Block
	glides          []glide // by port
	// How many controls fade, and the frames of a step.
	gliding, glideStep int
	// Where in the chunk the call that is under way starts, and its last frame.
	callStart, callLast int

	// The host's side, which only the audio threads touch.
	inbox    inbox.Inbox
	held     *midi.Ledger // nil for one that MIDI leaves nothing in
	program  wire.Program // the last one asked for
	muted    bool
	launched bool                            // a proxy's process has answered for this block
	channels [midi.ChannelCount]channelState // this and the rest are last, so that what each block touches lies together
	module   gm.Module
	requests requests

	keeper     plugin.StateKeeper // plugin, if that KeepsState
	table      *Table             // its engine keeps it alive
	presets    presets
	fromPreset []presetValue // by port
	savedHash  uint64

	faults   atomic.Uint32
	late     atomic.Int32
	reported reported
	thread   pluginThread
	// The blocks that all of the above is cut from.
	privateBlock, coreBlock []byte
}

// core holds no pointer to anything outside its block.
type core struct {
	*coreState
	cells       []cell.Cell // by port; a control port points at its cell's value
	controllers []controller
	font        *gm.Font // for a plugin that PlaysSoundFonts
	// audio, for an instance that is launched, is its inputs and then its outputs.
	audio []float32
	// remote, for an isolated instance, is its events for one block.
	remote inbox.List
	// outbox, for a plugin that sends MIDI, is what it sent.
	outbox inbox.List
}

type coreState struct {
	changed      atomic.Bool // some cell, or the program, awaits a report
	selected     atomic.Uint64
	selectedCell cell.Cell    // tracks reports of selected
	cost         float32      // nanoseconds a frame
	spent        atomic.Int64 // nanoseconds
	dropped      atomic.Int32 // events, since the last report
	enabled      atomic.Bool
	sending      bool // see plugin.Host.StartSending
	bypassed     bool
	addedLatency int32
	presetCount  atomic.Int32
	hasNRPN      bool
	mapsCC       [midi.KeyCount]bool
}

// controller is what a plugin wants mapped to a port; -1 is none.
type controller struct{ cc, nrpn int16 }

// shape is all that decides an instance's layout.
type shape struct {
	wire.Load
	ports, inputs, outputs int
	frames                 int // in each buffer of its own, if it has any
	shared                 bool
}

func shapeOf(load wire.Load, ports []wire.Port, frames int, isolated bool) shape {
	s := shape{Load: load, ports: len(ports), shared: isolated || load.Proxy}
	if s.shared || load.RunsAsGroup {
		s.frames = frames
	}
	for _, port := range ports {
		switch port.PortType {
		case plugin.AudioInput:
			s.inputs++
		case plugin.AudioOutput:
			s.outputs++
		}
	}
	return s
}

func (s shape) carveCore(c *mem.Carver) core {
	carved := core{
		coreState:   mem.CarveOne[coreState](c),
		cells:       mem.Carve[cell.Cell](c, s.ports),
		controllers: mem.Carve[controller](c, s.ports),
		audio:       mem.Carve[float32](c, (s.inputs+s.outputs)*s.frames),
	}
	if s.PlaysSoundFonts {
		carved.font = mem.CarveOne[gm.Font](c)
	}
	if s.shared {
		carved.remote = inbox.CarveListFor(c, s.TakesMIDI)
	}
	if s.SendsMIDI {
		carved.outbox = inbox.CarveListFor(c, true)
	}
	return carved
}

func (s shape) carvePrivate(c *mem.Carver, i *Instance) {
	i.ports = mem.Carve[wire.Port](c, s.ports)
	i.inputs = mem.Carve[int32](c, s.inputs)[:0]
	i.outputs = mem.Carve[int32](c, s.outputs)[:0]
	i.connected = mem.Carve[*float32](c, s.inputs+s.outputs)
	i.before = mem.Carve[float32](c, s.ports)
	i.reported.outputs = mem.Carve[float32](c, s.ports)
	i.glides = mem.Carve[glide](c, s.ports)
	i.inbox = inbox.Carve(c, s.ports, s.TakesMIDI)
	if s.UsesPresets {
		i.fromPreset = mem.Carve[presetValue](c, s.ports)
	}
	if s.TakesMIDI || s.HasControllers {
		i.held = mem.CarveOne[midi.Ledger](c)
	}
	if s.TakesMIDI && !s.Proxy {
		i.block.MIDI = mem.Carve[plugin.Event](c, plugin.MaxEvents)[:0]
	}
}

func (s shape) coreSize() int {
	var measure mem.Carver
	s.carveCore(&measure)
	return measure.Size
}

// newInstance lays an instance out over coreBlock. [control thread]
func newInstance(s shape, ports []wire.Port, coreBlock []byte) *Instance {
	i := mem.New[Instance]()
	var measure mem.Carver
	s.carvePrivate(&measure, i)
	i.privateBlock, i.coreBlock = mem.Slice[byte](measure.Size), coreBlock
	s.carvePrivate(&mem.Carver{Block: i.privateBlock}, i)
	i.Load, i.core, i.latencyPort = s.Load, s.carveCore(&mem.Carver{Block: coreBlock}), plan.None
	i.isolated = s.shared
	copy(i.ports, ports)
	for number, port := range ports {
		switch {
		case port.PortType == plugin.AudioInput:
			i.inputs = append(i.inputs, int32(number))
		case port.PortType == plugin.AudioOutput:
			i.outputs = append(i.outputs, int32(number))
		case port.Role == plugin.Latency:
			i.latencyPort = number
		case port.Role == plugin.Enabled:
			i.HearsBypass = true
		}
	}
	return i
}

// Own returns one of the buffers of an instance that is launched. Inputs come first.
func (i *Instance) Own(buffer int) []float32 {
	frames := len(i.audio) / len(i.connected)
	return i.audio[buffer*frames:][:frames]
}

// Latency is what the plugin reported in its last run, and what its format adds.
func (i *Instance) Latency() (frames int32) {
	if i.NeedsFixedBlocks {
		frames = i.addedLatency
	}
	if i.latencyPort == plan.None || !(i.cells[i.latencyPort].Value > 0) { // NaN too
		return frames
	}
	return int32(min(i.cells[i.latencyPort].Value+float32(frames)+0.5, plan.MaxLatency))
}

// SetBypassed is for one that HearsBypass, before it is run.
func (i *Instance) SetBypassed(bypassed bool) { i.bypassed = bypassed }

// Cost is the nanoseconds a frame that it takes of this process.
func (i *Instance) Cost() float32 {
	if i.Proxy {
		return 0
	}
	return i.cost
}

func packProgram(p wire.Program) uint64 { return uint64(uint32(p.Bank))<<32 | uint64(uint32(p.Number)) }

func unpackProgram(word uint64) wire.Program {
	return wire.Program{Bank: int32(word >> 32), Number: int32(word)}
}
