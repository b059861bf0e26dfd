package host

// Commands reach a plugin in the order given. They go straight to the engine
// unless the plugin is loading or in configure; then they wait in its queue.

import (
	"slices"

	"dssihost/internal/control"
	"dssihost/internal/protocol/wire"
	"dssihost/session"
)

// maxQueue bounds what may wait for one plugin. Controls do not count against it for long: each waits once.
const maxQueue = 4096

type opKind uint8

const (
	controlOp opKind = iota
	programOp
	midiOp
	configureOp
)

type op struct {
	kind    opKind
	port    int // its value is read when it is sent
	program *session.Program
	origin  control.Origin
	// announced is set for a program that listeners have been told of.
	announced bool
	message   []byte

	setting  session.Setting
	previous *session.Setting // to go back to, if the value crashes the plugin
	answers  []chan<- control.Configured
}

// ready reports whether a command for the slot can be sent at once.
func (h *Host) ready(s *slot) bool { return len(s.queue) == 0 && h.plays(s) }

func (h *Host) plays(s *slot) bool { return s.loaded != nil && s.loaded.engine == h.engine }

func (h *Host) enqueue(s *slot, o op) {
	s.queue = append(s.queue, o)
	h.wake(s)
}

func (h *Host) sendToCopies(s *slot, command wire.Command) {
	for _, command.ID = range s.instances {
		h.send(command)
	}
}

// pushControl gives the plugin a port's value.
func (h *Host) pushControl(s *slot, number int) {
	switch p := &s.ports[number]; {
	case h.ready(s):
		h.sendControl(s, number)
	case p.queued == 0 || p.queuedAfter != s.barrier:
		p.queued, p.queuedAfter = p.queued+1, s.barrier
		h.enqueue(s, op{kind: controlOp, port: number})
	}
}

func (h *Host) sendControl(s *slot, number int) {
	p := &s.ports[number]
	p.sent = h.nextSerial()
	h.sendToCopies(s, wire.Command{Op: wire.OpControl, Index: int32(number), Value: p.value, Serial: p.sent})
}

// pushProgram has the plugin select the session's program.
func (h *Host) pushProgram(s *slot, from control.Origin) {
	o := op{kind: programOp, program: s.Program, origin: from}
	if program, known := s.resolve(s.Program); known && (s.Program != nil && s.Program.Name == "" || h.ready(s)) {
		h.emitProgram(s, program, from)
		o.announced = true
	}
	switch last := len(s.queue) - 1; {
	case h.ready(s):
		h.sendProgram(s, o)
	case last >= 0 && s.queue[last].kind == programOp:
		s.queue[last] = o
	default:
		s.barrier++
		s.selection.queued++
		h.enqueue(s, o)
	}
}

func (h *Host) sendProgram(s *slot, o op) {
	program, known := s.resolve(o.program)
	if !known {
		return
	}
	s.program, s.selection.sent = &program, h.nextSerial()
	h.sendToCopies(s, wire.Command{Op: wire.OpProgram, Program: program, Serial: s.selection.sent})
	if !o.announced {
		h.emitProgram(s, program, o.origin)
	}
}

// pushMIDI drops a message for a plugin that is not there to hear it.
func (h *Host) pushMIDI(s *slot, message []byte) {
	switch {
	case h.ready(s):
		h.sendMIDI(s, message)
	case h.engine == nil || s.out():
	case len(s.queue) >= maxQueue:
		s.spilled = true
		h.gauges.dropped++
	default:
		h.enqueue(s, op{kind: midiOp, message: slices.Clone(message)})
	}
}

func (h *Host) sendMIDI(s *slot, message []byte) {
	for _, id := range s.instances {
		h.engine.Send(wire.Command{Op: wire.OpMIDI, ID: id}, message...)
	}
}

// pushConfigure lets a newer value take the place of one that still waits.
func (h *Host) pushConfigure(s *slot, o op) {
	o.kind = configureOp
	if last := len(s.queue) - 1; last > 0 && s.queue[last].kind == configureOp && s.queue[last].setting.Key == o.setting.Key &&
		len(s.queue[last].answers) < maxQueue {
		s.queue[last].setting, s.queue[last].answers = o.setting, append(s.queue[last].answers, o.answers...)
		return
	}
	s.barrier++
	h.enqueue(s, o)
}

// pop takes the first op off the queue.
func (s *slot) pop() op {
	o := s.queue[0]
	s.queue[0], s.queue = op{}, s.queue[1:]
	switch o.kind {
	case controlOp:
		s.ports[o.port].queued--
	case programOp:
		s.selection.queued--
	}
	return o
}

func (o op) answer(result control.Configured) {
	for _, answer := range o.answers {
		answer <- result
	}
}

func (s *slot) dropMIDI() {
	s.queue = slices.DeleteFunc(s.queue, func(o op) bool { return o.kind == midiOp })
}

func (s *slot) configurePending() bool {
	return slices.ContainsFunc(s.queue, func(o op) bool { return o.kind == configureOp })
}

func (s *slot) queuedBytes() (size int) {
	for _, o := range s.queue {
		size += len(o.setting.Value)
	}
	return size
}
