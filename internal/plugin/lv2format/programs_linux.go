package lv2format

// For a plugin that takes program changes and does not save them, its state gets a key of ours.

import (
	"encoding/binary"
	"sync/atomic"

	"dssihost/internal/media/midi"
	"dssihost/internal/plugin/lv2format/atom"
	"dssihost/internal/plugin/lv2format/state"
)

const programsKey = "urn:dssihost:programs"

// The bytes of a channel's choice. Each is one more than the value in MIDI, or 0 if that was never sent.
const (
	bankHighByte = iota
	bankLowByte
	programByte
	choiceSize = 4
)

// programMemory holds what MIDI has last chosen on each channel.
type programMemory struct {
	banks  [midi.ChannelCount][choiceSize]byte // as selected for the next program change
	chosen [midi.ChannelCount]atomic.Uint32
	// due is set once they have been restored, until the plugin has been told.
	due   atomic.Bool
	saved [midi.ChannelCount * choiceSize]byte
}

// hear takes each message that the plugin gets. [audio thread]
func (p *programMemory) hear(message []byte) {
	m, valid := midi.Parse(message)
	switch choice := &p.banks[m.Channel()]; {
	case !valid:
	case m.Kind() == midi.ControlChange && m.Data1 == midi.BankMSB:
		choice[bankHighByte] = m.Data2 + 1
	case m.Kind() == midi.ControlChange && m.Data1 == midi.BankLSB:
		choice[bankLowByte] = m.Data2 + 1
	case m.Kind() == midi.ProgramChange:
		choice[programByte] = m.Data1 + 1
		p.chosen[m.Channel()].Store(binary.LittleEndian.Uint32(choice[:]))
	}
}

// replay sends the choices that have been restored, if that is due. [audio thread]
func (p *programMemory) replay(input *atom.Port) {
	if !p.due.Swap(false) {
		return
	}
	for channel := range byte(midi.ChannelCount) {
		choice := &p.banks[channel]
		binary.LittleEndian.PutUint32(choice[:], p.chosen[channel].Load())
		for place, message := range [...][]byte{
			bankHighByte: {midi.ControlChange | channel, midi.BankMSB, choice[bankHighByte] - 1},
			bankLowByte:  {midi.ControlChange | channel, midi.BankLSB, choice[bankLowByte] - 1},
			programByte:  {midi.ProgramChange | channel, choice[programByte] - 1},
		} {
			if choice[place] != 0 && choice[place] <= midi.MaxSevenBits+1 {
				input.Add(0, atom.Value{Type: ids.midiEvent, Body: message})
			}
		}
	}
}

// addTo leaves a state alone if nothing has been chosen. [control thread]
func (p *programMemory) addTo(properties *state.Properties) {
	var all uint32
	for channel := range p.chosen {
		choice := p.chosen[channel].Load()
		binary.LittleEndian.PutUint32(p.saved[channel*choiceSize:], choice)
		all |= choice
	}
	if all != 0 {
		properties.Set(uris.ID(programsKey), atom.Value{Type: types.Chunk, Body: p.saved[:]})
	}
}

// takeFrom comes once the rest of that state has loaded. [control thread]
func (p *programMemory) takeFrom(properties *state.Properties) {
	if value, _ := properties.Get(uris.ID(programsKey)); len(value.Body) == len(p.saved) {
		for channel := range p.chosen {
			p.chosen[channel].Store(binary.LittleEndian.Uint32(value.Body[channel*choiceSize:]))
		}
		p.due.Store(true)
	}
}
