package engineproc

import (
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

// Report is one thing that an engine tells of itself. Kind says which field is set.
type Report struct {
	Kind    wire.Kind
	Change  wire.Change
	Program wire.ProgramChange
	Request wire.ProgramRequest
	Fault   plan.ID
	Scene   wire.SceneChange
	Learned plan.Source
	Pulse   wire.Pulse
	Meters  []wire.Meter // with Pulse
	Costs   []wire.Cost
	Lost    Failure
}

func readReport(kind wire.Kind, body *wire.Reader) Report {
	report := Report{Kind: kind}
	switch kind {
	case wire.KindChange:
		report.Change = wire.Get[wire.Change](body)
	case wire.KindProgram:
		report.Program = wire.Get[wire.ProgramChange](body)
	case wire.KindRequest:
		report.Request = wire.Get[wire.ProgramRequest](body)
	case wire.KindFault:
		report.Fault = wire.Get[plan.ID](body)
	case wire.KindScene:
		report.Scene = wire.Get[wire.SceneChange](body)
	case wire.KindLearned:
		report.Learned = wire.Get[plan.Source](body)
	case wire.KindPulse:
		report.Pulse, report.Meters = wire.Get[wire.Pulse](body), readRest[wire.Meter](body)
	case wire.KindCosts:
		report.Costs = readRest[wire.Cost](body)
	case wire.KindLost:
		report.Lost = readFailure(body)
	}
	return report
}

func readRest[T any](body *wire.Reader) (items []T) {
	for body.More() {
		items = append(items, wire.Get[T](body))
	}
	return items
}

func readFailure(body *wire.Reader) Failure {
	return Failure{Kind: wire.Get[wire.Failure](body), Text: text(body)}
}
