package ffi

// A pinned thread runs C as a coroutine on a private stack. A callback is a
// switch back to the goroutine's own stack, so it needs neither the scheduler
// nor an allocation. A thread that has borrowed a stack does the same, but tells
// the scheduler. On any other thread the same entry goes on to purego.

import (
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
)

const (
	maxCallbacks = 64
	// savedRegisters is the room that a suspended C call takes below its stack pointer.
	savedRegisters = 256
)

// thread is shared with the assembly.
type thread struct {
	fn        uintptr
	args      [6]uintptr
	result    uintptr
	stack     uintptr // where the next C call starts
	suspended uintptr // the stack pointer of the C call that is calling back
	callback  uintptr // its index + 1; 0 once the C call has returned
	goStack   uintptr //nolint:unused // the rest is for the assembly alone
	goFrame   uintptr //nolint:unused // as above
	goReturn  uintptr //nolint:unused // arm64 keeps the return address in a register
	goSelf    uintptr //nolint:unused // and the goroutine
	direct    bool
	_         [135]byte // keeps threads on cache lines of their own
}

var (
	callbackTable uintptr // set by the assembly
	callbacks     [maxCallbacks]WideCallback
	fallbacks     [maxCallbacks]uintptr
	callbacksUsed int
	callbacksLock sync.Mutex
)

func goroutine() uintptr

// enter calls t.fn, and returns when that returns or calls back.
func enter(t *thread)

// resume hands t.result to the suspended call, and returns as enter does.
func resume(t *thread)

//go:linkname entersyscall runtime.entersyscall
func entersyscall()

//go:linkname exitsyscall runtime.exitsyscall
func exitsyscall()

// switchScheduled is enter or resume for a thread that may lose its processor meanwhile.
//
//go:nosplit
func (t *thread) switchScheduled(resuming bool) {
	entersyscall()
	if resuming {
		resume(t)
	} else {
		enter(t)
	}
	exitsyscall()
}

func call(fn, a, b, c, d, e, f uintptr) uintptr {
	i := threadIndex()
	if i < 0 {
		return callScheduled(fn, a, b, c, d, e, f)
	}
	t := &threads[i]
	t.fn, t.args = fn, [6]uintptr{a, b, c, d, e, f}
	if t.direct {
		enter(t)
	} else {
		t.switchScheduled(false)
	}
	for t.callback != 0 {
		stack, suspended := t.stack, t.suspended
		t.stack = (suspended - savedRegisters) &^ 15 // the callback may call C in turn
		result := callbacks[t.callback-1](t.args[0], t.args[1], t.args[2], t.args[3], t.args[4], t.args[5])
		t.stack, t.suspended, t.result = stack, suspended, result
		if t.direct {
			resume(t)
		} else {
			t.switchScheduled(true)
		}
	}
	return t.result
}

// NewCallback returns a C function pointer to fn. It is never freed, and a
// process can make 64.
func NewCallback(fn Callback) uintptr {
	return NewWideCallback(func(a, b, c, d, _, _ uintptr) uintptr { return fn(a, b, c, d) })
}

// WideCallback is a Callback of up to six arguments.
type WideCallback func(a, b, c, d, e, f uintptr) uintptr

// NewWideCallback is NewCallback for those.
func NewWideCallback(fn WideCallback) uintptr {
	callbacksLock.Lock()
	defer callbacksLock.Unlock()
	i := callbacksUsed
	if i == maxCallbacks {
		panic("ffi: too many callbacks")
	}
	callbacksUsed++
	callbacks[i], fallbacks[i] = fn, purego.NewCallback(fn)
	return callbackTable + uintptr(i)*callbackEntrySize
}

var variadicEntry uintptr // set by the assembly

// Variadic returns a C function f(handle, a, b, ...), which calls g(handle, a, b, va_list).
// handle must point to the address of g.
func Variadic() uintptr { return variadicEntry }

func addressOf(memory []byte) uintptr { return uintptr(unsafe.Pointer(&memory[0])) }
