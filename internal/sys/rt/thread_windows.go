package rt

import (
	"sync/atomic"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

var (
	kernel          = windows.NewLazySystemDLL("kernel32.dll")
	synch           = windows.NewLazySystemDLL("api-ms-win-core-synch-l1-2-0.dll")
	readCounter     = kernel.NewProc("QueryPerformanceCounter").Addr()
	switchThread    = kernel.NewProc("SwitchToThread").Addr()
	setPriority     = kernel.NewProc("SetThreadPriority")
	avrt            = windows.NewLazySystemDLL("avrt.dll")
	joinTask        = avrt.NewProc("AvSetMmThreadCharacteristicsW")
	waitOnAddress   = synch.NewProc("WaitOnAddress").Addr()
	wakeAll         = synch.NewProc("WakeByAddressAll").Addr()
	countsPerSecond = func() (counts int64) {
		_, _, _ = kernel.NewProc("QueryPerformanceFrequency").Call(uintptr(unsafe.Pointer(&counts)))
		return counts
	}()
)

const timeCritical = 15

// Now returns the performance counter in nanoseconds. [audio thread]
func Now() int64 {
	var counts int64
	_, _, _ = syscall.SyscallN(readCounter, uintptr(unsafe.Pointer(&counts)))
	return counts/countsPerSecond*1e9 + counts%countsPerSecond*1e9/countsPerSecond
}

// ThreadID returns the system's number for the calling thread.
func ThreadID() uint64 { return uint64(windows.GetCurrentThreadId()) }

// SetPriority gives the calling thread the highest priority, whatever is asked. It then joins MMCSS,
// the scheduler for media, which lifts it above all ordinary threads, as drivers do with their own.
func SetPriority(int) error {
	if ok, _, err := setPriority.Call(uintptr(windows.CurrentThread()), timeCritical); ok == 0 {
		return err
	}
	if joinTask.Find() == nil { // the service may be absent or switched off, and the thread can play without it
		var task uint32
		_, _, _ = joinTask.Call(uintptr(unsafe.Pointer(windows.StringToUTF16Ptr("Pro Audio"))), uintptr(unsafe.Pointer(&task)))
	}
	return nil
}

// Yield lets another thread have this core. [audio thread]
func Yield() { _, _, _ = syscall.SyscallN(switchThread) }

// SleepUntil returns once Now has reached deadline.
func SleepUntil(deadline int64) { time.Sleep(time.Duration(deadline - Now())) }

// Wait sleeps while word holds expected. A Wake does not cross processes here,
// so it returns after a millisecond at the latest.
func Wait(word *atomic.Uint32, expected uint32, _ time.Duration) {
	_, _, _ = syscall.SyscallN(waitOnAddress, uintptr(unsafe.Pointer(word)), uintptr(unsafe.Pointer(&expected)), 4, 1)
}

// Wake wakes all that Wait on word. [audio thread]
func Wake(word *atomic.Uint32) { _, _, _ = syscall.SyscallN(wakeAll, uintptr(unsafe.Pointer(word))) }

// WakeSome wakes at least count of those that Wait on word. [audio thread]
func WakeSome(word *atomic.Uint32, _ int) { Wake(word) }
