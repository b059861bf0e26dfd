package host

// What the engine tells of itself goes into the state.

import (
	"log/slog"

	"dssihost/internal/control"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/session"
)

// gauges are the last pulse, and the counts of all engines before its own.
type gauges struct {
	pulse          wire.Pulse
	xruns, dropped int
}

func (g *gauges) retire() {
	*g = gauges{xruns: g.xruns + g.pulse.Xruns, dropped: g.dropped + g.pulse.Dropped}
}

func (h *Host) report(engine engineproc.Engine, report engineproc.Report) {
	kind := report.Kind
	h.mu.Lock()
	defer h.mu.Unlock()
	if engine != h.engine {
		if kind == wire.KindLost { // it is told only once
			h.supervisor.lost = engine
		}
		return
	}
	switch kind {
	case wire.KindChange:
		if change := report.Change; change.Knob {
			h.knobReported(change)
		} else {
			h.portReported(change)
		}
	case wire.KindProgram:
		h.programReported(report.Program)
	case wire.KindFault:
		if s := h.instances[report.Fault]; s != nil {
			h.fault(s)
		}
	case wire.KindScene:
		h.sceneReported(report.Scene.Scene)
	case wire.KindLearned:
		h.learned(report.Learned)
	case wire.KindPulse:
		h.pulse(report.Pulse, report.Meters)
	case wire.KindCosts:
		h.costs(report.Costs)
	case wire.KindLost:
		slog.Warn(report.Lost.Text)
		h.detach()
		h.supervisor.waiting = "the audio driver to come back"
	}
}

func (h *Host) portReported(change wire.Change) {
	s, number := h.instances[change.ID], int(change.Index)
	if s == nil || number >= len(s.ports) || !h.current(s) {
		return
	}
	p := &s.ports[number]
	if change.Cause == wire.ByOutput {
		p.value = change.Value
		h.emit(control.Change{Kind: control.ChangeOutput, Plugin: s.ID, Port: number, Value: control.Widen(change.Value)})
		return
	}
	if !s.isControl(number) {
		return
	}
	byProgram := change.Cause == wire.ByProgram
	if byProgram {
		p.baseline = change.Value
	}
	if !p.accepts(change.Serial) {
		return
	}
	if byProgram {
		p.value = change.Value
		s.unpin(number)
	} else {
		s.pin(number, change.Value)
	}
	h.touch()
	h.emitControl(s, number, 0, byProgram)
}

// programReported ignores a program that the plugin lacks, as the plugin does.
func (h *Host) programReported(change wire.ProgramChange) {
	s := h.instances[change.Instance]
	program := session.Program{Bank: int(change.Program.Bank), Number: int(change.Program.Number)}
	if s == nil || !h.current(s) || !s.selection.accepts(change.Serial) || !s.Entry.HasPrograms || s.lacks(program) {
		return
	}
	s.program = &change.Program
	s.choose(program)
	h.touch()
	h.emitProgram(s, change.Program, 0)
}

func (h *Host) pulse(pulse wire.Pulse, meters []wire.Meter) {
	h.gauges.pulse = pulse
	if pulse.Info.Rate > 0 && pulse.Info != h.opened.Info {
		h.opened.Info = pulse.Info
		h.emitStatus()
	}
	h.notePosition(&pulse)
	for _, meter := range meters {
		if s := h.installed.stripsByID[meter.Strip]; s != nil && finite(float64(meter.Left+meter.Right)) {
			s.peaks = [2]float32{meter.Left, meter.Right}
		}
	}
}

func (h *Host) costs(costs []wire.Cost) {
	for _, s := range h.slots {
		s.load = 0
	}
	for _, cost := range costs {
		if s := h.instances[cost.Instance]; s != nil && finite(float64(cost.Load)) {
			s.latency, s.load, s.seconds = int(cost.Latency), s.load+float64(cost.Load), s.seconds+float64(cost.Seconds)
			if cost.Late > 0 {
				h.late(s)
			}
		}
	}
}
