package instance

// The host's side of an instance: what it is given goes into its inbox.
// Everything here is [audio thread].

import (
	"math"

	"dssihost/internal/engine/inbox"
	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

// channelState is what an instance has heard on one MIDI channel.
type channelState struct {
	nrpn midi.NRPNDecoder
	// announced is set once the plugin has been told the selected NRPN.
	announced bool
	bank      bankSelect
}

// BeginChunk comes before anything is given to it for a chunk.
func (i *Instance) BeginChunk() { i.inbox.BeginChunk() }

// Obey takes a command of the supervisor's that names an instance, but for MIDI.
func (i *Instance) Obey(c *wire.Command) {
	switch c.Op {
	case wire.OpControl:
		i.inbox.Post(inbox.ControlChange(0, int(c.Index), c.Value, inbox.FromSupervisor, c.Serial))
	case wire.OpProgram:
		i.selectProgram(0, c.Program, inbox.FromSupervisor, c.Serial)
	case wire.OpRelease:
		i.release()
	case wire.OpUnmute:
		i.muted = false
	}
}

// Panic ends its notes, and mutes it until the supervisor says otherwise.
func (i *Instance) Panic() {
	i.release()
	i.muted = true
}

// MoveControl is for a mapping or a scene. A control that has steps takes no fade.
func (i *Instance) MoveControl(frame, port int, value float32, fadeFrames int64) {
	change := inbox.ControlChange(frame, port, value, inbox.FromPlayer, 0)
	if curve := &i.ports[port].Curve; !curve.Integer && !curve.Toggled {
		change.Fade = int32(min(fadeFrames, math.MaxInt32))
	}
	i.inbox.Post(change)
}

// Control reads a control. It is not settled while changes are on their way to the plugin.
func (i *Instance) Control(port int) (value float32, settled bool) {
	return i.cells[port].Value, i.inbox.Empty() && (!i.Proxy || i.launched)
}

// Receive takes a message whose note-offs are real ones.
func (i *Instance) Receive(frame int, m midi.Message, way midi.Way, rule plan.ProgramRule) {
	switch {
	case m.Status == midi.SysEx && i.PlaysSoundFonts && i.takeReset(frame, m, way.Channels, rule):
	case i.held != nil:
		i.held.Pass(m, way, func(m midi.Message) { i.play(frame, m, rule) })
	case way.Open:
		i.play(frame, m, rule)
	}
}

// Holds reports whether any source has left a key, a pedal, a bend or a pressure in it.
func (i *Instance) Holds() bool { return i.held != nil && !i.held.Empty() }

// End lets go of what has been left by the sources that are gone.
func (i *Instance) End(gone func(midi.Source) bool) {
	if i.Holds() {
		i.held.End(gone, func(m midi.Message) { i.play(0, m, plan.NoPrograms) })
	}
}

func (i *Instance) play(frame int, m midi.Message, rule plan.ProgramRule) {
	channel := &i.channels[m.Channel()]
	switch kind := m.Kind(); {
	case i.choosesItself(rule):
	case kind == midi.ProgramChange:
		i.changeProgram(frame, m, rule)
		return
	case kind == midi.ControlChange:
		if i.takeController(frame, channel, m) {
			return
		}
	}
	i.pass(frame, m)
}

func (i *Instance) pass(frame int, m midi.Message) {
	if i.TakesMIDI && !i.inbox.PostMIDI(frame, m) {
		i.dropped.Add(1)
	}
}

// takeController reports whether the host has dealt with a controller, which is then not passed on.
func (i *Instance) takeController(frame int, channel *channelState, m midi.Message) bool {
	number, value := m.Data1, m.Data2
	switch {
	case number == midi.BankMSB, number == midi.BankLSB:
		channel.bank.set(number, value)
		i.module.SelectBank(m.Channel(), number, value)
	case i.hasNRPN && i.takeNRPN(frame, channel, m):
	case i.mapsCC[number]:
		for port, wanted := range i.controllers {
			if wanted.cc == int16(number) {
				i.MoveControl(frame, port, i.ports[port].Curve.AtStep(int(value), midi.MaxSevenBits), 0)
			}
		}
	default:
		return false
	}
	return true
}

// takeNRPN holds the selection back until data shows whether it is for a port or for the plugin.
func (i *Instance) takeNRPN(frame int, channel *channelState, m midi.Message) bool {
	role := channel.nrpn.Feed(m.Data1, m.Data2)
	switch role {
	case midi.NRPNSelect:
		channel.announced = false
		return true
	case midi.NRPNOther:
		return false
	}
	mapped := false
	for port, wanted := range i.controllers {
		if wanted.nrpn != int16(channel.nrpn.Number) {
			continue
		}
		mapped = true
		if role == midi.NRPNData {
			i.MoveControl(frame, port, i.ports[port].Curve.AtStep(int(channel.nrpn.Value), midi.MaxFourteenBits), 0)
		}
	}
	if !mapped {
		if !channel.announced {
			channel.announced = true
			i.pass(frame, midi.Short(midi.ControlChange, m.Channel(), midi.NRPNMSB, byte(channel.nrpn.Number>>7)))
			i.pass(frame, midi.Short(midi.ControlChange, m.Channel(), midi.NRPNLSB, byte(channel.nrpn.Number&0x7f)))
		}
		i.pass(frame, m)
	}
	return true
}

// release ends every note, for plugins that ignore the controllers for that too.
func (i *Instance) release() {
	i.End(midi.Everyone)
	for channel := range byte(midi.ChannelCount) {
		for _, controller := range [...]byte{midi.Sustain, midi.Sostenuto, midi.AllNotesOff, midi.AllSoundOff} {
			i.pass(0, midi.Short(midi.ControlChange, channel, controller, 0))
		}
	}
}
