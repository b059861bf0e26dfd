// Package cell carries values from the audio thread to the reporter.
package cell

import (
	"sync/atomic"

	"dssihost/internal/media/dsp"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

// Cell is a value that the audio thread owns and the reporter watches. It only
// ever holds the last value, so reporting cannot overflow.
type Cell struct {
	Value  float32
	serial atomic.Uint32
	cause  atomic.Uint32 // a wire.Cause, until it has been reported
}

// Obey takes a value from the supervisor, which needs no report of it. [audio thread]
func (c *Cell) Obey(value float32, serial uint32) {
	c.Value = value
	c.serial.Store(serial)
	c.cause.Store(uint32(wire.Unchanged))
}

// Change takes a value that the supervisor must hear of. [audio thread]
func (c *Cell) Change(value float32, cause wire.Cause) {
	c.Value = value
	c.cause.Store(uint32(cause))
}

// NoteSerial records that a command of the supervisor's has been played, or overtaken. [audio thread]
func (c *Cell) NoteSerial(serial uint32) { c.serial.Store(serial) }

// Take reads in the opposite order to the writers, so the value is never older
// than the serial that goes with it. [control thread]
func (c *Cell) Take() (change wire.Change, changed bool) {
	if change.Cause = wire.Cause(c.cause.Swap(uint32(wire.Unchanged))); change.Cause == wire.Unchanged {
		return change, false
	}
	change.Serial = c.serial.Load()
	change.Value = c.Value
	return change, true
}

// Report tells the supervisor of each changed cell of an instance, or with knobs of a strip. [control thread]
func Report(out *wire.Writer, cells []Cell, id plan.ID, knobs bool) {
	for index := range cells {
		if change, changed := cells[index].Take(); changed && dsp.Finite(change.Value) {
			change.Knob, change.ID, change.Index = knobs, id, int32(index)
			wire.Emit(out, wire.KindChange, change)
		}
	}
}
