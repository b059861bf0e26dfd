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
	selectorCount               = 16
)

// asioMessage and sampleRateDidChange are in messages_amd64.s, because wineasio
// calls them on threads that Windows does not know, which Go cannot enter. They
// only count, and Poll acts: acting at once could also deadlock the driver.
var (
	messageCallback, rateCallback uintptr // set by the assembly

	// answers has 1 for yes, 0 for a selector that is not supported, and the ASIO version of this host.
	answers = [selectorCount]int32{ //nolint:unused // the assembly reads it
		messageSelectorSupported: 1, messageEngineVersion: 2, messageResetRequest: 1, messageBufferSizeChange: 1,
		messageResyncRequest: 1, messageLatenciesChanged: 1, messageSupportsTimeInfo: 1, messageSupportsTimeCode: 1,
		messageSupportsInputMonitor: 1, messageOverload: 1,
	}
	messageCounts [selectorCount]atomic.Uint32
	rateChanges   atomic.Uint32
)

// news is what the driver has said.
type news struct {
	xruns int
	reset bool
	// stale says that the rate or the latencies may have changed.
	stale bool
}

// gather adds what has been said since the last call.
func (n *news) gather() {
	take := func(selector int) int { return int(messageCounts[selector].Swap(0)) }
	// A resync means lost samples. The driver's time stamps are not used, so nothing needs a restart.
	resyncs := take(messageResyncRequest)
	n.xruns += resyncs + take(messageOverload)
	n.reset = take(messageResetRequest)+take(messageBufferSizeChange) > 0 || n.reset
	n.stale = resyncs+take(messageLatenciesChanged)+int(rateChanges.Swap(0)) > 0 || n.stale
}

// current is who the buffer switches are for: ASIO gives them no argument that says so.
var current atomic.Pointer[device]

var hostCallbacks = sync.OnceValue(func() *callbacks {
	table := mem.New[callbacks]()
	*table = callbacks{
		rateChanged: rateCallback,
		message:     messageCallback,
		bufferSwitch: ffi.NewCallback(func(half, _, _, _ uintptr) uintptr {
			switchBuffers(half, nil)
			return 0
		}),
		bufferSwitchTimeInfo: ffi.NewCallback(func(time, half, _, _ uintptr) uintptr {
			switchBuffers(half, ffi.At[timeInfo](time))
			return time
		}),
	}
	return table
})

// switchBuffers takes a nil time from a driver that has only the old callback. [audio thread]
func switchBuffers(half uintptr, time *timeInfo) {
	if time != nil && time.flags&(timeRateChanged|timeClockChanged) != 0 {
		rateChanges.Add(1)
	}
	if d := current.Load(); d != nil {
		d.stream.onSwitch(int(half&1), time)
	}
}
