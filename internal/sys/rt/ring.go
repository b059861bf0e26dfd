// Package rt holds what real-time threads need: a clock, priorities, waits that
// bypass the Go scheduler, and a ring without locks.
package rt

import (
	"math/bits"
	"sync/atomic"
	"time"
)

// IdleWait is the longest that an audio thread may sleep before it calls ffi.AllowGC.
const IdleWait = 500 * time.Millisecond

// PollInterval is how often a control thread looks for what an audio thread is to do.
const PollInterval = 200 * time.Microsecond

// Ring is a queue between one producer and one consumer. Neither ever waits.
type Ring[T any] struct {
	items []T
	_     [40]byte // the two ends stay on cache lines of their own
	read  atomic.Uint64
	_     [56]byte
	write atomic.Uint64
}

// NewRing returns a ring for at least size items.
func NewRing[T any](size int) *Ring[T] {
	items := make([]T, 1<<bits.Len(uint(size-1)))
	clear(items) // touch the pages now
	return &Ring[T]{items: items}
}

// Push reports false if the ring is full. [producer]
func (r *Ring[T]) Push(item T) bool {
	write := r.write.Load()
	if write-r.read.Load() == uint64(len(r.items)) {
		return false
	}
	r.items[write&uint64(len(r.items)-1)] = item
	r.write.Store(write + 1)
	return true
}

// Pop reports false if the ring is empty. [consumer]
func (r *Ring[T]) Pop() (item T, ok bool) {
	read := r.read.Load()
	if read == r.write.Load() {
		return item, false
	}
	item = r.items[read&uint64(len(r.items)-1)]
	r.read.Store(read + 1)
	return item, true
}
