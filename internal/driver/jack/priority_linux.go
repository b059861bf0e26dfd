package jack

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// threadPriority returns the real-time priority that a thread really has,
// which is 0 when the limits refused what the server asked for.
func threadPriority(thread uint64) (priority int32) {
	_, _, _ = unix.RawSyscall(unix.SYS_SCHED_GETPARAM, uintptr(thread), uintptr(unsafe.Pointer(&priority)), 0) // a thread that has ended has none
	return priority
}
