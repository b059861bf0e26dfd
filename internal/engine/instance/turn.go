package instance

// Plugins share more than their formats allow them to, so their slow calls take
// turns. Everything here is [control thread].

import (
	"sync"
	"sync/atomic"
	"time"

	"dssihost/internal/sys/rt"
)

// How long the others wait for one call. A reset is what a player waits for after a panic.
const (
	loadTimeout  = 50 * time.Millisecond
	resetTimeout = 20 * time.Millisecond
)

// turn lets one call run at a time. After the timeout, the next one runs beside it.
type turn struct {
	timeout time.Duration
	// takenAt is in milliseconds, and odd. It is 0 while the turn is free.
	takenAt atomic.Uint32
}

// take returns what pass needs.
func (t *turn) take() (ticket uint32) {
	for {
		holder := t.takenAt.Load()
		now := uint32(rt.Now()/int64(time.Millisecond)) | 1
		left := t.timeout - time.Duration(now-holder)*time.Millisecond
		if holder != 0 && left > 0 {
			rt.Wait(&t.takenAt, holder, left)
		} else if t.takenAt.CompareAndSwap(holder, now) {
			return now
		}
	}
}

func (t *turn) pass(ticket uint32) {
	if t.takenAt.CompareAndSwap(ticket, 0) {
		rt.WakeSome(&t.takenAt, 1)
	}
}

// libraryLock returns the lock of a library's own data, such as the buffer in which it hands out programs.
func (t *Table) libraryLock(path []byte) *sync.Mutex {
	t.lock.Lock()
	defer t.lock.Unlock()
	lock := t.libraries[string(path)]
	if lock == nil {
		lock = new(sync.Mutex)
		t.libraries[string(path)] = lock
	}
	return lock
}

// beginCall waits for the calls into an instance's library, however long they take, and briefly for all others.
func (t *Table) beginCall(i *Instance) (ticket uint32) {
	i.library.Lock()
	return t.loads.take()
}

func (t *Table) endCall(i *Instance, ticket uint32) {
	t.loads.pass(ticket)
	i.library.Unlock()
}
