package ffi

import "sync/atomic"

// Crash is what a dying process leaves in memory that its parent shares.
type Crash struct {
	Thread atomic.Uint64 // 0 until it has died
	Signal uint64        // or a Windows exception code; 0 for a call of C's exit
}
