package urid

import (
	"bytes"
	"hash/maphash"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"
)

// The limits. All of Debian's plugins together map far fewer.
const (
	maxURIs   = 1 << 19
	textBytes = 64 << 20
	slotCount = 2 * maxURIs
)

// Table only grows. Its pages take memory once they are used.
type Table struct {
	seed        maphash.Seed
	count, used atomic.Uint32
	slots       [slotCount]atomic.Uint32 // IDs, by the hash of their URI
	places      [maxURIs]struct{ start, size uint32 }
	text        [textBytes]byte
}

// New returns a table off the Go heap, which is never freed.
func New() (*Table, error) {
	memory, err := unix.Mmap(-1, 0, int(unsafe.Sizeof(Table{})), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS|unix.MAP_NORESERVE)
	if err != nil {
		return nil, err
	}
	t := (*Table)(unsafe.Pointer(&memory[0]))
	t.seed = maphash.MakeSeed()
	return t, nil
}

// Map returns a URI's ID, or 0 if it is new and the table is full.
func (t *Table) Map(uri []byte) uint32 {
	var added uint32
	for at := maphash.Bytes(t.seed, uri); ; at++ {
		slot := &t.slots[at%slotCount]
		if slot.Load() == 0 {
			if added == 0 {
				added = t.add(uri)
			}
			if added == 0 || slot.CompareAndSwap(0, added) {
				return added
			}
		}
		// If another thread has just added the same URI, ours stays unused.
		if id := slot.Load(); bytes.Equal(t.Unmap(id), uri) {
			return id
		}
	}
}

func (t *Table) add(uri []byte) (id uint32) {
	if t.count.Load() >= maxURIs || int(t.used.Load())+len(uri) >= textBytes {
		return 0
	}
	size := uint32(len(uri))
	id, end := t.count.Add(1), t.used.Add(size+1)
	if id >= maxURIs || end > textBytes {
		return 0
	}
	t.places[id].start, t.places[id].size = end-size-1, size
	copy(t.text[end-size-1:], uri)
	return id
}

// ID is Map for a string.
func (t *Table) ID(uri string) uint32 { return t.Map(unsafe.Slice(unsafe.StringData(uri), len(uri))) }

// Unmap returns an ID's URI, which has a NUL after it, or nil.
func (t *Table) Unmap(id uint32) []byte {
	if id == 0 || id > t.Last() {
		return nil
	}
	return t.text[t.places[id].start:][:t.places[id].size]
}

// Last is the highest ID so far.
func (t *Table) Last() uint32 { return min(t.count.Load(), maxURIs-1) }
