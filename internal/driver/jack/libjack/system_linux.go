package libjack

import (
	"sync"
	"unsafe"

	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
)

const packages = "jackd2 or pipewire-jack"

func libraryPath() string { return "libjack.so.0" }

type semaphoreFunctions struct{ init, post, wait, tryWait uintptr }

// semaphores are looked up through libjack, since older C libraries keep them in libpthread.
var semaphores = sync.OnceValue(func() semaphoreFunctions {
	library, _ := ffi.Open(libraryPath()) // a Client has it open
	return semaphoreFunctions{library.Symbol("sem_init"), library.Symbol("sem_post"), library.Symbol("sem_wait"), library.Symbol("sem_trywait")}
})

// Signal counts the calls of a libjack callback. It is a POSIX semaphore.
type Signal struct {
	semaphore *[4]uint64 // sem_t
}

func newSignal() (s Signal, callback, argument uintptr) {
	s = Signal{mem.New[[4]uint64]()}
	ffi.Call3(semaphores().init, s.address(), 0, 0)
	return s, semaphores().post, s.address()
}

func (s Signal) address() uintptr { return uintptr(unsafe.Pointer(s.semaphore)) }

func (s Signal) free() { mem.Free(s.semaphore) }

// Take returns the number of calls since the last Take or Wait.
func (s Signal) Take() int {
	count := 0
	for int32(ffi.Call1(semaphores().tryWait, s.address())) == 0 {
		count++
	}
	return count
}

// Wait blocks until a call or a Post. It may return early.
func (s Signal) Wait() { ffi.Call1(semaphores().wait, s.address()) }

// Post counts as one call.
func (s Signal) Post() { ffi.Call1(semaphores().post, s.address()) }
