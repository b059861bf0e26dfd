package libjack

import (
	"unsafe"

	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
)

// Signal counts the calls of a libjack callback without entering Go: it is a
// POSIX semaphore, and the callback is sem_post itself. libjack cancels its
// threads at any instruction, which the Go runtime would not survive, and a Go
// callback on such a thread would make garbage.
type Signal struct {
	lib       *Functions
	semaphore *[4]uint64 // sem_t
}

// NewSignal installs a Signal with setter, a function that takes the client, a
// callback of one pointer, and that pointer. It lasts until Client.Close.
func (c *Client) NewSignal(setter uintptr) Signal {
	s := Signal{c.Lib, mem.New[[4]uint64]()}
	ffi.Call3(c.Lib.semInit, s.address(), 0, 0)
	ffi.Call3(setter, c.Handle, c.Lib.semPost, s.address())
	c.signals = append(c.signals, s)
	return s
}

func (s Signal) address() uintptr { return uintptr(unsafe.Pointer(s.semaphore)) }

// Take returns the number of calls since the last Take or Wait.
func (s Signal) Take() int {
	count := 0
	for int32(ffi.Call1(s.lib.semTryWait, s.address())) == 0 {
		count++
	}
	return count
}

// Wait blocks until a call or a Post. It may return early.
func (s Signal) Wait() { ffi.Call1(s.lib.semWait, s.address()) }

// Post counts as one call.
func (s Signal) Post() { ffi.Call1(s.lib.semPost, s.address()) }
