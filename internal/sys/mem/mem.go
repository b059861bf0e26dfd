// Package mem hands out memory that is off the Go heap: zeroed, aligned to a
// cache line and touched. The collector does not look inside it, so it must
// never hold the only pointer to a Go object.
package mem

import (
	"unsafe"

	"dssihost/internal/sys/ffi"
)

const alignment = 64

// New returns a zero T.
func New[T any]() *T { return &Slice[T](1)[0] }

// Free releases what New gave. Nil is ignored.
func Free[T any](value *T) {
	if value != nil {
		release(uintptr(unsafe.Pointer(value)))
	}
}

// Slice returns count zero values, or nil for none.
func Slice[T any](count int) []T {
	if count == 0 {
		return nil
	}
	size := Aligned(count * int(unsafe.Sizeof(*new(T))))
	address := allocate(size)
	if address == 0 {
		panic("out of memory")
	}
	clear(unsafe.Slice(ffi.At[byte](address), size))
	return unsafe.Slice(ffi.At[T](address), count)
}

// FreeSlice releases what Slice gave, whatever its length is now.
func FreeSlice[T any](values []T) {
	if cap(values) > 0 {
		Free(unsafe.SliceData(values))
	}
}

// Aligned rounds a size up to whole cache lines.
func Aligned(size int) int { return (size + alignment - 1) &^ (alignment - 1) }

// Carver cuts one block of memory into typed pieces. Two processes that cut
// shared memory in the same order see the same pieces. With no Block it only
// adds up the Size that is needed.
type Carver struct {
	Block []byte
	Size  int
}

// Carve cuts off count values.
func Carve[T any](c *Carver, count int) []T {
	start := c.Size
	c.Size += Aligned(count * int(unsafe.Sizeof(*new(T))))
	if c.Block == nil || count == 0 {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&c.Block[start:c.Size][0])), count)
}

// CarveOne cuts off one value.
func CarveOne[T any](c *Carver) *T { return unsafe.SliceData(Carve[T](c, 1)) }
