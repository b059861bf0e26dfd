package player

// Mappings from controllers to values, and feedback the other way. All but
// inheritMappings is [audio thread].

import (
	"math"

	"dssihost/internal/media/dsp"
	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
)

// pickupReach is how near a knob must come to the value to pick it up: a step and a bit.
const pickupReach = 1.25 / midi.MaxSevenBits

type mappingState struct {
	value    float32 // the target's, when last set or seen
	known    bool    // shown is valid
	shown    uint16  // where the controller is, in its own steps
	caught   bool
	moved    bool // position is valid
	position float64
	channel  uint8 // from 0: where the controller was last heard
}

// inheritMappings keeps a knob that has picked its value up from losing it in a reload. [control thread]
func (p *livePlan) inheritMappings(old *livePlan) {
	for index, m := range p.Mappings {
		p.mappings[index].channel = max(m.Source.Channel, 1) - 1
		for offset := 0; old != nil && offset < len(old.Mappings); offset++ {
			at := (index + offset) % len(old.Mappings)
			if had := old.Mappings[at]; had.Source == m.Source {
				p.mappings[index] = old.mappings[at]
				if had.Curve != m.Curve || had.Reversed != m.Reversed {
					p.mappings[index].caught, p.mappings[index].known = false, false
				}
				break
			}
		}
	}
}

func (p *livePlan) forgetFeedback() {
	for index := range p.mappings {
		p.mappings[index].known = false
	}
}

func valueAt(m *plan.Mapping, unit float64) float32 {
	if m.Reversed {
		unit = 1 - unit
	}
	if m.SilentAtMin && unit == 0 {
		return plan.SilentGain
	}
	return m.Curve.Value(unit)
}

func unitOf(m *plan.Mapping, value float32) float64 {
	if m.Reversed {
		return 1 - m.Curve.Unit(value)
	}
	return m.Curve.Unit(value)
}

func (p *player) moveMapping(frame int, m *plan.Mapping, state *mappingState, g gesture) {
	state.channel = g.source.Channel - 1
	if value, settled := p.plan.targetValue(m.Target); settled && value != state.value {
		state.value, state.caught, state.known = value, false, false
	}
	unit, current := m.Curve.UnitOfStep(g.step, topStep(m.Source)), unitOf(m, state.value)
	switch {
	case m.Toggle && !g.pressed:
		return
	case m.Toggle:
		unit, state.known = float64(plan.Switch(current < 0.5)), false // its lamp must follow
	case m.Pickup && !state.caught:
		crossed := state.moved && (state.position-current)*(unit-current) <= 0
		state.caught = crossed || math.Abs(unit-current) <= pickupReach
	}
	state.position, state.moved = unit, true
	if m.Pickup && !m.Toggle && !state.caught {
		return
	}
	state.value, state.shown = valueAt(m, unit), stepAt(m, unit)
	p.setTarget(frame, m.Target, state.value, 0)
}

// followMappings tells the controller of each value that something else has changed.
func (p *player) followMappings() {
	c := p.plan
	for index := range c.Mappings {
		m, state := &c.Mappings[index], &c.mappings[index]
		value, settled := c.targetValue(m.Target)
		if !settled || !dsp.Finite(value) || state.known && value == state.value {
			continue
		}
		state.caught = state.caught && value == state.value
		step := stepAt(m, unitOf(m, value))
		if !state.known || step != state.shown { // a slow fade would flood a MIDI cable with one value
			p.feedBack(m.Source, state.channel, step)
		}
		state.value, state.shown, state.known = value, step, true
	}
}

func topStep(source plan.Source) int {
	if source.Kind == plan.CC14 || source.Kind == plan.NRPN {
		return midi.MaxFourteenBits
	}
	return midi.MaxSevenBits
}

func stepAt(m *plan.Mapping, unit float64) uint16 {
	return uint16(m.Curve.StepOfUnit(unit, topStep(m.Source)))
}

func (p *player) feedBack(source plan.Source, channel byte, step uint16) {
	controller := func(number, value uint16) {
		p.sendOut(0, []byte{midi.ControlChange | channel, byte(number), byte(value & 0x7f)})
	}
	switch source.Kind {
	case plan.Note:
		p.sendOut(0, []byte{midi.NoteOn | channel, byte(source.Number), byte(step)})
	case plan.CC:
		controller(source.Number, step)
	case plan.CC14:
		controller(source.Number, step>>7)
		controller(source.Number+wideControllers, step)
	case plan.NRPN:
		controller(midi.NRPNMSB, source.Number>>7)
		controller(midi.NRPNLSB, source.Number)
		controller(midi.DataMSB, step>>7)
		controller(midi.DataLSB, step)
	}
}
