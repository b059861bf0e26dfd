package player

// MIDI learn catches the next control that moves. The reporter holds it back for
// a moment, in which the second half of a 14-bit controller may come.

import (
	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

func packSource(s plan.Source) uint32 {
	return uint32(s.Kind)<<24 | uint32(s.Channel)<<16 | uint32(s.Number)
}

func unpackSource(word uint32) plan.Source {
	return plan.Source{Kind: plan.SourceKind(word >> 24), Channel: uint8(word >> 16), Number: uint16(word)}
}

// learn reports whether it has caught a gesture. [audio thread]
func (p *player) learn(g gesture) bool {
	if p.learning == wire.LearnNothing {
		return false
	}
	switch number := g.source.Number; g.source.Kind {
	case plan.Note:
		if p.learning != wire.LearnControllerOrNote || !g.pressed {
			return false
		}
	case plan.CC:
		selects := number == midi.BankMSB || number == midi.BankLSB || number >= midi.NRPNLSB && number <= midi.RPNMSB
		if selects || number >= midi.AllSoundOff || g.lifting {
			return false
		}
	case plan.CC14:
		return false
	}
	p.learning = wire.LearnNothing
	p.link.learned.Store(packSource(g.source))
	return true
}

// widenLearned is for the second half of a controller. [audio thread]
func (p *player) widenLearned(wide plan.Source) {
	narrow := wide
	narrow.Kind = plan.CC
	p.link.learned.CompareAndSwap(packSource(narrow), packSource(wide))
}
