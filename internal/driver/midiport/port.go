// Package midiport brings MIDI from outside the audio driver: the ALSA
// sequencer on Linux, WinMM on Windows.
//
//	system ─▶ inlet (whole messages, stamped) ─▶ queue ─▶ Read (one period later)
//	Write (stamped one period ahead) ─▶ queue ─▶ sender (waits until due) ─▶ system
package midiport

import "dssihost/internal/driver"

// The ports' names.
const (
	InName  = "midi_in"
	OutName = "midi_out"
)

// maxPerCycle spreads a backlog over several cycles, so that no one of them runs late.
const maxPerCycle = 1024

// input is the audio thread's side of arriving MIDI, on every platform.
type input struct {
	arrived *queue
	clock   cycleClock
}

// Read places each message one period after it came. [audio thread]
func (in *input) Read(c *driver.Cycle) {
	in.clock.advance(c)
	for range maxPerCycle {
		stamp, message := in.arrived.peek()
		if message == nil {
			break
		}
		frame, due := in.clock.frameOf(stamp)
		if !due || !c.MIDIIn.AddFrom(in.arrived.headSource.inEngine(), frame, message) {
			break
		}
		in.arrived.pop()
	}
	c.Dropped += int(in.arrived.dropped.Swap(0))
}
