package enginelife

import (
	"cmp"
	"fmt"
	"log/slog"
	"strings"

	"dssihost/internal/control"
	"dssihost/internal/driver"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
)

// gauges are the last pulse, and the counts of all engines before its own.
type gauges struct {
	pulse          wire.Pulse
	xruns, dropped int
	toldOfRefusal  bool
}

func (g *gauges) carryOver() {
	g.xruns, g.dropped, g.pulse = g.xruns+g.pulse.Xruns, g.dropped+g.pulse.Dropped, wire.Pulse{}
}

// listener hears one engine, from its attempt on.
func (l *Life) listener(a *attempt) engineproc.Listener {
	return engineproc.Listener{
		Audio: l.hear,
		Report: func(engine engineproc.Engine, report engineproc.Report) {
			defer l.lock.Hold()()
			if engine == l.engine {
				l.report(&report)
			} else if report.Kind == wire.KindLost { // it is told only once
				a.driverLost = true
			} else if l.starting == a && report.Kind != wire.KindPulse && report.Kind != wire.KindCosts {
				a.reports = append(a.reports, report)
			}
		},
		Died: func(engine engineproc.Engine, death engineproc.Death) {
			defer l.lock.Hold()()
			if engine != l.engine {
				a.startupDeath = &death
				return
			}
			l.detach()
			l.rig.Died(death)
		},
	}
}

func (l *Life) report(report *engineproc.Report) {
	switch report.Kind {
	case wire.KindLost:
		slog.Warn(report.Lost.Text)
		l.detach()
		l.waiting = "the audio driver to come back"
		return
	case wire.KindPulse:
		l.notePulse(&report.Pulse)
	}
	l.rig.Report(report)
}

func (l *Life) notePulse(pulse *wire.Pulse) {
	l.gauges.pulse = *pulse
	if pulse.Info.Rate > 0 && pulse.Info != l.opened.Info {
		l.opened.Device = strings.Replace(l.opened.Device, timing(l.opened.Info), timing(pulse.Info), 1)
		l.opened.Info = pulse.Info
		l.board.EmitStatus()
	}
	if pulse.RefusedThreads > 0 && !l.gauges.toldOfRefusal {
		l.gauges.toldOfRefusal = true
		slog.Warn(fmt.Sprintf("the audio driver has real-time priority %d, which this user may not give to other threads, "+
			"so the rig plays on fewer cores; `dssihost doctor` says how to allow it", pulse.Info.Priority))
	}
}

// timing is the part of every driver's description that can change while it plays.
func timing(info driver.Info) string {
	return fmt.Sprintf(", %d Hz, %d frames", info.Rate, info.Period)
}

// Load returns the share of the period in use, and the xruns so far.
func (l *Life) Load() (share float64, xruns int) {
	return l.gauges.pulse.Load, l.gauges.xruns + l.gauges.pulse.Xruns
}

// Describe fills in what a status says of the driver and the engine.
func (l *Life) Describe(status *control.Status) {
	pulse, wanted := &l.gauges.pulse, l.rig.Settings()
	status.Name, status.Driver, status.Device, status.Waiting = wanted.Name, cmp.Or(l.chosen, wanted.Driver), l.opened.Device, l.Waiting()
	status.Rate, status.Period, status.Channels = l.opened.Rate, l.opened.Period, wanted.Channels
	status.Latency = control.Latency{Input: l.opened.InputLatency, Output: l.opened.OutputLatency, Plugins: pulse.Latency, Block: pulse.BlockLatency}
	status.Load, status.Xruns = l.Load()
	status.DroppedEvents += l.gauges.dropped + pulse.Dropped
	status.Engine = control.Engine{
		Restarts: max(l.starts-1, 0), GCCycles: pulse.Collections, Allocations: pulse.Allocations, HeapBytes: pulse.HeapBytes,
		Cycles: pulse.Cycles, Threads: pulse.Threads, RealTime: l.opened.Priority > 0,
	}
	if status.Waiting == "" {
		status.Engine.PID = l.engine.PID()
	}
}
