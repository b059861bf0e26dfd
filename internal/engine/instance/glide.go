package instance

import "dssihost/internal/engine/inbox"

// glide moves a control through a scene's fade, a step each block. Everything
// here is [audio thread].
type glide struct {
	from, to    float32
	done, total int64 // frames; total is 0 when the control is at rest
}

func (i *Instance) startGlide(port int, to float32, frames int64) {
	i.stopGlide(port)
	i.glides[port] = glide{from: i.cells[port].Value, to: to, total: frames}
	i.gliding++
}

func (i *Instance) stopGlide(port int) {
	if i.glides[port].total > 0 {
		i.glides[port].total = 0
		i.gliding--
	}
}

func (i *Instance) finishGlide(port int) {
	if i.glides[port].total > 0 {
		i.setControl(0, port, i.glides[port].to, inbox.FromPlayer, 0)
	}
}

// AdvanceGlides takes a chunk's step of each fade.
func (i *Instance) AdvanceGlides(frames int) {
	for port := 0; i.gliding > 0 && port < len(i.glides); port++ {
		g := &i.glides[port]
		if g.total == 0 {
			continue
		}
		g.done += int64(frames)
		if g.done >= g.total {
			i.finishGlide(port)
			continue
		}
		curve, part := &i.ports[port].Curve, float64(g.done)/float64(g.total)
		value := g.from + (g.to-g.from)*float32(part)
		if curve.Logarithmic && min(g.from, g.to) >= curve.Min && max(g.from, g.to) <= curve.Max {
			start := curve.Unit(g.from)
			value = curve.Value(start + (curve.Unit(g.to)-start)*part)
		}
		i.inbox.Post(inbox.ControlChange(0, port, value, inbox.FromGlide, 0))
	}
}
