package instance

// Banks and programs, on the host's side of an instance. Everything here is [audio thread].

import (
	"math/bits"
	"sync/atomic"

	"dssihost/internal/engine/gm"
	"dssihost/internal/engine/inbox"
	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

// bankSelect is the halves that wait for their program change.
type bankSelect struct {
	high, low       uint8
	hasHigh, hasLow bool
}

func (b *bankSelect) set(controller, value byte) {
	if controller == midi.BankMSB {
		b.high, b.hasHigh = value, true
	} else {
		b.low, b.hasLow = value, true
	}
}

// take returns the bank for a program change. A half that was not sent stays as it is.
func (b *bankSelect) take(current int32) int32 {
	if b.hasHigh {
		current = int32(b.high)<<7 | current&0x7f
	}
	if b.hasLow {
		current = current&^0x7f | int32(b.low)
	}
	*b = bankSelect{}
	return current
}

// requests is the latest programs that MIDI has asked for. Only the supervisor knows which of them exist.
type requests struct {
	count  atomic.Uint32
	latest [32]wire.ProgramRequest
}

func (r *requests) add(request wire.ProgramRequest) {
	count := r.count.Load()
	r.latest[count%uint32(len(r.latest))] = request
	r.count.Store(count + 1)
}

// SwitchProgram is for a scene. It reports false for the program that it has.
func (i *Instance) SwitchProgram(frame int, program wire.Program) bool {
	if i.program == program {
		return false
	}
	i.selectProgram(frame, program, inbox.FromPlayer, 0)
	return true
}

func (i *Instance) selectProgram(frame int, program wire.Program, from inbox.Source, serial uint32) {
	i.program = program
	i.inbox.Post(inbox.ProgramChange(frame, program, from, serial))
}

func (i *Instance) changeProgram(frame int, m midi.Message, rule plan.ProgramRule) {
	wanted := wire.Program{Bank: i.channels[m.Channel()].bank.take(i.program.Bank), Number: int32(m.Data1)}
	if rule == plan.NoPrograms {
		return
	}
	chosen := wanted
	if i.PlaysSoundFonts {
		wanted.Bank = i.bankInFont(m.Channel(), wanted, rule)
		chosen = i.font.Nearest(wanted, rule == plan.GeneralMIDI)
	}
	i.requests.add(wire.ProgramRequest{Instance: i.Instance, Wanted: wanted, Chosen: chosen})
	i.selectProgram(frame, chosen, inbox.FromPlayer, 0)
}

func (i *Instance) bankInFont(channel byte, numbered wire.Program, rule plan.ProgramRule) int32 {
	exists := numbered.Bank == gm.KitBank || i.font.Has(numbered)
	pianoOnTen := channel == gm.DrumChannel && i.program.Bank != gm.KitBank // a keyboard may play there
	if rule == plan.NumberedBanks && (pianoOnTen || exists && !i.module.Drums(channel)) {
		return numbered.Bank
	}
	return i.module.Bank(channel)
}

// takeReset does what a reset or a rhythm part's SysEx asks, in the plugin's place: that would
// do it to all of its instances, and after the programs that are selected in the same block.
func (i *Instance) takeReset(frame int, m midi.Message, heard uint16, rule plan.ProgramRule) bool {
	effect, understood := i.module.Obey(m.Bytes)
	if effect.Restarts&heard == 0 {
		return understood
	}
	channel := byte(bits.TrailingZeros16(heard))
	for index := 0; effect.Resets && index < len(gm.ResetControllers); index++ {
		i.pass(frame, midi.Short(midi.ControlChange, channel, gm.ResetControllers[index][0], gm.ResetControllers[index][1]))
	}
	if rule == plan.GeneralMIDI && effect.Restarts>>channel&1 == 1 {
		i.selectProgram(frame, i.font.Nearest(wire.Program{Bank: i.module.Bank(channel)}, true), inbox.FromPlayer, 0)
	}
	return true
}
