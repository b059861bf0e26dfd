package mem

import (
	"crypto/rand"
	"fmt"
	"sync"
	"unsafe"

	"golang.org/x/sys/windows"

	"dssihost/internal/sys/ffi"
)

var (
	alignedMalloc = sync.OnceValue(func() uintptr { return ffi.LibC("_aligned_malloc") })
	alignedFree   = sync.OnceValue(func() uintptr { return ffi.LibC("_aligned_free") })
)

func allocate(size int) uintptr { return ffi.Call2(alignedMalloc(), uintptr(size), alignment) }

func release(address uintptr) { ffi.Call1(alignedFree(), address) }

// Lock does nothing here.
func Lock() {}

// Shared is memory that other processes of this user can open by its name.
type Shared struct {
	name    string
	mapping windows.Handle
	address uintptr
	size    int
}

// NewShared creates zeroed shared memory. Its name works until Close.
func NewShared(size int) (*Shared, error) { return OpenShared(`Local\dssihost-`+rand.Text(), size) }

// OpenShared maps what another process made with NewShared.
func OpenShared(name string, size int) (*Shared, error) {
	wide, err := windows.UTF16PtrFromString(name)
	if err != nil {
		return nil, err
	}
	// For a name that exists this gives both a handle and an error.
	mapping, err := windows.CreateFileMapping(windows.InvalidHandle, nil, windows.PAGE_READWRITE, uint32(size>>32), uint32(size), wide)
	if mapping == 0 {
		return nil, fmt.Errorf("cannot open shared memory: %w", err)
	}
	address, err := windows.MapViewOfFile(mapping, windows.FILE_MAP_WRITE, 0, 0, uintptr(size))
	if err != nil {
		_ = windows.CloseHandle(mapping)
		return nil, fmt.Errorf("cannot map shared memory: %w", err)
	}
	return &Shared{name: name, mapping: mapping, address: address, size: size}, nil
}

// Name is what OpenShared takes.
func (s *Shared) Name() string { return s.name }

// Bytes is valid until Close.
func (s *Shared) Bytes() []byte { return unsafe.Slice(ffi.At[byte](s.address), s.size) }

// Close unmaps the memory.
func (s *Shared) Close() error {
	_ = windows.UnmapViewOfFile(s.address)
	return windows.CloseHandle(s.mapping)
}
