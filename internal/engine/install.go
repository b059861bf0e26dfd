package engine

// A plan becomes a program: the plan and all the memory that running it needs.
// Everything here is [control thread].

import (
	"dssihost/internal/driver"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/mem"
)

// bufferPadding keeps buffers of a power of two from sharing cache sets.
const bufferPadding = 16

type program struct {
	plan.Plan
	adopted bool // the audio thread has seen it

	strips    []*strip    // by index
	lines     []*line     // by wire
	live      []*instance // beside Indexes: the instances that are enabled in this chunk
	pool      []float32
	stride    int
	silence   []float32
	latencies []int32 // for each block of a chunk, each step's
	tasks     []taskState
	order     []int32 // tasks, most urgent first
	mappings  []mappingState
	writes    []bool // by output port
	awaits    bool   // some task waits for another process

	body, block []byte
}

func (p *program) carve(c *mem.Carver, chunk, blocks int) {
	p.stride = mem.Aligned(chunk*4)/4 + bufferPadding
	p.strips = mem.Carve[*strip](c, len(p.Strips))
	p.lines = mem.Carve[*line](c, len(p.Wires))
	p.live = mem.Carve[*instance](c, len(p.Indexes))
	p.latencies = mem.Carve[int32](c, blocks*len(p.Steps))
	p.tasks = mem.Carve[taskState](c, len(p.Tasks))
	p.order = mem.Carve[int32](c, len(p.Tasks))
	p.mappings = mem.Carve[mappingState](c, len(p.Mappings))
	p.writes = mem.Carve[bool](c, driver.MaxPorts)
	p.silence = mem.Carve[float32](c, p.stride)
	p.pool = mem.Carve[float32](c, int(p.PoolSize)*p.stride)
}

// install swaps a plan in at a chunk's edge, and frees what only the old one used.
func (l *lane) install(body []byte) {
	p := mem.New[program]()
	p.Plan, p.body = wire.GetPlan(&l.in), body
	chunk := l.player.chunkFrames
	var measure mem.Carver
	p.carve(&measure, chunk, chunk/l.opened.Frames)
	p.block = mem.Slice[byte](measure.Size)
	p.carve(&mem.Carver{Block: p.block}, chunk, chunk/l.opened.Frames)
	for index, task := range p.Tasks {
		p.order[index] = int32(index)
		p.awaits = p.awaits || task.Awaits != plan.None
	}

	l.tables.Lock()
	l.installs++
	l.linkStrips(p)
	l.linkWires(p)
	old := l.program.Load()
	p.inheritMappings(old)
	l.program.Store(p)
	l.tables.Unlock()
	if old != nil {
		l.retire(old)
	}
}

func (e *engine) linkStrips(p *program) {
	for index := range p.Strips {
		spec := &p.Strips[index]
		s := e.strips[spec.ID].Load()
		if s == nil {
			s = newStrip(spec)
			e.strips[spec.ID].Store(s)
		}
		s.install, p.strips[index] = e.installs, s
	}
}

func (e *engine) linkWires(p *program) {
	if int(p.MaxLine) >= len(e.lines) {
		lines := mem.Slice[*line](2*int(p.MaxLine) + 1)
		copy(lines, e.lines)
		mem.FreeSlice(e.lines)
		e.lines = lines
	}
	for index, w := range p.Wires {
		if w.To.Kind == plan.Output {
			p.writes[w.To.Index] = true
		}
		if w.Line == 0 {
			continue
		}
		if e.lines[w.Line] == nil {
			e.lines[w.Line] = newLine(e.opened.Frames, int(e.player.declick))
		}
		p.lines[index] = e.lines[w.Line]
		p.lines[index].install = e.installs
	}
}

func (e *engine) retire(old *program) {
	for index, s := range old.strips {
		if s.install != e.installs {
			e.strips[old.Strips[index].ID].Store(nil)
		}
	}
	e.awaitCycleEnd()
	e.tables.Lock()
	defer e.tables.Unlock()
	for _, s := range old.strips {
		if s.install != e.installs {
			s.free()
		}
	}
	for id, l := range e.lines {
		if l != nil && l.install != e.installs {
			e.lines[id] = nil
			l.free()
		}
	}
	mem.FreeSlice(old.block)
	mem.FreeSlice(old.body)
	mem.Free(old)
}
