package ffi

// To the Go scheduler an ordinary C call is a system call. Its monitor takes
// the processor away from a thread that sits in one, and preempts a goroutine
// that has run for 10 ms, so an audio thread would now and then sleep on the
// scheduler's lock or wait for a thread of ordinary priority. A pinned thread
// keeps its processor for good, and calls C without telling the scheduler.

import (
	"runtime"
	"sync/atomic"
	"time"
	_ "unsafe" // for linkname

	"golang.org/x/sys/unix"
)

const (
	maxPinned  = 64
	stackShift = 23
	stackSize  = 1 << stackShift
	guardSize  = 1 << 16
	arenaSize  = maxPinned * stackSize
	warmStack  = 128 << 10
)

var (
	stacks []byte // one private C stack for each thread, side by side
	// arena is the address of stacks. Until they exist no real stack is near it.
	arena      uintptr = 1 << 63 //nolint:unused // the assembly reads it
	threads    [maxPinned]thread
	owners     [maxPinned]atomic.Uintptr // the goroutine of each thread
	ownersUsed atomic.Int32

	collecting atomic.Bool
	holding    atomic.Int32 // threads that hold their processor now
)

//go:linkname procPin runtime.procPin
func procPin() int

//go:linkname procUnpin runtime.procUnpin
func procUnpin()

// EnablePinning lets Pin take threads out of the scheduler's reach. The
// process must have the collector off, run it only through Collect, never stop
// the world otherwise, and have more processors than pinned threads.
func EnablePinning() {
	memory, err := unix.Mmap(-1, 0, arenaSize, unix.PROT_NONE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS|unix.MAP_NORESERVE)
	if err == nil {
		stacks, arena = memory, addressOf(memory)
	}
}

// Pin makes the calling goroutine an audio thread, until Unpin. It must then
// block only in C or in package rt, and call AllowGC once a cycle.
func Pin() {
	runtime.LockOSThread()
	claimThread()
	AllowGC()
}

// claimThread reports whether the caller has got a private stack.
func claimThread() bool {
	for i := 0; stacks != nil && i < len(owners); i++ {
		if !owners[i].CompareAndSwap(0, goroutine()) {
			continue
		}
		if threads[i].stack == 0 && !threads[i].prepare(stacks[i*stackSize+guardSize:(i+1)*stackSize]) {
			owners[i].Store(0)
			return false
		}
		for used := ownersUsed.Load(); used <= int32(i); used = ownersUsed.Load() {
			ownersUsed.CompareAndSwap(used, int32(i)+1)
		}
		return true
	}
	return false
}

func (t *thread) prepare(stack []byte) bool {
	if unix.Mprotect(stack, unix.PROT_READ|unix.PROT_WRITE) != nil {
		return false
	}
	clear(stack[len(stack)-warmStack:])
	t.stack = addressOf(stack) + uintptr(len(stack)) - savedRegisters
	return true
}

// Unpin undoes Pin.
func Unpin() {
	if i := threadIndex(); i >= 0 {
		threads[i].hold(false)
		owners[i].Store(0)
	}
	runtime.UnlockOSThread()
}

// AllowGC restores flush-to-zero and lets a waiting Collect run. [audio thread]
func AllowGC() {
	FlushToZero()
	if i := threadIndex(); i >= 0 {
		threads[i].hold(!collecting.Load())
	}
}

// Pinned reports whether the caller must keep clear of the scheduler.
func Pinned() bool {
	i := threadIndex()
	return i >= 0 && threads[i].direct
}

// Collect runs the garbage collector, once every pinned thread has let go of
// its processor. If one does not, it is left for the next time.
func Collect() {
	collecting.Store(true)
	defer collecting.Store(false)
	for range 2000 {
		time.Sleep(time.Millisecond)
		if holding.Load() == 0 {
			runtime.GC()
			return
		}
	}
}

func (t *thread) hold(direct bool) {
	switch {
	case direct == t.direct:
		return
	case direct:
		holding.Add(1)
		procPin()
	default:
		procUnpin()
		holding.Add(-1)
	}
	t.direct = direct
}

func threadIndex() int {
	used := int(ownersUsed.Load())
	if used == 0 {
		return -1
	}
	self := goroutine()
	for i := range used {
		if owners[i].Load() == self {
			return i
		}
	}
	return -1
}
