package gm

import "dssihost/internal/media/midi"

// Effect is what a SysEx asks of the synth behind a Module.
type Effect struct {
	// Resets is set if all controllers go back to ResetControllers.
	Resets bool
	// Restarts has a bit for each channel that goes back to its first program.
	Restarts uint16
}

// Obey takes a SysEx for any device number. It reports false for one that is none of its business.
func (m *Module) Obey(sysEx []byte) (effect Effect, understood bool) {
	if len(sysEx) < 6 {
		return effect, false
	}
	maker, body := sysEx[1], string(sysEx[3:min(len(sysEx), 9)])
	const universal, roland, yamaha = 0x7e, 0x41, 0x43
	switch {
	case maker == universal && (body == "\x09\x01\xf7" || body == "\x09\x03\xf7"): // GM or GM2 on
		*m = Module{standard: plain}
	case maker == roland && body == "\x42\x12\x40\x00\x7f\x00":
		*m = Module{standard: gs}
	case maker == roland && body == "\x42\x12\x40\x00\x7f\x7f": // leave GS
		*m = Module{standard: plain}
	case maker == yamaha && (body == "\x4c\x00\x00\x7e\x00\xf7" || body == "\x4c\x00\x00\x7f\x00\xf7"):
		*m = Module{standard: xg}
	case maker == roland && len(body) == 6 && body[:3] == "\x42\x12\x40" && body[3]>>4 == 1 && body[4] == 0x15:
		return m.useForRhythm(body[3]&0x0f, body[5] != 0), true
	default:
		return effect, false
	}
	return Effect{Resets: true, Restarts: 1<<midi.ChannelCount - 1}, true
}

// useForRhythm takes one of GS's blocks, which count from channel 10 and then go round.
func (m *Module) useForRhythm(block byte, drums bool) Effect {
	if m.standard != gs {
		return Effect{}
	}
	channel := block
	if block == 0 {
		channel = DrumChannel
	} else if block <= DrumChannel {
		channel--
	}
	m.parts[channel].switched = drums != (channel == DrumChannel)
	return Effect{Restarts: 1 << channel}
}

// ResetControllers are the numbers and values that do to one channel what a reset does.
var ResetControllers = [...][2]byte{
	{midi.AllSoundOff, 0}, {midi.ResetControllers, 0},
	{7, 100}, {39, 0}, {8, 64}, {10, 64}, {42, 0}, {91, 0}, {93, 0}, // volume, balance, pan and effects, which that leaves alone
	{midi.RPNMSB, 0}, {midi.RPNLSB, 0}, {midi.DataMSB, 2}, // the bend's range
	{midi.RPNLSB, 1}, {midi.DataMSB, 64}, {midi.RPNLSB, 2}, {midi.DataMSB, 64}, // fine and coarse tuning
	{midi.RPNMSB, 127}, {midi.RPNLSB, 127},
}
