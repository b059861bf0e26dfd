package engine

import (
	"sync/atomic"

	"dssihost/internal/protocol/wire"
)

// cell is a value that the audio thread owns and the reporter watches. It only
// ever holds the last value, so reporting cannot overflow.
type cell struct {
	value  float32
	serial atomic.Uint32
	cause  atomic.Uint32 // a wire.Cause, until it has been reported
}

// obey takes a value from the supervisor, which needs no report of it. [audio thread]
func (c *cell) obey(value float32, serial uint32) {
	c.value = value
	c.serial.Store(serial)
	c.cause.Store(uint32(wire.Unchanged))
}

// change takes a value that the supervisor must hear of. [audio thread]
func (c *cell) change(value float32, cause wire.Cause) {
	c.value = value
	c.cause.Store(uint32(cause))
}

// take reads in the opposite order to the writers, so the value is never older
// than the serial that goes with it. [control thread]
func (c *cell) take() (change wire.Change, changed bool) {
	if change.Cause = wire.Cause(c.cause.Swap(uint32(wire.Unchanged))); change.Cause == wire.Unchanged {
		return change, false
	}
	change.Serial = c.serial.Load()
	change.Value = c.value
	return change, true
}
