package mem

import (
	"fmt"
	"os"
	"sync"
	"sync/atomic"

	"golang.org/x/sys/unix"

	"dssihost/internal/sys/ffi"
)

var (
	alignedAlloc = sync.OnceValue(func() uintptr { return ffi.LibC("aligned_alloc") })
	lockEach     atomic.Bool
)

func allocate(size int) uintptr {
	address := ffi.Call2(alignedAlloc(), alignment, uintptr(size))
	if lockEach.Load() {
		_, _, _ = unix.RawSyscall(unix.SYS_MLOCK, address, uintptr(size), 0)
	}
	return address
}

func release(address uintptr) { ffi.Free(address) }

// Lock keeps this process's pages in RAM once they are touched. Under a limit
// that would make plugins' allocations fail, so there it locks only this
// package's memory, as far as the limit goes.
func Lock() {
	var limit unix.Rlimit
	unlimited := unix.Getrlimit(unix.RLIMIT_MEMLOCK, &limit) == nil && limit.Cur == unix.RLIM_INFINITY
	if !unlimited || unix.Mlockall(unix.MCL_CURRENT|unix.MCL_FUTURE|unix.MCL_ONFAULT) != nil {
		lockEach.Store(true)
	}
}

// Shared is memory that other processes of this user can open by its name. It
// has no file, so nothing is left behind by a crash.
type Shared struct {
	name  string
	file  *os.File // of the creator only
	bytes []byte
}

// NewShared creates zeroed shared memory. Its name works until Close.
func NewShared(size int) (*Shared, error) {
	fd, err := unix.MemfdCreate("dssihost", unix.MFD_CLOEXEC)
	if err != nil {
		return nil, fmt.Errorf("cannot create shared memory: %w", err)
	}
	s := &Shared{name: fmt.Sprintf("/proc/%d/fd/%d", os.Getpid(), fd), file: os.NewFile(uintptr(fd), "shared memory")}
	if err = s.file.Truncate(int64(size)); err == nil {
		s.bytes, err = mapFile(fd, size)
	}
	if err != nil {
		s.file.Close()
		return nil, fmt.Errorf("cannot create shared memory: %w", err)
	}
	return s, nil
}

// OpenShared maps what another process made with NewShared.
func OpenShared(name string, size int) (*Shared, error) {
	fd, err := unix.Open(name, unix.O_RDWR|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, fmt.Errorf("cannot open shared memory: %w", err)
	}
	defer func() { _ = unix.Close(fd) }()
	bytes, err := mapFile(fd, size)
	if err != nil {
		return nil, fmt.Errorf("cannot map shared memory: %w", err)
	}
	return &Shared{name: name, bytes: bytes}, nil
}

func mapFile(fd, size int) ([]byte, error) {
	return unix.Mmap(fd, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED|unix.MAP_POPULATE)
}

// Name is what OpenShared takes.
func (s *Shared) Name() string { return s.name }

// Bytes is valid until Close.
func (s *Shared) Bytes() []byte { return s.bytes }

// Close unmaps the memory.
func (s *Shared) Close() error {
	if s.file != nil {
		s.file.Close()
	}
	return unix.Munmap(s.bytes)
}
