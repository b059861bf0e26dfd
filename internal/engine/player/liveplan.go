package player

import (
	"dssihost/internal/driver"
	"dssihost/internal/engine/delay"
	"dssihost/internal/engine/instance"
	"dssihost/internal/engine/midiroute"
	"dssihost/internal/engine/schedule"
	"dssihost/internal/engine/strip"
	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/sys/mem"
)

// bufferPadding keeps buffers of a power of two from sharing cache sets.
const bufferPadding = 16

// livePlan is a plan and all the memory that running it needs. But for carve, its methods are [audio thread].
type livePlan struct {
	plan.Plan
	number   uint32 // counts the plans
	graph    schedule.Graph
	balanced bool

	strips    []*strip.Strip       // by index
	lines     []*delay.Line        // by wire
	instances []*instance.Instance // beside Indexes: those that are enabled in this chunk
	pool      []float32
	stride    int
	silence   []float32
	latencies []int32 // for each block of a chunk, each step's
	mappings  []mappingState
	writes    []bool // by output port

	request, memory []byte // what all of the above is cut from
}

func (p *livePlan) carve(c *mem.Carver, config *Config) {
	p.stride = mem.Aligned(config.chunkFrames()*4)/4 + bufferPadding
	p.graph = schedule.CarveGraph(c, &p.Plan)
	p.strips = mem.Carve[*strip.Strip](c, len(p.Strips))
	p.lines = mem.Carve[*delay.Line](c, len(p.Wires))
	p.instances = mem.Carve[*instance.Instance](c, len(p.Indexes))
	p.latencies = mem.Carve[int32](c, config.chunkFrames()/config.BlockFrames*len(p.Steps))
	p.mappings = mem.Carve[mappingState](c, len(p.Mappings))
	p.writes = mem.Carve[bool](c, driver.MaxPorts)
	p.silence = mem.Carve[float32](c, p.stride)
	p.pool = mem.Carve[float32](c, int(p.PoolSize)*p.stride)
}

func (p *livePlan) beginChunk(enabled *instance.Enabled) {
	for index := range p.Slots {
		copies := p.Slots[index].Instances
		for at := copies.Start; at < copies.Start+copies.Count; at++ {
			i := enabled.Get(p.Indexes[at])
			p.instances[at] = i
			if i != nil {
				i.BeginChunk()
			}
		}
	}
}

// instancesOf has nil for a copy that is not enabled.
func (p *livePlan) instancesOf(slot *plan.Slot) []*instance.Instance {
	return plan.Of(p.instances, slot.Instances)
}

// portsOf returns the buffers of one copy: inputs, then outputs.
func (p *livePlan) portsOf(slot *plan.Slot, copy int) []plan.Buffer {
	each := int(slot.Ports.Count / slot.Instances.Count)
	return plan.Of(p.Buffers, slot.Ports)[copy*each:][:each]
}

// Receive implements midiroute.Plugins.
func (p *livePlan) Receive(slot int32, frame int, m midi.Message, way midi.Way) {
	for _, i := range p.instancesOf(&p.Slots[slot]) {
		if i != nil && (way.Open || i.Holds()) {
			i.Receive(frame, m, way, p.Slots[slot].Programs)
		}
	}
}

// Sends implements midiroute.Plugins.
func (p *livePlan) Sends(slot int32) bool {
	i := p.instancesOf(&p.Slots[slot])[0]
	return i != nil && i.Sending() && !p.strips[p.Slots[slot].Strip].Silenced()
}

func (p *livePlan) route(frame int, m midi.Message, taken bool) {
	for _, track := range p.Tracks {
		midiroute.Chain{Plugins: p, Slots: track.Slots}.Route(frame, m, p.strips[track.Strip].Zone(), taken)
	}
}

// targetValue reports false while a control's value is not to be known.
func (p *livePlan) targetValue(target plan.Target) (float32, bool) {
	if target.Strip != plan.None {
		return p.strips[target.Strip].Knob(plan.Knob(target.Index)), true
	}
	i := p.instancesOf(&p.Slots[target.Slot])[0]
	if i == nil {
		return 0, false
	}
	return i.Control(int(target.Index))
}
