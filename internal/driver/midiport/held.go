package midiport

import "dssihost/internal/media/midi"

// source tells senders apart. It is never 0.
type source uint32

// everySource stands for all senders in release.
const everySource source = 0

var pedals = [...]byte{midi.Sustain, midi.Sostenuto}

// held remembers who holds each key and pedal, so that they can be let go for
// a sender that can no longer do so.
type held struct {
	keys    [midi.ChannelCount][midi.KeyCount]source
	pedals  [midi.ChannelCount][len(pedals)]source
	message [3]byte // here, and not on the stack, because it is passed to a function value
}

func isNoteOff(message []byte) bool {
	kind := message[0] & 0xf0
	return kind == midi.NoteOff || kind == midi.NoteOn && message[2] == 0
}

// follow takes note of a valid message.
func (h *held) follow(from source, message []byte) {
	channel := message[0] & 0x0f
	switch kind := message[0] & 0xf0; {
	case isNoteOff(message):
		h.keys[channel][message[1]] = 0
	case kind == midi.NoteOn:
		h.keys[channel][message[1]] = from
	case kind == midi.ControlChange:
		if message[2] < 64 {
			from = 0
		}
		for i, pedal := range pedals {
			if pedal == message[1] {
				h.pedals[channel][i] = from
			}
		}
	}
}

// release sends the messages that let go of all that a sender holds.
func (h *held) release(from source, send func(message []byte)) {
	letGo := func(holder *source, status, number byte) {
		if *holder != 0 && (from == everySource || *holder == from) {
			*holder = 0
			h.message = [3]byte{status, number, 0}
			send(h.message[:])
		}
	}
	for channel := range byte(midi.ChannelCount) {
		for key := range byte(midi.KeyCount) {
			letGo(&h.keys[channel][key], midi.NoteOff|channel, key)
		}
		for i, pedal := range pedals {
			letGo(&h.pedals[channel][i], midi.ControlChange|channel, pedal)
		}
	}
}
