package engine

// The host's side of an instance: MIDI becomes what DSSI says a plugin gets.
// Everything here is [audio thread].

import (
	"math/bits"

	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/wire"
)

// channelState is what an instance has heard on one MIDI channel.
type channelState struct {
	sounding [2]uint64 // a bit for each key
	nrpn     nrpnDecoder
	// announced is set once the plugin has been told the selected NRPN.
	announced bool
	// The halves of a bank select that waits for its program change.
	bankMSB, bankLSB       uint8
	hasBankMSB, hasBankLSB bool
}

// post queues an event. Once one has overflowed the later ones must, to stay in order.
func (i *instance) post(e event, sysEx []byte) {
	if i.overflow.count == 0 && i.inbox.add(e, sysEx) {
		return
	}
	if !i.overflow.keep(e) {
		theEngine.gauges.dropped.Add(1)
	}
}

// beginChunk readies the inbox, before anything is posted for the chunk.
func (i *instance) beginChunk() {
	if i.inbox.count > 0 {
		i.inbox.carryOver()
	}
	if i.overflow.count > 0 {
		i.overflow.drain(&i.inbox)
	}
}

func (i *instance) setControl(frame, port int, value float32, from source, serial uint32) {
	i.stopGlide(port)
	e := controlChange(frame, port, value, from)
	e.serial = serial
	i.post(e, nil)
}

func (i *instance) selectProgram(frame int, program wire.Program, from source, serial uint32) {
	i.program = program
	for port := 0; i.gliding > 0; port++ {
		i.finishGlide(port)
	}
	e := programChange(frame, program, from)
	e.serial = serial
	i.post(e, nil)
}

// receive takes one valid message, whose note-offs are real ones.
func (i *instance) receive(frame int, message []byte, programs bool) {
	channel := &i.channels[message[0]&0x0f]
	switch message[0] & 0xf0 {
	case midi.NoteOn:
		channel.sounding[message[1]/64] |= 1 << (message[1] % 64)
	case midi.NoteOff:
		channel.sounding[message[1]/64] &^= 1 << (message[1] % 64)
	case midi.ProgramChange:
		if bank := channel.takeBank(i.program.Bank); programs {
			i.selectProgram(frame, wire.Program{Bank: bank, Number: int32(message[1])}, fromPlayer, 0)
		}
		return
	case midi.ControlChange:
		if i.takeController(frame, channel, message) {
			return
		}
	}
	i.pass(frame, message)
}

func (i *instance) pass(frame int, message []byte) {
	if i.Synth {
		i.post(messageEvent(frame, message))
	}
}

// takeBank returns the bank for a program change. A half that was not sent stays as it is.
func (c *channelState) takeBank(current int32) int32 {
	if c.hasBankMSB {
		current = int32(c.bankMSB)<<7 | current&0x7f
	}
	if c.hasBankLSB {
		current = current&^0x7f | int32(c.bankLSB)
	}
	c.hasBankMSB, c.hasBankLSB = false, false
	return current
}

// takeController reports whether the host has dealt with a controller, which is then not passed on.
func (i *instance) takeController(frame int, channel *channelState, message []byte) bool {
	number, value := message[1], message[2]
	switch {
	case number == midi.BankMSB:
		channel.bankMSB, channel.hasBankMSB = value, true
	case number == midi.BankLSB:
		channel.bankLSB, channel.hasBankLSB = value, true
	case i.hasNRPN && i.takeNRPN(frame, channel, message):
	case i.mapsCC[number]:
		for port, wanted := range i.controllers {
			if wanted.cc == int16(number) {
				i.setControl(frame, port, i.ports[port].Curve.Value(float64(value)/maxSevenBits), fromPlayer, 0)
			}
		}
	default:
		return false
	}
	return true
}

// takeNRPN holds the selection back until data shows whether it is for a port or for the plugin.
func (i *instance) takeNRPN(frame int, channel *channelState, message []byte) bool {
	role := channel.nrpn.feed(message[1], message[2])
	switch role {
	case nrpnSelect:
		channel.announced = false
		return true
	case nrpnOther:
		return false
	}
	mapped := false
	for port, wanted := range i.controllers {
		if wanted.nrpn != int16(channel.nrpn.number) {
			continue
		}
		if mapped = true; role == nrpnData {
			i.setControl(frame, port, i.ports[port].Curve.Value(channel.nrpn.value.unit()), fromPlayer, 0)
		}
	}
	if !mapped {
		if !channel.announced {
			channel.announced = true
			i.pass(frame, []byte{message[0], midi.NRPNMSB, byte(channel.nrpn.number >> 7)})
			i.pass(frame, []byte{message[0], midi.NRPNLSB, byte(channel.nrpn.number & 0x7f)})
		}
		i.pass(frame, message)
	}
	return true
}

// release ends every note, for plugins that ignore the controllers for that too.
func (i *instance) release() {
	for number := range i.channels {
		channel := byte(number)
		for half, keys := range i.channels[channel].sounding {
			for ; keys != 0; keys &= keys - 1 {
				i.receive(0, []byte{midi.NoteOff | channel, byte(half*64 + bits.TrailingZeros64(keys)), 0}, false)
			}
		}
		for _, controller := range [...]byte{midi.Sustain, midi.Sostenuto, midi.AllNotesOff, midi.AllSoundOff} {
			i.pass(0, []byte{midi.ControlChange | channel, controller, 0})
		}
	}
}
