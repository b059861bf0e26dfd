package libjack

import "dssihost/internal/sys/ffi"

// NewSignal installs a Signal with setter, a function that takes the client, a
// callback of one pointer, and that pointer. It lasts until Client.Close.
//
// The callback is a function of the system's, and does not enter Go. libjack
// cancels its threads at any instruction, which the Go runtime would not
// survive, and a Go callback on such a thread would make garbage.
func (c *Client) NewSignal(setter uintptr) Signal {
	s, callback, argument := newSignal()
	ffi.Call3(setter, c.Handle, callback, argument)
	c.signals = append(c.signals, s)
	return s
}
