package ffi

import (
	"runtime"
	"sync/atomic"
)

// maxBorrowed leaves a stack for each audio thread. Past it, callbacks allocate again.
const maxBorrowed = 24

var borrowed atomic.Int32

// Borrowing is what BorrowStack has changed.
type Borrowing struct{ claimed, wasPinned bool }

// BorrowStack has the caller's C calls run on a private stack until Return, so that their
// callbacks allocate nothing. They may block. A pinned thread is an ordinary one meanwhile.
func BorrowStack() (b Borrowing) {
	runtime.LockOSThread()
	if i := threadIndex(); i >= 0 {
		b.wasPinned = threads[i].direct
		threads[i].hold(false)
		return b
	}
	if b.claimed = borrowed.Add(1) <= maxBorrowed && claimThread(); !b.claimed {
		borrowed.Add(-1)
	}
	return b
}

// Return undoes BorrowStack.
func (b Borrowing) Return() {
	if b.claimed {
		owners[threadIndex()].Store(0)
		borrowed.Add(-1)
	}
	runtime.UnlockOSThread()
	if b.wasPinned {
		AllowGC()
	}
}
