package jack

import (
	"sync"
	"sync/atomic"

	"dssihost/internal/sys/ffi"
)

// A process has few callbacks to give, so all clients share these, and the
// argument says which is meant. JACK1 calls every one on the audio thread:
// none may block.
var callbacks struct {
	once                       sync.Once
	thread, freewheel, latency uintptr

	lastID  atomic.Uintptr
	drivers sync.Map // id to *jackDriver; reading it takes no lock
}

func withDriver(id uintptr, use func(*jackDriver)) uintptr {
	if d, ok := callbacks.drivers.Load(id); ok {
		use(d.(*jackDriver))
	}
	return 0
}

func makeCallbacks() {
	callbacks.thread = ffi.NewCallback(func(id, _, _, _ uintptr) uintptr {
		return withDriver(id, (*jackDriver).runCycles)
	})
	callbacks.freewheel = ffi.NewCallback(func(starting, id, _, _ uintptr) uintptr {
		return withDriver(id, func(d *jackDriver) { d.freewheeling.Store(int32(starting) != 0) })
	})
	callbacks.latency = ffi.NewCallback(func(mode, id, _, _ uintptr) uintptr {
		return withDriver(id, func(d *jackDriver) { d.passLatency(uint32(mode)) })
	})
}

func (d *jackDriver) setCallbacks() {
	callbacks.once.Do(makeCallbacks)
	d.id = callbacks.lastID.Add(1)
	callbacks.drivers.Store(d.id, d)
	ffi.Call3(d.Lib.SetProcessThread, d.Handle, callbacks.thread, d.id)
	ffi.Call3(d.Lib.SetFreewheelCallback, d.Handle, callbacks.freewheel, d.id)
	ffi.Call3(d.Lib.SetLatencyCallback, d.Handle, callbacks.latency, d.id)
}

func (d *jackDriver) forgetCallbacks() { callbacks.drivers.Delete(d.id) }
