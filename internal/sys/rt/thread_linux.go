package rt

import (
	"math"
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"dssihost/internal/sys/ffi"
)

const (
	futexWait = 0
	futexWake = 1
)

// Now returns CLOCK_MONOTONIC in nanoseconds. [audio thread]
//
//go:linkname Now runtime.nanotime
func Now() int64

// ThreadID returns the system's number for the calling thread.
func ThreadID() uint64 { return uint64(unix.Gettid()) }

// SetPriority gives the calling thread a real-time priority.
func SetPriority(priority int) error {
	// Threads that a plugin starts from this one do not inherit it.
	attributes := unix.SchedAttr{Size: unix.SizeofSchedAttr, Policy: unix.SCHED_FIFO, Priority: uint32(priority), Flags: unix.SCHED_FLAG_RESET_ON_FORK}
	if _, _, errno := unix.RawSyscall(unix.SYS_SCHED_SETATTR, 0, uintptr(unsafe.Pointer(&attributes)), 0); errno != 0 {
		return errno
	}
	return nil
}

// Yield lets another thread of the same priority have this core. [audio thread]
func Yield() { _, _, _ = unix.RawSyscall(unix.SYS_SCHED_YIELD, 0, 0, 0) }

// SleepUntil returns once Now has reached deadline.
func SleepUntil(deadline int64) {
	var never atomic.Uint32
	for now := Now(); now < deadline; now = Now() {
		Wait(&never, 0, time.Duration(deadline-now))
	}
}

// Wait sleeps while word holds expected, until Wake or the timeout. It may
// return early. The word may be in shared memory.
func Wait(word *atomic.Uint32, expected uint32, timeout time.Duration) {
	limit := unix.NsecToTimespec(int64(max(timeout, 0)))
	if ffi.Pinned() {
		_, _, _ = unix.RawSyscall6(unix.SYS_FUTEX, uintptr(unsafe.Pointer(word)), futexWait, uintptr(expected), uintptr(unsafe.Pointer(&limit)), 0, 0)
		return
	}
	_, _, _ = unix.Syscall6(unix.SYS_FUTEX, uintptr(unsafe.Pointer(word)), futexWait, uintptr(expected), uintptr(unsafe.Pointer(&limit)), 0, 0)
}

// Wake wakes all that Wait on word. [audio thread]
func Wake(word *atomic.Uint32) { WakeSome(word, math.MaxInt32) }

// WakeSome wakes at least count of those that Wait on word. [audio thread]
func WakeSome(word *atomic.Uint32, count int) {
	_, _, _ = unix.RawSyscall(unix.SYS_FUTEX, uintptr(unsafe.Pointer(word)), futexWake, uintptr(count))
}
