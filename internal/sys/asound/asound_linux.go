package asound

import (
	"errors"
	"fmt"
	"sync"
	"syscall"
	"unsafe"

	"dssihost/internal/sys/ffi"
)

var load = sync.OnceValues(func() (ffi.Library, error) {
	library, err := ffi.Open("libasound.so.2")
	if err != nil {
		return 0, errors.New("libasound.so.2 is not installed")
	}
	// libasound prints many lines for a failure that it also returns. Its handler
	// is variadic and may be called on an audio thread, so it is a C function
	// that ignores its arguments and not a Go callback.
	ffi.Call1(library.Symbol("snd_lib_error_set_handler"), ffi.LibC("getpid"))
	return library, nil
})

// Bind loads libasound and stores the address of each named function.
func Bind(functions map[string]*uintptr) error {
	library, err := load()
	if err != nil {
		return err
	}
	for name, address := range functions {
		if *address = library.Symbol(name); *address == 0 {
			return fmt.Errorf("libasound.so.2 is too old: it has no %s", name)
		}
	}
	return nil
}

// Errno returns the error that a negative int stands for, or 0. [audio thread]
func Errno(result uintptr) syscall.Errno { return syscall.Errno(-min(int32(result), 0)) }

// Err is Errno as an error, which is nil on success.
func Err(result uintptr) error {
	if errno := Errno(result); errno != 0 {
		return errno
	}
	return nil
}

// Opaque makes one of libasound's structures, zeroed, given its sizeof function.
func Opaque(sizeOf uintptr) unsafe.Pointer {
	return unsafe.Pointer(&make([]uint64, ffi.Call0(sizeOf)/8+1)[0])
}
