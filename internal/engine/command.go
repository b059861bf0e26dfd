package engine

// Commands from the supervisor, played at a chunk's first frame. Everything
// here is [audio thread].

import (
	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

// commandsPerChunk keeps a flood from eating a period. The rest waits in the ring.
const commandsPerChunk = 1024

func (p *player) runCommands() {
	for range commandsPerChunk {
		command, ok := p.commands.Pop()
		if !ok {
			return
		}
		p.obey(&command)
	}
}

func (p *player) obey(c *wire.Command) {
	switch c.Op {
	case wire.OpMIDI:
		p.obeyMIDI(c)
	case wire.OpControl, wire.OpProgram, wire.OpRelease, wire.OpUnmute:
		if i := p.instances[c.ID].Load(); i != nil {
			i.obey(c)
		}
	case wire.OpKnob:
		if s := p.strips[c.ID].Load(); s != nil {
			s.knobs[c.Index].obey(c.Value, c.Serial)
			s.aim(p.frame, p.declick)
		}
	case wire.OpScene:
		for index, scene := range p.current.Scenes {
			if scene.ID == c.ID {
				p.playScene(0, index)
			}
		}
	case wire.OpMarkScene:
		p.scene = c.ID
	case wire.OpLearn:
		p.learning.mode = c.Index
	case wire.OpFeedBack:
		p.current.forgetFeedback()
	case wire.OpPanic:
		p.panic()
	case wire.OpPlay:
		p.clock.Play()
	case wire.OpStop:
		p.clock.Stop()
	case wire.OpLocate:
		p.clock.Locate(p.frames(c.Time))
	case wire.OpTempo:
		p.clock.SetTempo(c.Time)
	case wire.OpMeter:
		p.setMeter(c.Time, int(c.Program.Bank), int(c.Program.Number))
	case wire.OpSync:
		p.syncing = c.Serial
	}
}

func (i *instance) obey(c *wire.Command) {
	switch c.Op {
	case wire.OpControl:
		i.setControl(0, int(c.Index), c.Value, fromSupervisor, c.Serial)
	case wire.OpProgram:
		i.selectProgram(0, c.Program, fromSupervisor, c.Serial)
	case wire.OpRelease:
		i.release()
	case wire.OpUnmute:
		i.muted = false
	}
}

func (p *player) obeyMIDI(c *wire.Command) {
	message := p.message[:c.Index]
	for index := range message {
		message[index], _ = p.commandBytes.Pop()
	}
	if c.ID == 0 {
		p.input(0, message)
	} else if i := p.instances[c.ID].Load(); i != nil && message[0] <= midi.SysEx {
		var room [3]byte
		i.receive(0, withRealNoteOff(message, &room), true)
	}
}

// panic mutes every plugin until the supervisor has had it reset.
func (p *player) panic() {
	c := p.current
	for _, s := range c.strips {
		if s.notes != nil {
			*s.notes = heldNotes{}
		}
	}
	for index := range c.Slots {
		for _, i := range c.instancesOf(&c.Slots[index]) {
			if i != nil {
				i.release()
				i.muted = true
			}
		}
	}
	for channel := range byte(midi.ChannelCount) {
		p.sendOut(0, []byte{midi.ControlChange | channel, midi.AllNotesOff, 0})
	}
}

// setTarget moves a knob or a control for a mapping or a scene, over so many frames.
func (p *player) setTarget(frame int, target plan.Target, value float32, fade int64) {
	c := p.current
	if target.Strip != plan.None {
		c.strips[target.Strip].turn(plan.Knob(target.Index), value, p.frame, max(fade, p.declick))
		return
	}
	for _, i := range c.instancesOf(&c.Slots[target.Slot]) {
		if i == nil {
			continue
		}
		if curve := &i.ports[target.Index].Curve; fade > 0 && !curve.Integer && !curve.Toggled {
			i.startGlide(int(target.Index), value, fade)
		} else {
			i.setControl(frame, int(target.Index), value, fromPlayer, 0)
		}
	}
}

// targetValue reports false while a control's value is not to be known.
func (p *program) targetValue(target plan.Target) (float32, bool) {
	if target.Strip != plan.None {
		return p.strips[target.Strip].knob(plan.Knob(target.Index)), true
	}
	i := p.instancesOf(&p.Slots[target.Slot])[0]
	if i == nil {
		return 0, false
	}
	settled := len(i.inbox.waiting()) == 0 && i.overflow.count == 0 && (!i.Proxy || i.launched)
	return i.cells[target.Index].value, settled
}
