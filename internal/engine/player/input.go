package player

// MIDI that comes in goes to MIDI learn, to scenes, to mappings, and if none of
// them takes it, to the tracks. Everything here is [audio thread].

import (
	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
)

const wideControllers = 32 // those that have a second half, 32 higher

// inputChannel is what a controller has sent on one channel.
type inputChannel struct {
	nrpn midi.NRPNDecoder
	wide [wideControllers]midi.WideValue
	last [midi.KeyCount]byte // by controller
}

// gesture is a message as a move of a control.
type gesture struct {
	source plan.Source
	step   int // of the source's own
	// pressed is set when a key or a switch has just gone down.
	pressed bool
	// lifting is set for a pedal on its way up.
	lifting bool
}

// playMIDI merges the driver's messages, from next on, with the song's. It returns the new next.
func (p *player) playMIDI(next int) int {
	in, last := p.cycle.MIDIIn, p.offset+p.Frames == p.cycle.Frames
	for ; next < in.Len(); next++ {
		frame, bytes := in.At(next)
		frame -= p.offset
		if frame >= p.Frames && !last {
			break
		}
		frame = max(0, min(frame, p.Frames-1))
		p.playback.PlayUntil(frame)
		if m, valid := midi.Parse(bytes); valid {
			m.Source = in.SourceAt(next)
			p.Input(frame, m)
		}
	}
	p.playback.PlayUntil(p.Frames)
	p.endSilentSources()
	if !p.Offline { // a render has its tail for that
		p.playback.ReleaseAtEnd()
	}
	return next
}

// dispatch takes a message that Input has let in.
func (p *player) dispatch(frame int, m midi.Message) {
	taken := false
	switch channel := m.Channel() + 1; m.Kind() {
	case midi.NoteOn, midi.NoteOff:
		on := m.Kind() == midi.NoteOn
		taken = p.perform(frame, gesture{plan.Source{Kind: plan.Note, Channel: channel, Number: uint16(m.Data1)}, int(plan.Switch(on)) * midi.MaxSevenBits, on, false})
	case midi.ControlChange:
		taken = p.performController(frame, channel, m.Data1, m.Data2)
	case midi.ProgramChange:
		taken = channel == p.plan.SceneChannel
		if taken && int(m.Data1) < len(p.plan.Scenes) {
			p.chooseScene(frame, int(m.Data1))
		}
	}
	p.plan.route(frame, m, taken)
}

func (p *player) performController(frame int, channel, number, value byte) bool {
	state := &p.inputs[channel-1]
	source := plan.Source{Kind: plan.CC, Channel: channel, Number: uint16(number)}
	last := state.last[number] // some footswitches send 127 for each press, and nothing else
	pressed := value >= 64 && (last < 64 || last == midi.MaxSevenBits && value == midi.MaxSevenBits)
	state.last[number] = value

	if role := state.nrpn.Feed(number, value); role == midi.NRPNData {
		nrpn := plan.Source{Kind: plan.NRPN, Channel: channel, Number: state.nrpn.Number}
		if p.perform(frame, gesture{nrpn, int(state.nrpn.Value), pressed && number == midi.DataMSB, false}) {
			return true
		}
	}
	taken := p.perform(frame, gesture{source, int(value), pressed, midi.IsPedal(number) && value < last})
	if number < 2*wideControllers {
		wide := &state.wide[number%wideControllers]
		if number < wideControllers {
			wide.SetMSB(value)
		} else {
			wide.SetLSB(value)
		}
		source.Kind, source.Number = plan.CC14, uint16(number%wideControllers)
		if number >= wideControllers {
			p.widenLearned(source)
		}
		taken = p.perform(frame, gesture{source, int(*wide), pressed && number < wideControllers, false}) || taken
	}
	return taken
}

// perform reports whether a gesture has a job.
func (p *player) perform(frame int, g gesture) (taken bool) {
	live := p.plan
	if p.learn(g) {
		return true
	}
	for direction, source := range [...]plan.Source{live.Previous, live.Next} {
		if source.Matches(g.source) {
			taken = true
			if g.pressed {
				p.stepScene(frame, 2*direction-1)
			}
		}
	}
	for index := range live.Mappings {
		if live.Mappings[index].Source.Matches(g.source) {
			p.moveMapping(frame, &live.Mappings[index], &live.mappings[index], g)
			taken = true
		}
	}
	return taken
}
