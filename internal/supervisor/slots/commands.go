package slots

// Commands reach a plugin in the order given. They go straight to the engine
// unless the plugin is loading or in configure; then they wait in its queue.

import (
	"math"

	"dssihost/internal/control"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// maxProgram bounds bank and program numbers, which are 32 bits on Windows.
const maxProgram = 1<<31 - 1

// Ready reports whether a command can be sent at once.
func (s *Slot) Ready() bool {
	return s.queue.empty() && s.Plays() && !s.needsPresets && s.needsPreset == nil
}

// Waiting counts the commands in its queue.
func (s *Slot) Waiting() int { return len(s.queue.ops) }

func (s *Slot) sendToCopies(command wire.Command, message ...byte) {
	for _, command.ID = range s.instances {
		s.set.send(command, message...)
	}
}

// SetControl sets a control input.
func (s *Slot) SetControl(from control.Origin, port int, value float64) error {
	if !finite(value) {
		return control.Invalid("%s/%s takes a finite number, not %v", s.ID, s.ports[port].key, value)
	}
	switch role := s.Entry.Ports[port].Role; {
	case role.SetByHost():
		return control.Invalid("%s/%s follows the transport, and cannot be set", s.ID, s.ports[port].key)
	case role == plugin.Trigger:
		s.pushValue(port, float32(value))
		return nil
	}
	s.override(port, float32(value))
	s.pushControl(port)
	s.set.owner.Touch()
	s.emitControl(port, from, false)
	return nil
}

func finite(value float64) bool { return math.Abs(value) <= math.MaxFloat32 }

func (s *Slot) pushControl(port int) { s.pushValue(port, s.ports[port].value) }

func (s *Slot) pushValue(port int, value float32) {
	if s.Ready() {
		s.sendControl(port, value)
	} else {
		s.queue.pushValue(op{kind: controlOp, port: port, value: value})
		s.Wake()
	}
}

func (s *Slot) sendControl(port int, value float32) {
	serial := s.set.nextSerial()
	s.ports[port].tracker.Note(serial)
	s.sendToCopies(wire.Command{Op: wire.OpControl, Index: int32(port), Value: value, Serial: serial})
}

// SelectProgram is control.Player's.
func (s *Slot) SelectProgram(from control.Origin, program session.Program) error {
	settled := !s.queue.holdsConfigure()
	switch {
	case !s.Entry.HasPrograms:
		return control.NotFound("%s has no programs", s.Title())
	case min(program.Bank, program.Number) < 0 || max(program.Bank, program.Number) > maxProgram:
		return control.Invalid("a bank and a program are numbers from 0 to %d", maxProgram)
	case s.listed && settled && (s.lacks(program) || program.Name != "" && len(s.programs) == 0):
		return control.NotFound("%s: %w", s.ID, rig.NoProgram(s.programs, program))
	}
	if index := rig.FindProgram(s.programs, program); index >= 0 && settled {
		program = session.Program{Bank: s.programs[index].Bank, Number: s.programs[index].Number}
	}
	s.selectProgram(from, program)
	return nil
}

func (s *Slot) selectProgram(from control.Origin, program session.Program) {
	program.Line = 0
	s.choose(program)
	s.pushProgram(from)
	s.set.owner.Touch()
}

// pushProgram has the plugin select the session's program.
func (s *Slot) pushProgram(from control.Origin) {
	o := op{kind: programOp, program: s.Program, origin: from}
	if program, known := s.Resolve(s.Program); known && (s.Program != nil && s.Program.Name == "" || s.Ready()) {
		s.emitProgram(program, from)
		o.announced = true
	}
	if s.Ready() {
		s.sendProgram(o)
	} else {
		s.queue.pushValue(o)
		s.Wake()
	}
}

func (s *Slot) sendProgram(o op) {
	program, known := s.Resolve(o.program)
	if !known {
		return
	}
	s.tellProgram(program)
	s.wantPreset(o.program)
	if !o.announced {
		s.emitProgram(program, o.origin)
	}
}

func (s *Slot) tellProgram(program wire.Program) {
	serial := s.set.nextSerial()
	s.program = &program
	s.selection.Note(serial)
	s.sendToCopies(wire.Command{Op: wire.OpProgram, Program: program, Serial: serial})
}

// ApplyScene makes one setting of a scene. With played, the engine makes it by itself, with the scene's fade.
func (s *Slot) ApplyScene(setting rig.Setting, played bool) {
	played = played && s.Ready()
	switch port, program := setting.Target.Port, setting.Program; {
	case program == nil && played && !s.Entry.Ports[port].IsSetting():
	case program == nil && played:
		s.override(port, float32(setting.Value))
		s.emitControl(port, 0, false)
	case program == nil:
		_ = s.SetControl(0, port, setting.Value) // a scene's values are finite
	case s.lacks(*program) && !s.queue.holdsConfigure():
	case played:
		s.choose(*program)
	case !s.Ready() || !s.sameAsChosen(program): // selecting it again would cut its notes
		s.selectProgram(0, *program)
	}
}

// SendMIDI drops a message for a plugin that is not there to hear it.
func (s *Slot) SendMIDI(message []byte) {
	switch {
	case s.Ready():
		s.sendToCopies(wire.Command{Op: wire.OpMIDI}, message...)
	case s.set.engine == nil || s.Out():
	case s.queue.pushMIDI(message):
		s.Wake()
	default:
		s.needsRelease = true // it may have been a note-off
		s.set.dropped++
	}
}

// ReleaseNotes ends all its notes now.
func (s *Slot) ReleaseNotes() { s.sendToCopies(wire.Command{Op: wire.OpRelease}) }
