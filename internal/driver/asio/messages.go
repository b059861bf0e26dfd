package asio

import (
	"sync"
	"sync/atomic"

	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
)

// The selectors of asioMessage. Those from 9 to 14 that are not named here, for
// MMC, gains and meters, are unused or undefined in ASIO 2.3, and answered with no.
const (
	messageSelectorSupported    = 1
	messageEngineVersion        = 2
	messageResetRequest         = 3
	messageBufferSizeChange     = 4
	messageResyncRequest        = 5
	messageLatenciesChanged     = 6
	messageSupportsTimeInfo     = 7
	messageSupportsTimeCode     = 8
	messageSupportsInputMonitor = 10
	messageOverload             = 15
)

const engineVersion = 2

// What a callback leaves for Poll, since acting at once could deadlock the driver.
const (
	pendingReset uint32 = 1 << iota
	pendingRate
	pendingLatencies
)

// current is who the callbacks are for: ASIO gives them no argument that says so.
var current atomic.Pointer[device]

var hostCallbacks = sync.OnceValue(func() *callbacks {
	forCurrent := func(handle func(d *device, a, b uintptr) uintptr) uintptr {
		return ffi.NewCallback(func(a, b, _, _ uintptr) uintptr {
			if d := current.Load(); d != nil {
				return handle(d, a, b)
			}
			return 0
		})
	}
	table := mem.New[callbacks]()
	*table = callbacks{
		bufferSwitch: forCurrent(func(d *device, half, _ uintptr) uintptr {
			d.stream.onSwitch(int(half&1), nil)
			return 0
		}),
		// A Go callback cannot take the double, so Poll asks for the rate.
		rateChanged: forCurrent(func(d *device, _, _ uintptr) uintptr {
			d.pending.Or(pendingRate)
			return 0
		}),
		message: forCurrent(func(d *device, selector, value uintptr) uintptr {
			return d.onMessage(int32(selector), int32(value))
		}),
		bufferSwitchTimeInfo: forCurrent(func(d *device, address, half uintptr) uintptr {
			time := ffi.At[timeInfo](address)
			if time != nil && time.flags&(timeRateChanged|timeClockChanged) != 0 {
				d.pending.Or(pendingRate)
			}
			d.stream.onSwitch(int(half&1), time)
			return address
		}),
	}
	return table
})

// onMessage may be called on any thread, inside any call of the driver. [audio thread]
func (d *device) onMessage(selector, value int32) uintptr {
	switch selector {
	case messageSelectorSupported:
		selector = value
	case messageEngineVersion:
		return engineVersion
	case messageResetRequest, messageBufferSizeChange:
		d.pending.Or(pendingReset)
	case messageResyncRequest:
		// Samples were lost. The driver's time stamps are not used, so nothing needs a restart.
		d.stream.xruns.Add(1)
		d.pending.Or(pendingLatencies)
	case messageLatenciesChanged:
		d.pending.Or(pendingLatencies)
	case messageOverload:
		d.stream.xruns.Add(1)
	}
	if selector >= messageSelectorSupported && selector <= messageSupportsTimeCode ||
		selector == messageSupportsInputMonitor || selector == messageOverload {
		return 1
	}
	return 0
}
