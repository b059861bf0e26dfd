package ffi

import (
	"cmp"
	"fmt"
	"runtime"
	"strings"
	"sync"

	"github.com/ebitengine/purego"

	"dssihost/internal/sys/machinecode"
)

// Long and ULong are C's long and unsigned long.
type (
	Long  = int64
	ULong = uint64
)

// Library is a loaded shared library. It is never unloaded.
type Library uintptr

// Some plugins call libm without linking it, and a Go binary brings none.
var openMath = sync.OnceFunc(func() { OpenForAll("libm.so.6") })

// Open loads a library and resolves all its symbols now, so that a missing one
// is an error here and not a crash later.
func Open(path string) (Library, error) {
	openMath()
	// Both the loader's error and the floating-point mode belong to the thread.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	defer SetFloatMode(FloatMode())
	handle, err := purego.Dlopen(path, purego.RTLD_NOW|purego.RTLD_LOCAL)
	if err != nil {
		return 0, explainLoad(path, err)
	}
	return Library(handle), nil
}

// OpenForAll loads a library for those that use it without linking it, and reports whether it could.
func OpenForAll(name string) bool {
	_, err := purego.Dlopen(name, purego.RTLD_NOW|purego.RTLD_GLOBAL)
	return err == nil
}

func explainLoad(path string, err error) error {
	if needed, found := strings.CutSuffix(err.Error(), ": wrong ELF class: ELFCLASS32"); found {
		err = fmt.Errorf("only a 32-bit copy of %s was found; install its 64-bit version", needed)
	}
	return cmp.Or(machinecode.Mismatch(path), err)
}

// Symbol returns the address of a function or variable, or 0.
func (l Library) Symbol(name string) uintptr {
	address, err := purego.Dlsym(uintptr(l), name)
	if err != nil {
		return 0
	}
	return address
}

// LibC returns a function of the C library, or 0.
func LibC(name string) uintptr { return Library(purego.RTLD_DEFAULT).Symbol(name) }

// The argument list escapes into purego, so it is reused.
var argumentLists = sync.Pool{New: func() any { return new([6]uintptr) }}

func callScheduled(fn, a, b, c, d, e, f uintptr) uintptr {
	list := argumentLists.Get().(*[6]uintptr)
	*list = [6]uintptr{a, b, c, d, e, f}
	result, _, _ := purego.SyscallN(fn, list[:]...)
	argumentLists.Put(list)
	return result
}

var free = sync.OnceValue(func() uintptr { return LibC("free") })

// Free releases what C's malloc gave.
func Free(address uintptr) { Call1(free(), address) }

// FlushEachLine lets out what C prints line by line, as on a terminal, though it goes to a pipe.
func FlushEachLine() {
	if stdout, function := LibC("stdout"), LibC("setlinebuf"); stdout != 0 && function != 0 {
		Call1(function, *At[uintptr](stdout))
	}
}
