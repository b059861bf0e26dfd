package instance

// A control follows a scene's fade in steps too small to hear, with the block split
// at each. This is the plugin's side. Everything here is [audio thread].

import (
	"dssihost/internal/engine/inbox"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/wire"
)

// A fade takes glideSteps steps, unless that would make one shorter than inbox.LeastFadeStep or longer than this.
const (
	glideSteps       = 128
	longestGlideStep = 64
)

type glide struct {
	from, to    float32
	done, total int32 // frames; total is 0 when the control is at rest
}

// setControl applies a Control.
func (i *Instance) setControl(e *inbox.Event) {
	port, value := e.Control()
	i.stopGlide(port)
	now := i.cells[port].Value
	isTrigger := i.ports[port].Role == plugin.Trigger
	if isTrigger && value == i.ports[port].Default { // a button's release must not undo its press in the same block
		return
	}
	if e.Fade == 0 || value == now || isTrigger {
		i.apply(&i.cells[port], e, value)
		return
	}
	if e.Serial != 0 {
		i.cells[port].NoteSerial(e.Serial)
	}
	if i.gliding == 0 {
		i.glideStep = longestGlideStep
	}
	i.glides[port] = glide{from: now, to: value, total: e.Fade}
	i.gliding, i.glideStep = i.gliding+1, min(i.glideStep, max(int(e.Fade)/glideSteps, inbox.LeastFadeStep))
}

func (i *Instance) stopGlide(port int) {
	if i.glides[port].total > 0 {
		i.glides[port].total = 0
		i.gliding--
	}
}

// advanceGlides sets each control that fades to where it will be after so many frames.
func (i *Instance) advanceGlides(frames int) {
	for port := 0; i.gliding > 0 && port < len(i.glides); port++ {
		g, c := &i.glides[port], &i.cells[port]
		if g.total == 0 {
			continue
		}
		if frames >= int(g.total-g.done) {
			i.stopGlide(port)
			c.Change(g.to, wire.ByPlayer)
			i.changed.Store(true)
			continue
		}
		g.done += int32(frames)
		curve, part := &i.ports[port].Curve, float64(g.done)/float64(g.total)
		c.Value = g.from + (g.to-g.from)*float32(part)
		if curve.Logarithmic && min(g.from, g.to) >= curve.Min && max(g.from, g.to) <= curve.Max {
			start := curve.Unit(g.from)
			c.Value = curve.Value(start + (curve.Unit(g.to)-start)*part)
		}
	}
}
