package player

// MIDI that plugins send. Everything here is [audio thread].

import (
	"dssihost/internal/engine/inbox"
	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
)

// forward gives what a slot has sent to the later plugins of its track.
func (p *livePlan) forward(slot int32, outbox *inbox.List) {
	chain, sending, sent := p.chainAfter(&p.Slots[slot]), p.Sends(slot), outbox.Waiting()
	for index := range sent {
		if m, valid := midi.Parse(outbox.Bytes(&sent[index])); valid {
			chain.Forward(int(sent[index].Frame), m, sending)
		}
	}
}

// releaseSent ends the notes of a plugin that has been bypassed or has gone.
func (p *player) releaseSent(slot *plan.Slot) {
	chain := p.plan.chainAfter(slot)
	for off, released := chain.ReleaseOne(); released; off, released = chain.ReleaseOne() {
		p.sendOut(0, []byte{off.Status, off.Data1, off.Data2})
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
			p.sendOut(int(sent[index].Frame), outbox.Bytes(&sent[index]))
		}
		outbox.Clear()
	}
}

func (p *player) sendOut(frame int, message []byte) {
	if !p.cycle.MIDIOut.Add(min(p.offset+frame, p.cycle.Frames-1), message) {
		p.link.dropped.Add(1)
	}
}
