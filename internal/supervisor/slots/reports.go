package slots

// What the engine tells of its instances goes into the session.

import (
	"fmt"
	"log/slog"
	"slices"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/rig"
)

// Report takes what the engine that is attached has told, and ignores what is not about an instance.
func (set *Set) Report(report *engineproc.Report) {
	switch report.Kind {
	case wire.KindChange:
		if s := set.instances[report.Change.ID]; s != nil && s.Current() && !report.Change.Knob {
			s.portReported(report.Change)
		}
	case wire.KindProgram:
		if s := set.instances[report.Program.Instance]; s != nil && s.Current() {
			s.programReported(report.Program)
		}
	case wire.KindRequest:
		if s := set.instances[report.Request.Instance]; s != nil && s.Current() {
			s.programRequested(report.Request)
		}
	case wire.KindFault:
		if s := set.instances[report.Fault]; s != nil {
			s.fault()
		}
	case wire.KindCosts:
		set.costsReported(report.Costs)
	}
}

func (s *Slot) portReported(change wire.Change) {
	number := int(change.Index)
	if number >= len(s.ports) {
		return
	}
	p := &s.ports[number]
	if change.Cause == wire.ByOutput {
		p.value = change.Value
		s.emit(control.Change{Kind: control.ChangeOutput, Port: number, Value: s.Value(number)})
		return
	}
	if !s.Entry.Ports[number].IsSetting() {
		return
	}
	byProgram := change.Cause == wire.ByProgram
	if byProgram {
		p.baseline = change.Value
	}
	if !p.tracker.Accepts(change.Serial) || s.queue.holdsControl(number) {
		return
	}
	if byProgram {
		p.value = change.Value
		s.dropOverride(number)
	} else {
		s.override(number, change.Value)
	}
	s.set.owner.Touch()
	s.emitControl(number, 0, byProgram)
}

// programReported ignores a program that the plugin lacks, as the plugin does.
func (s *Slot) programReported(change wire.ProgramChange) {
	program := byNumber(change.Program)
	if !s.selection.Accepts(change.Serial) || s.queue.holdsProgram() || !s.Entry.HasPrograms || s.lacks(program) {
		return
	}
	s.program = &change.Program
	s.choose(program)
	s.wantPreset(&program)
	s.set.owner.Touch()
	s.emitProgram(change.Program, 0)
}

// maxMissingPrograms ends the warnings for a controller that sweeps through every bank.
const maxMissingPrograms = 256

// programRequested says once of each program that the plugin lacks it.
func (s *Slot) programRequested(request wire.ProgramRequest) {
	wanted, chosen := request.Wanted, request.Chosen
	if !s.lacks(byNumber(wanted)) || slices.Contains(s.missingPrograms, wanted) || len(s.missingPrograms) == maxMissingPrograms {
		return
	}
	s.missingPrograms = append(s.missingPrograms, wanted)
	message := fmt.Sprintf("MIDI asks for program %d in bank %d, which it does not have", wanted.Number, wanted.Bank)
	if index := rig.FindProgram(s.programs, byNumber(chosen)); index >= 0 {
		message += fmt.Sprintf("; it plays %q instead", s.programs[index].Name)
	}
	s.Warn(message)
	s.emitState()
}

func (set *Set) costsReported(costs []wire.Cost) {
	for _, s := range set.current {
		s.load = 0
	}
	for _, cost := range costs {
		s := set.instances[cost.Instance]
		if s == nil || !finite(float64(cost.Load)) {
			continue
		}
		s.latency, s.load, s.seconds = int(cost.Latency), s.load+float64(cost.Load), s.seconds+float64(cost.Seconds)
		if cost.Late > 0 && s.Plays() && time.Since(s.health.lastLate) > failureMemory {
			s.health.lastLate = time.Now()
			slog.Warn(s.Title() + " was late in its own process, and silent for a block")
		}
	}
}
