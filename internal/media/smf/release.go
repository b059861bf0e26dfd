package smf

import "dssihost/internal/media/midi"

// ReleaseAt adds, at a time after the song's end, what it takes to end the notes
// and lift the pedals that the song leaves down. The song's length stays.
func (s *Song) ReleaseAt(seconds float64) {
	var presses [midi.ChannelCount][midi.KeyCount]int
	var pedals [midi.ChannelCount][midi.KeyCount]bool // by controller
	for _, event := range s.Events {
		message := s.Message(event)
		switch kind, channel := message[0]&0xf0, message[0]&0x0f; {
		case kind == midi.NoteOn && message[2] > 0:
			presses[channel][message[1]]++
		case kind == midi.NoteOn, kind == midi.NoteOff:
			presses[channel][message[1]] = max(presses[channel][message[1]]-1, 0)
		case kind == midi.ControlChange && (message[1] == midi.Sustain || message[1] == midi.Sostenuto):
			pedals[channel][message[1]] = message[2] >= 64
		}
	}
	add := func(message ...byte) {
		s.Events = append(s.Events, Event{seconds, uint32(len(s.Data)), uint32(len(message))})
		s.Data = append(s.Data, message...)
	}
	for channel := range byte(midi.ChannelCount) {
		for number := range byte(midi.KeyCount) {
			// A drum track may never end a note, and no synth has a voice for each.
			for range min(presses[channel][number], maxReleases) {
				add(midi.NoteOff|channel, number, 0)
			}
			if pedals[channel][number] {
				add(midi.ControlChange|channel, number, 0)
			}
		}
	}
}

const (
	maxReleases      = 4
	maxReleaseEvents = midi.ChannelCount * midi.KeyCount * (maxReleases + 1)
)
