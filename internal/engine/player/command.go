package player

// Commands from the supervisor, played at a chunk's first frame. Everything
// here is [audio thread].

import (
	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

// commandsPerChunk keeps a flood from taking a whole period. The rest waits in the ring.
const commandsPerChunk = 1024

func (p *player) runCommands() {
	for range commandsPerChunk {
		command, ok := p.link.commands.Pop()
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
		if i := p.instances.Get(c.ID); i != nil {
			i.Obey(c)
		}
	case wire.OpKnob:
		if s := p.link.strips[c.ID].Load(); s != nil {
			s.Obey(plan.Knob(c.Index), c.Value, c.Serial, p.frame, p.declick)
		}
	case wire.OpScene:
		p.sceneSerial = c.Serial
		for index, scene := range p.plan.Scenes {
			if scene.ID == c.ID {
				p.playScene(0, index)
			}
		}
	case wire.OpMarkScene:
		p.scene, p.sceneSerial = c.ID, c.Serial
	case wire.OpLearn:
		p.learning = c.Index
	case wire.OpFeedBack:
		p.plan.forgetFeedback()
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
	case wire.OpTimeSignature:
		p.clock.setTimeSignature(c.Time, int(c.TimeSignature.Beats), int(c.TimeSignature.Unit))
	case wire.OpSync:
		p.syncing = c.Serial
	}
}

func (p *player) obeyMIDI(c *wire.Command) {
	bytes := p.message[:c.Index]
	for index := range bytes {
		bytes[index], _ = p.link.commandBytes.Pop()
	}
	m, valid := midi.Parse(bytes)
	if !valid {
		return
	}
	if c.ID == 0 {
		m.Source = midi.FromRemote
		p.Input(0, m)
	} else if i := p.instances.Get(c.ID); i != nil && m.ForPlugins() {
		m.Source = midi.FromDirect
		i.Receive(0, m.WithRealNoteOff(), midi.Straight(m), plan.NumberedBanks)
	}
}

// panic mutes every plugin until the supervisor has had it reset.
func (p *player) panic() {
	p.sent.End(midi.Everyone, p.sendOutAtStart)
	for index := range p.plan.Slots {
		for _, i := range p.plan.instancesOf(&p.plan.Slots[index]) {
			if i != nil {
				i.Panic()
			}
		}
	}
	for channel := range byte(midi.ChannelCount) {
		p.sendOut(0, []byte{midi.ControlChange | channel, midi.AllNotesOff, 0})
	}
}

// setTarget moves a knob or a control for a mapping or a scene, over so many frames.
func (p *player) setTarget(frame int, target plan.Target, value float32, fade int64) {
	if target.Strip != plan.None {
		p.plan.strips[target.Strip].Turn(plan.Knob(target.Index), value, p.frame, max(fade, p.declick))
		return
	}
	for _, i := range p.plan.instancesOf(&p.plan.Slots[target.Slot]) {
		if i != nil {
			i.MoveControl(frame, int(target.Index), value, fade)
		}
	}
}
