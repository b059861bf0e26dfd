package lv2format

// One block: begin, its MIDI, and finish. Everything here is [audio thread].

import (
	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format/atom"
	"dssihost/internal/sys/ffi"
	"dssihost/transport"
)

func (i *instance) Run(block *plugin.Block) {
	i.bypassed, i.freewheeling = block.Bypassed, block.Freewheeling
	if i.fixed != nil {
		i.fixed.run(block)
		return
	}
	i.begin(block.Frames, &block.Position)
	for _, event := range block.MIDI {
		i.addMIDI(event.Frame, event.Bytes)
	}
	i.finish(block.Frames)
	if i.SendsMIDI {
		i.eachSent(i.send)
	}
}

// begin fills the inputs. position is nil for a block outside the music.
func (i *instance) begin(frames int, position *transport.Position) {
	var news atom.Object
	if i.WantsPosition && position != nil {
		news = i.clock.follow(position, frames, i.rate)
	}
	for index := range i.sequences {
		switch port := &i.sequences[index]; {
		case port.output:
			port.Offer(&types)
		case port.position && news != nil:
			port.Clear(&types)
			port.Add(0, atom.Value{Type: types.Object, Body: news})
		default:
			port.Clear(&types)
		}
	}
	if i.programs != nil && position != nil {
		i.programs.replay(i.midiInput)
	}
	if !i.messages.Empty() { // one a block, so that MIDI has room
		i.messageInput.Add(0, atom.Value{Type: types.Object, Body: i.messages.First()})
		i.messages.Drop()
	}
	for index := range i.special {
		if port := &i.special[index]; !port.output {
			i.fillInput(port, position)
		}
	}
}

func (i *instance) fillInput(port *specialPort, position *transport.Position) {
	given := i.given[port.index]
	switch {
	case port.role == plugin.Tempo && position != nil && hasBeats(position):
		*given = float32(position.Tempo)
	case port.role == plugin.FreeWheeling && i.freewheeling:
		*given = 1
	case port.role == plugin.FreeWheeling:
		*given = 0
	}
	value := *given
	if port.role == plugin.Enabled && i.bypassed {
		value = 0
	}
	if len(port.own) > 0 && port.own[0] != value {
		for frame := range port.own {
			port.own[frame] = value
		}
	}
}

func (i *instance) addMIDI(frame int, message []byte) {
	if i.programs != nil {
		i.programs.hear(message)
	}
	if i.midiInput != nil {
		i.midiInput.Add(frame, atom.Value{Type: ids.midiEvent, Body: message})
	}
}

func (i *instance) finish(frames int) {
	ffi.Call2(i.c.run, i.handle, uintptr(frames))
	if i.worker.c != nil {
		if i.worksInLine() {
			i.worker.work(i.handle)
		}
		i.worker.deliver(i.handle)
	}
	for index := range i.special {
		switch port := &i.special[index]; {
		case port.output:
			*i.given[port.index] = port.own[frames-1]
		case port.role == plugin.Trigger:
			*i.given[port.index] = port.rest
		}
	}
	i.runs.Add(1)
	if i.offline && logWaits() { // a render would fill the ring, or end, before it is next read
		defer ffi.BorrowStack().Return()
		writeLog()
	}
}

// eachSent goes through the MIDI of the last block.
func (i *instance) eachSent(take func(frame int, message []byte)) {
	for index := range i.sequences {
		port := &i.sequences[index]
		if !port.output || !port.midi {
			continue
		}
		for frame, event, rest, ok := atom.CutEvent(port.Events(&types)); ok; frame, event, rest, ok = atom.CutEvent(rest) {
			if event.Type == ids.midiEvent {
				take(frame, event.Body)
			}
		}
	}
}

// send makes an effect the source of its track's notes only now, since many declare MIDI that they never send.
func (i *instance) send(frame int, message []byte) {
	i.host.StartSending()
	i.host.SendMIDI(plugin.Event{Frame: frame, Bytes: message})
}
