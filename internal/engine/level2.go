package engine

// What DSSI's API level 2 lets a plugin ask of its host.

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"dssihost/alsaseq"
	"dssihost/dssi"
	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
)

const threadPatience = time.Second

var (
	// newborn is the instance in instantiate, whose handle the host does not know yet.
	newborn atomic.Pointer[instance]
	// callers are the instances that may call back, by ID.
	callers    [plan.MaxInstances]caller
	lastCaller atomic.Int32
)

type caller struct {
	handle   atomic.Uintptr
	instance *instance
}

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

// enrol and withdraw run under the loader's lock.
func enrol(i *instance) {
	if i.Level >= 2 {
		callers[i.Instance].instance = i
		callers[i.Instance].handle.Store(i.plugin.Handle())
		lastCaller.Store(max(lastCaller.Load(), i.Instance))
	}
}

func withdraw(i *instance) { callers[i.Instance].handle.Store(0) }

// callerOf returns nil for a handle that is nobody's. [audio thread]
func callerOf(handle uintptr) *instance {
	for id := range lastCaller.Load() + 1 {
		if handle != 0 && callers[id].handle.Load() == handle {
			return callers[id].instance
		}
	}
	if i := newborn.Load(); i != nil && i.Level >= 2 {
		return i
	}
	return nil
}

func requestTransport(handle, request, _, _ uintptr) uintptr {
	i := callerOf(handle)
	if i == nil {
		return 0
	}
	if i.wantsPosition = int32(request) != 0; !i.wantsPosition {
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
	return 1
}

// midiSend copies a plugin's events to its outbox. [audio thread]
func midiSend(handle, events, count, _ uintptr) uintptr {
	i := callerOf(handle)
	if i == nil || !i.sendsMIDI || events == 0 {
		return 0
	}
	sent := unsafe.Slice(ffi.At[alsaseq.Event](events), dssi.Count(count))
	for index := range sent {
		frame := int(min(int64(i.sendFrame)+int64(uint32(sent[index].Frame())), int64(i.sendLimit)))
		bytes, fits := sent[index].AppendMIDI(i.sendRoom[:0]), true
		for fits && len(bytes) > 0 {
			size := midi.Size(bytes[0])
			if size == 0 {
				size = len(bytes)
			}
			fits = !midi.Valid(bytes[:size]) || i.outbox.add(messageEvent(frame, bytes[:size]))
			bytes = bytes[size:]
		}
		if !fits {
			theEngine.gauges.dropped.Add(1)
		}
	}
	return 0
}

// pluginThread is the thread that an instance may ask for. The reporter starts
// it, since the request may come from the audio thread.
type pluginThread struct {
	wanted  atomic.Uintptr
	running atomic.Int32
}

func requestThread(handle, function, _, _ uintptr) uintptr {
	if i := callerOf(handle); i != nil && function != 0 && i.thread.wanted.CompareAndSwap(0, function) {
		return 1
	}
	return 0
}

func (t *pluginThread) startIfWanted(i *instance) {
	if function := t.wanted.Swap(0); function != 0 {
		t.running.Add(1)
		go t.run(function, i)
	}
}

func (t *pluginThread) run(function uintptr, i *instance) {
	runtime.LockOSThread() // the thread ends with the goroutine, whatever the plugin has done to it
	defer t.running.Add(-1)
	for index := range theEngine.box.Requested {
		if activity := &theEngine.box.Requested[index]; activity.Thread.CompareAndSwap(0, rt.ThreadID()) {
			activity.Enter(i.Instance, wire.InThread)
			defer activity.Thread.Store(0)
			break
		}
	}
	ffi.Call1(function, i.plugin.Handle())
}

// awaitEnd reports false if the thread goes on after deactivate.
func (t *pluginThread) awaitEnd() bool {
	for start := time.Now(); t.running.Load() > 0; time.Sleep(time.Millisecond) {
		if time.Since(start) > threadPatience {
			return false
		}
	}
	return true
}
