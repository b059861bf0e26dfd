package player

// MIDI that plugins send. Everything here is [audio thread].

import (
	"dssihost/internal/engine/inbox"
	"dssihost/internal/engine/midiroute"
	"dssihost/internal/media/midi"
)

// forward gives what a slot has sent to the later plugins of its track.
func (p *livePlan) forward(slot int32, source midi.Source, outbox *inbox.List) {
	chain, sent := midiroute.Chain{Plugins: p, Slots: p.Slots[slot].Later}, outbox.Waiting()
	for index := 0; p.Sends(slot) && index < len(sent); index++ {
		if m, valid := midi.Parse(outbox.Bytes(&sent[index])); valid {
			m.Source = source
			chain.Forward(int(sent[index].Frame), m)
		}
	}
}

// sendOutboxes gives what a slot has sent to midi_out.
func (p *player) sendOutboxes(slot int32) {
	for copy, i := range p.plan.instancesOf(&p.plan.Slots[slot]) {
		if i == nil || i.Outbox() == nil {
			continue
		}
		outbox := i.Outbox()
		sent := outbox.Waiting()
		for index := 0; copy == 0 && p.plan.Sends(slot) && index < len(sent); index++ {
			bytes := outbox.Bytes(&sent[index])
			if m, valid := midi.Parse(bytes); valid {
				m.Source = i.Source
				p.sent.Record(m)
			}
			p.sendOut(int(sent[index].Frame), bytes)
		}
		outbox.Clear()
	}
}

func (p *player) sendOutAtStart(m midi.Message) {
	var room [3]byte
	p.sendOut(0, m.Encode(&room))
}

func (p *player) sendOut(frame int, message []byte) {
	if !p.cycle.MIDIOut.Add(min(p.offset+frame, p.cycle.Frames-1), message) {
		p.link.dropped.Add(1)
	}
}
