package instance

// What the reporter tells the supervisor of instances. Everything here is [control thread].

import (
	"time"

	"dssihost/internal/engine/cell"
	"dssihost/internal/media/dsp"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/wire"
)

// reported is what the supervisor has been told of an instance.
type reported struct {
	wanted           bool // it is the copy whose changes count
	faults, requests uint32
	spent            int64
	outputs          []float32 // by port
	// hasOutputs is set once each has been reported: the supervisor may hold an earlier instance's.
	hasOutputs bool
}

// Report adds what has changed to out, with or without control outputs, and starts
// the threads that plugins have asked for. It returns the events dropped since the last call.
func (t *Table) Report(out *wire.Writer, withOutputs bool) (dropped int) {
	t.lock.Lock()
	defer t.lock.Unlock()
	for _, i := range t.loaded[:t.lastID+1] {
		if i == nil {
			continue
		}
		if i.thread.wanted.Swap(false) {
			i.startThread(t.config.Threads)
		}
		if faults := i.faults.Load(); faults != i.reported.faults {
			i.reported.faults = faults
			wire.Emit(out, wire.KindFault, i.Instance)
		}
		if !t.config.Isolated { // its proxy counts them
			dropped += int(i.dropped.Swap(0))
		}
		if t.enabled.Get(i.Instance) != nil && i.reported.wanted {
			i.reportChanges(out, withOutputs)
		}
	}
	return dropped
}

func (i *Instance) reportChanges(out *wire.Writer, withOutputs bool) {
	if i.changed.Swap(false) {
		if change, changed := i.selectedCell.Take(); changed {
			wire.Emit(out, wire.KindProgram, wire.ProgramChange{Instance: i.Instance, Program: unpackProgram(i.selected.Load()), Serial: change.Serial})
		}
		cell.Report(out, i.cells, i.Instance, false)
	}
	seen := &i.reported
	count, room := i.requests.count.Load(), uint32(len(i.requests.latest))
	for seen.requests = count - min(count-seen.requests, room); seen.requests != count; seen.requests++ {
		wire.Emit(out, wire.KindRequest, i.requests.latest[seen.requests%room])
	}
	for port := 0; withOutputs && port < len(i.ports); port++ {
		value := i.cells[port].Value
		if (i.ports[port].PortType == plugin.ControlOutput || i.ports[port].Role.SetByHost()) && (value != seen.outputs[port] || !seen.hasOutputs) && dsp.Finite(value) {
			seen.outputs[port] = value
			wire.Emit(out, wire.KindChange, wire.Change{ID: i.Instance, Index: int32(port), Value: value, Cause: wire.ByOutput})
		}
	}
	seen.hasOutputs = seen.hasOutputs || withOutputs
}

// ReportCosts adds a KindCosts to out.
func (t *Table) ReportCosts(out *wire.Writer) {
	t.lock.Lock()
	defer t.lock.Unlock()
	out.Begin(wire.KindCosts, 0)
	for _, i := range t.loaded[:t.lastID+1] {
		if i == nil {
			continue
		}
		spent := i.spent.Load()
		wire.Put(out, wire.Cost{
			Instance: i.Instance, Latency: i.Latency(), Late: i.late.Swap(0),
			Load:    i.cost * float32(t.config.Rate) / float32(time.Second),
			Seconds: float32(time.Duration(spent - i.reported.spent).Seconds()),
		})
		i.reported.spent = spent
	}
	out.End()
}
