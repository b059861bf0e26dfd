// Package gm picks a soundfont's programs by the bank selects of General MIDI, GS,
// XG and GM2, as the fluidsynth program does. All of it is [audio thread].
package gm

import (
	"sync/atomic"

	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/wire"
)

const (
	// KitBank is where a soundfont keeps its drum kits.
	KitBank = 128
	// DrumChannel is channel 10, counted from 0.
	DrumChannel = 9
)

// standard says which half of a bank select counts.
type standard uint8

const (
	gs    standard = iota // the high half; so until a reset says otherwise
	plain                 // neither
	xg                    // the low half, and the high half chooses drums
)

// Module is what bank selects and resets have set. Its zero value is one just switched on.
type Module struct {
	standard standard
	parts    [midi.ChannelCount]part
}

type part struct {
	bank uint8
	// switched is set for drums on a melodic channel, or the reverse.
	switched bool
}

// SelectBank takes either half of a bank select.
func (m *Module) SelectBank(channel, controller, value byte) {
	p, high := &m.parts[channel], controller == midi.BankMSB
	switch {
	case m.standard == gs && high, m.standard == xg && !high:
		p.bank = value
	case m.standard == xg && channel != DrumChannel:
		p.switched = value == 120 || value >= 126
	}
}

// Drums reports whether a channel plays kits.
func (m *Module) Drums(channel byte) bool {
	return (channel == DrumChannel) != m.parts[channel].switched
}

// Bank is where a channel's next program is.
func (m *Module) Bank(channel byte) int32 {
	if m.Drums(channel) {
		return KitBank
	}
	return int32(m.parts[channel].bank)
}

// Font is the programs that a soundfont has, a bit for each. Any thread may read it.
type Font [(KitBank + 1) * midi.KeyCount / 64]atomic.Uint64

func placeOf(p wire.Program) (word int32, bit uint64, fits bool) {
	place := p.Bank*midi.KeyCount + p.Number
	return place / 64, 1 << (place & 63), p.Bank >= 0 && p.Bank <= KitBank && p.Number >= 0 && p.Number < midi.KeyCount
}

// Add notes a program. [control thread]
func (f *Font) Add(p wire.Program) {
	if word, bit, fits := placeOf(p); fits {
		f[word].Or(bit)
	}
}

// Become copies another. [control thread]
func (f *Font) Become(other *Font) {
	for word := range f {
		f[word].Store(other[word].Load())
	}
}

// Has reports whether the font has a program.
func (f *Font) Has(p wire.Program) bool {
	word, bit, fits := placeOf(p)
	return fits && f[word].Load()&bit != 0
}

// Nearest returns the program, or for a variation that the font lacks the plain
// instrument. With orFirst, the first kit or instrument stands in for any other.
func (f *Font) Nearest(wanted wire.Program, orFirst bool) wire.Program {
	home := int32(0)
	if wanted.Bank == KitBank {
		home = KitBank
	}
	switch capital, first := (wire.Program{Bank: home, Number: wanted.Number}), (wire.Program{Bank: home}); {
	case f.Has(wanted):
	case f.Has(capital):
		return capital
	case orFirst && f.Has(first):
		return first
	}
	return wanted
}
