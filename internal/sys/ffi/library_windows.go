package ffi

import (
	"path/filepath"
	"runtime"
	"sync"
	"syscall"

	"golang.org/x/sys/windows"
)

// Long and ULong are C's long and unsigned long.
type (
	Long  = int32
	ULong = uint32
)

// Library is a loaded DLL. It is never unloaded.
type Library uintptr

// Open loads a DLL. Given a full path, it finds the DLL's own needs beside it.
func Open(path string) (Library, error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	defer SetFloatMode(FloatMode())
	flags := uintptr(windows.LOAD_LIBRARY_SEARCH_SYSTEM32)
	if filepath.IsAbs(path) {
		flags = windows.LOAD_WITH_ALTERED_SEARCH_PATH
	}
	handle, err := windows.LoadLibraryEx(path, 0, flags)
	if err != nil {
		return 0, explainLoad(path, err)
	}
	return Library(handle), nil
}

// Symbol returns the address of a function or variable, or 0.
func (l Library) Symbol(name string) uintptr {
	address, err := windows.GetProcAddress(windows.Handle(l), name)
	if err != nil {
		return 0
	}
	return address
}

var runtimeLibrary = sync.OnceValue(func() Library {
	library, _ := Open("msvcrt.dll")
	return library
})

// LibC returns a function of the C library, or 0.
func LibC(name string) uintptr { return runtimeLibrary().Symbol(name) }

// Free leaves what a plugin's malloc gave, which is only ever a message from
// configure. Each C library has a heap of its own here, and the wrong one's free corrupts it.
func Free(uintptr) {}

func call(fn, a, b, c, d, e, f uintptr) uintptr {
	result, _, _ := syscall.SyscallN(fn, a, b, c, d, e, f)
	return result
}

// NewCallback returns a C function pointer to fn. It is never freed.
func NewCallback(fn Callback) uintptr { return syscall.NewCallback(fn) }

// FlushEachLine does nothing here, where each plugin may have a C library of its own.
func FlushEachLine() {}
