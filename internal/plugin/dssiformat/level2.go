package dssiformat

// What DSSI's API level 2 lets a plugin ask of its host. Any thread may call these.

import (
	"fmt"
	"sync"
	"sync/atomic"
	"unsafe"

	"dssihost/alsaseq"
	"dssihost/dssi"
	"dssihost/internal/media/midi"
	"dssihost/internal/plugin"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
)

const maxCallers = 1 << 14

// caller is an instance that may call back. C names it by its handle alone.
type caller struct {
	instance atomic.Pointer[instance]
	// handle is 0 during instantiate, which runs on thread.
	handle atomic.Uintptr
	thread atomic.Uint64
}

var (
	callers     [maxCallers]caller
	callersUsed atomic.Int32
	callersLock sync.Mutex // for addCaller only
)

var hostDescriptor = sync.OnceValue(func() *dssi.HostDescriptor {
	host := mem.New[dssi.HostDescriptor]()
	*host = dssi.HostDescriptor{
		APIVersion:       2,
		RequestTransport: ffi.NewCallback(requestTransport),
		RequestMIDISend:  ffi.NewCallback(requestMIDISend),
		MIDISend:         ffi.NewCallback(midiSend),
		RequestThread:    ffi.NewCallback(requestThread),
	}
	return host
})

// addCaller comes before instantiate, on the same thread. [control thread]
func addCaller(i *instance) (*caller, error) {
	callersLock.Lock()
	defer callersLock.Unlock()
	for index := range callers {
		if c := &callers[index]; c.instance.Load() == nil {
			c.handle.Store(0)
			c.thread.Store(rt.ThreadID())
			c.instance.Store(i)
			callersUsed.Store(max(callersUsed.Load(), int32(index+1)))
			return c, nil
		}
	}
	return nil, fmt.Errorf("one process holds at most %d instances of DSSI level 2", maxCallers)
}

func (c *caller) remove() { c.instance.Store(nil) }

// callerOf returns nil for a handle that is nobody's. A handle that is not known
// yet is that of an instance in instantiate: this thread's, if it has one.
func callerOf(handle uintptr) (starting *instance) {
	used := callers[:callersUsed.Load()]
	for index := range used {
		if i := used[index].instance.Load(); i != nil && handle != 0 && used[index].handle.Load() == handle {
			return i
		}
	}
	thread := rt.ThreadID()
	for index := range used {
		c := &used[index]
		if i := c.instance.Load(); i != nil && c.handle.Load() == 0 && (starting == nil || c.thread.Load() == thread) {
			starting = i
		}
	}
	return starting
}

func requestTransport(handle, request, _, _ uintptr) uintptr {
	i := callerOf(handle)
	if i == nil {
		return 0
	}
	i.wantsPosition = int32(request) != 0
	if !i.wantsPosition {
		return 0
	}
	return uintptr(unsafe.Pointer(&i.position))
}

func requestMIDISend(handle, _, _, _ uintptr) uintptr {
	i := callerOf(handle)
	if i == nil {
		return 0
	}
	i.sendsMIDI = true
	i.host.StartSending()
	return 1
}

// midiSend passes a plugin's events on, one MIDI message at a time. [audio thread]
func midiSend(handle, events, count, _ uintptr) uintptr {
	i := callerOf(handle)
	if i == nil || !i.sendsMIDI || events == 0 {
		return 0
	}
	sent := unsafe.Slice(ffi.At[alsaseq.Event](events), dssi.Count(count))
	for index := range sent {
		for bytes := sent[index].AppendMIDI(i.sendRoom[:0]); len(bytes) > 0; {
			size := midi.Size(bytes[0])
			if size == 0 {
				size = len(bytes)
			}
			i.host.SendMIDI(plugin.Event{Frame: sent[index].Frame(), Bytes: bytes[:size]})
			bytes = bytes[size:]
		}
	}
	return 0
}

func requestThread(handle, function, _, _ uintptr) uintptr {
	i := callerOf(handle)
	if i == nil || function == 0 || !i.thread.CompareAndSwap(0, function) {
		return 0
	}
	i.host.RequestThread()
	return 1
}

func (i *instance) RunThread() {
	if function := i.thread.Swap(0); function != 0 {
		ffi.Call1(function, i.Handle())
	}
}
