package player

import (
	"sync"

	"dssihost/internal/engine/delay"
	"dssihost/internal/engine/instance"
	"dssihost/internal/engine/strip"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/mem"
)

// Installer owns the plan, and the strips and delay lines that outlive one. Its methods are [control thread].
type Installer struct {
	config Config
	link   *Link
	phase  *instance.Phase

	// lock guards the rest, and keeps what the reporter reads from being freed.
	lock  sync.Mutex
	lines []*delay.Line  // by ID
	seams []*strip.Strip // those that have one
	plans uint32         // how many there have been
}

// NewInstaller returns the installer for a link.
func NewInstaller(config Config, link *Link, phase *instance.Phase) *Installer {
	return &Installer{config: config, link: link, phase: phase}
}

// Install swaps a plan in at a cycle's edge, and frees what only the old one used.
// It keeps request, which came from package mem. Calls come one at a time.
func (n *Installer) Install(request []byte) {
	p := mem.New[livePlan]()
	p.Plan, p.request = wire.GetPlan(&wire.Reader{Bytes: request}), request
	var measure mem.Carver
	p.carve(&measure, &n.config)
	p.memory = mem.Slice[byte](measure.Size)
	p.carve(&mem.Carver{Block: p.memory}, &n.config)

	n.openSeams(p)
	defer n.closeSeams()

	n.lock.Lock()
	n.plans++
	p.number = n.plans
	n.linkStrips(p)
	n.linkWires(p)
	old := n.link.plan.Load()
	p.inheritMappings(old)
	n.link.plan.Store(p)
	n.lock.Unlock()
	if old != nil {
		n.free(old)
	}
}

func (n *Installer) linkStrips(p *livePlan) {
	for index := range p.Strips {
		spec := &p.Strips[index]
		s := n.link.strips[spec.ID].Load()
		if s == nil {
			s = strip.New(spec)
			n.link.strips[spec.ID].Store(s)
		}
		s.Plan, p.strips[index] = n.plans, s
	}
}

func (n *Installer) linkWires(p *livePlan) {
	if int(p.MaxLine) >= len(n.lines) {
		lines := mem.Slice[*delay.Line](2*int(p.MaxLine) + 1)
		copy(lines, n.lines)
		mem.FreeSlice(n.lines)
		n.lines = lines
	}
	for index, w := range p.Wires {
		if w.To.Kind == plan.Output {
			p.writes[w.To.Index] = true
		}
		if w.Line == 0 {
			continue
		}
		if n.lines[w.Line] == nil {
			n.lines[w.Line] = delay.New(n.config.BlockFrames, int(n.config.frames(declickSeconds)))
		}
		p.lines[index] = n.lines[w.Line]
		p.lines[index].Plan = n.plans
	}
}

func (n *Installer) free(old *livePlan) {
	for index, s := range old.strips {
		if s.Plan != n.plans {
			n.link.strips[old.Strips[index].ID].Store(nil)
		}
	}
	n.phase.AwaitEnd()
	n.lock.Lock()
	defer n.lock.Unlock()
	for _, s := range old.strips {
		if s.Plan != n.plans {
			s.Free()
		}
	}
	for id, line := range n.lines {
		if line != nil && line.Plan != n.plans {
			n.lines[id] = nil
			line.Free()
		}
	}
	mem.FreeSlice(old.memory)
	mem.FreeSlice(old.request)
	mem.Free(old)
}

// ReportKnobs adds those that mappings and scenes have turned to out.
func (n *Installer) ReportKnobs(out *wire.Writer) {
	n.lock.Lock()
	defer n.lock.Unlock()
	if p := n.link.plan.Load(); p != nil {
		for index, s := range p.strips {
			s.Report(out, p.Strips[index].ID)
		}
	}
}

// PutMeters adds each track's to a pulse.
func (n *Installer) PutMeters(out *wire.Writer) {
	n.lock.Lock()
	defer n.lock.Unlock()
	if p := n.link.plan.Load(); p != nil {
		for _, track := range p.Tracks {
			wire.Put(out, p.strips[track.Strip].TakeMeter(p.Strips[track.Strip].ID))
		}
	}
}

// GrowLines gives delay lines the memory that they have asked for. In a render they take it themselves.
func (n *Installer) GrowLines() {
	n.lock.Lock()
	defer n.lock.Unlock()
	for _, line := range n.lines {
		if line != nil && !n.config.Offline {
			line.Provide()
		}
	}
}
