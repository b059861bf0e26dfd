package ffi

import (
	"syscall"
	"unsafe"
)

// Set by the assembly.
var (
	crashHandler uintptr
	exitHandler  uintptr
)

// signalAction is struct sigaction, the same on amd64 and arm64.
type signalAction struct {
	handler uintptr
	_       [16]uint64
	flags   int32
	_       uintptr
}

const onAltStack = 0x8000000 // SA_ONSTACK: the fault may be a stack overflow

// ReportCrashes makes a fault, an abort, a call of exit in C or a limit on CPU time fill
// in record and end the process at once: no Go traceback, and no wait for a core dump.
func ReportCrashes(record *Crash) {
	crashRecord = record
	action := signalAction{handler: crashHandler, flags: onAltStack}
	sigaction := LibC("sigaction")
	for _, signal := range []syscall.Signal{
		syscall.SIGSEGV, syscall.SIGBUS, syscall.SIGFPE, syscall.SIGILL,
		syscall.SIGABRT, syscall.SIGTRAP, syscall.SIGSYS, syscall.SIGXCPU,
	} {
		Call3(sigaction, uintptr(signal), uintptr(unsafe.Pointer(&action)), 0)
	}
	Call3(LibC("__cxa_atexit"), exitHandler, 0, 0)
}
