package lv2format

// A plugin leaves slow work, such as loading a sample, to its worker. That is a thread of its
// own while it plays live. Before that, and in a render, the work is done between blocks.

import (
	"sync"
	"sync/atomic"
	"time"

	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
)

const (
	queueSize = 256 << 10
	// maxAtOnce bounds the messages of one round, for a plugin that answers each with another.
	maxAtOnce = 1024
)

// The results of LV2's functions.
const success, unknownError, noSpace = 0, 1, 2

// workerInterface is an LV2_Worker_Interface.
type workerInterface struct{ work, response, endRun uintptr }

type worker struct {
	c *workerInterface // nil if the plugin has none
	// A restore may ask for work beside the audio thread. Whichever comes second takes the second queue.
	requests [2]struct {
		inUse atomic.Bool
		rt.Messages
	}
	responses rt.Messages
	// asked counts requests, and wakes the thread.
	asked atomic.Uint32
	ended atomic.Bool
	// busy is held while the thread works, and by what must not run beside that.
	busy sync.Mutex
}

func (w *worker) start(c *workerInterface) {
	if c != nil && c.work != 0 {
		w.c = c
		w.requests[0].Memory, w.requests[1].Memory, w.responses.Memory = mem.Slice[byte](queueSize), mem.Slice[byte](queueSize), mem.Slice[byte](queueSize)
	}
}

func (w *worker) free() {
	mem.FreeSlice(w.requests[0].Memory)
	mem.FreeSlice(w.requests[1].Memory)
	mem.FreeSlice(w.responses.Memory)
}

// scheduleWork is schedule_work. [audio thread]
func scheduleWork(handle, size, data, _ uintptr) uintptr {
	w := ffi.At[worker](handle)
	for index := 0; w.c != nil && index < len(w.requests); index++ {
		queue := &w.requests[index]
		if queue.inUse.Swap(true) {
			continue
		}
		fits := queue.Push(viewOf(data, uintptr(uint32(size))))
		queue.inUse.Store(false)
		if !fits {
			return noSpace
		}
		w.asked.Add(1)
		rt.Wake(&w.asked)
		return success
	}
	return unknownError
}

func respond(handle, size, data, _ uintptr) uintptr {
	if ffi.At[worker](handle).responses.Push(viewOf(data, uintptr(uint32(size)))) {
		return success
	}
	return noSpace
}

// hasWork stays true until the work is done.
func (w *worker) hasWork() bool { return !w.requests[0].Empty() || !w.requests[1].Empty() }

func (w *worker) work(plugin uintptr) {
	for index := range w.requests {
		queue := &w.requests[index]
		for count := 0; count < maxAtOnce && !queue.Empty() && !w.ended.Load(); count++ {
			request := queue.First()
			ffi.Call5(w.c.work, plugin, callbacks.respond, addressOf(w), uintptr(len(request)), startOf(request))
			queue.Drop()
		}
	}
}

// deliver ends a block. [audio thread]
func (w *worker) deliver(plugin uintptr) {
	for count := 0; count < maxAtOnce && !w.responses.Empty(); count++ {
		if response := w.responses.First(); w.c.response != 0 {
			ffi.Call3(w.c.response, plugin, uintptr(len(response)), startOf(response))
		}
		w.responses.Drop()
	}
	if w.c.endRun != 0 {
		ffi.Call1(w.c.endRun, plugin)
	}
}

func (i *instance) worksInLine() bool { return i.offline || !i.prepared }

func (i *instance) RunThread() {
	for w := &i.worker; ; {
		asked := w.asked.Load()
		switch {
		case w.ended.Load():
			return
		case !w.hasWork():
			rt.Wait(&w.asked, asked, time.Hour)
			continue
		}
		if !w.busy.TryLock() { // it stays locked once the plugin has been deactivated for good
			time.Sleep(time.Millisecond)
			continue
		}
		stack := ffi.BorrowStack()
		w.work(i.handle)
		stack.Return()
		w.busy.Unlock()
	}
}

func (i *instance) EndThread() {
	i.worker.ended.Store(true)
	i.worker.asked.Add(1)
	rt.Wake(&i.worker.asked)
}
