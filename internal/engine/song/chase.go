package song

// A song that starts in its middle first gets the programs and controllers that
// it would have had by then.

import (
	"slices"

	"dssihost/internal/media/midi"
	"dssihost/internal/sys/mem"
)

// A setting is one controller, the program or the bend of one channel.
const (
	programSetting  = midi.KeyCount
	bendSetting     = programSetting + 1
	channelSettings = bendSetting + 1
	songSettings    = midi.ChannelCount * channelSettings
)

// settingIndex lets the audio thread find a setting's last change without reading the whole song.
type settingIndex struct {
	changes [songSettings][]int32 // events, in order
	due     [songSettings]int32   // room for chase
}

// settingOf leaves out switches and data entry, which act rather than set.
func (s *Song) settingOf(event int) (setting int, ok bool) {
	m, _ := s.message(event)
	base := int(m.Channel()) * channelSettings
	switch m.Kind() {
	case midi.ProgramChange:
		return base + programSetting, true
	case midi.PitchBend:
		return base + bendSetting, true
	case midi.ControlChange:
		number := m.Data1
		sound, effect := number >= 70 && number <= 79, number >= 91 && number <= 95
		return base + int(number), sound || effect || number <= midi.Sustain && number != midi.DataMSB && number != midi.DataLSB
	}
	return 0, false
}

// indexSettings keeps its memory for good, as the song does. [control thread]
func (s *Song) indexSettings() {
	var counts [songSettings]int
	total := 0
	for event := range s.events {
		if setting, ok := s.settingOf(event); ok {
			counts[setting]++
			total++
		}
	}
	room := mem.Slice[int32](total)
	for setting, count := range counts {
		s.settings.changes[setting], room = room[:0:count], room[count:]
	}
	for event := range s.events {
		if setting, ok := s.settingOf(event); ok {
			s.settings.changes[setting] = append(s.settings.changes[setting], int32(event))
		}
	}
}

// chase plays the last change of each setting before the next event. After a
// mere pause it puts back only what release let go. [audio thread]
func (p *Playback) chase(jumped bool) {
	s := p.song
	due := s.settings.due[:0]
	for _, changes := range s.settings.changes[:] {
		earlier, _ := slices.BinarySearch(changes, int32(p.next))
		if earlier == 0 {
			continue
		}
		if last, _ := s.message(int(changes[earlier-1])); jumped || last.Springs() {
			due = append(due, changes[earlier-1])
		}
	}
	slices.Sort(due)
	for _, event := range due {
		p.play(0, int(event))
	}
}
