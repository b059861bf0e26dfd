package ffi

import "runtime"

// EnablePinning does nothing here: Windows checks the stack that C runs on.
func EnablePinning() {}

// Pin makes the calling goroutine an audio thread, until Unpin.
func Pin() {
	runtime.LockOSThread()
	FlushToZero()
}

// Unpin undoes Pin.
func Unpin() { runtime.UnlockOSThread() }

// AllowGC is called by a pinned thread once a cycle. [audio thread]
func AllowGC() { FlushToZero() }

// Collect runs the garbage collector.
func Collect() { runtime.GC() }
