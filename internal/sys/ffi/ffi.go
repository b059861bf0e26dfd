// Package ffi loads C libraries and calls them without allocating.
//
// A call goes through purego, and so through the Go scheduler, unless the
// calling goroutine is pinned: see Pin.
package ffi

import "unsafe"

// Call0 to Call6 call a C function with integer or pointer arguments. Write
// uintptr(unsafe.Pointer(p)) in the call itself, and p stays put until it
// returns. Of a result narrower than a pointer only the low bits are valid.
func Call0(fn uintptr) uintptr { return call(fn, 0, 0, 0, 0, 0, 0) }

// Call1 is Call0 with one argument.
//
//go:uintptrescapes
func Call1(fn, a uintptr) uintptr { return call(fn, a, 0, 0, 0, 0, 0) }

// Call2 is Call0 with two arguments.
//
//go:uintptrescapes
func Call2(fn, a, b uintptr) uintptr { return call(fn, a, b, 0, 0, 0, 0) }

// Call3 is Call0 with three arguments.
//
//go:uintptrescapes
func Call3(fn, a, b, c uintptr) uintptr { return call(fn, a, b, c, 0, 0, 0) }

// Call4 is Call0 with four arguments.
//
//go:uintptrescapes
func Call4(fn, a, b, c, d uintptr) uintptr { return call(fn, a, b, c, d, 0, 0) }

// Call5 is Call0 with five arguments.
//
//go:uintptrescapes
func Call5(fn, a, b, c, d, e uintptr) uintptr { return call(fn, a, b, c, d, e, 0) }

// Call6 is Call0 with six arguments.
//
//go:uintptrescapes
func Call6(fn, a, b, c, d, e, f uintptr) uintptr { return call(fn, a, b, c, d, e, f) }

// Callback is a Go function that C can call with up to four integer or pointer
// arguments. Those that C did not pass hold junk.
type Callback func(a, b, c, d uintptr) uintptr

// At views an address that C gave as a *T.
func At[T any](address uintptr) *T {
	return *(**T)(unsafe.Pointer(&address))
}

// Bytes views a C string, without its NUL and without copying. NULL is empty.
func Bytes(address uintptr) []byte {
	if address == 0 {
		return nil
	}
	size := uintptr(0)
	for *At[byte](address + size) != 0 {
		size++
	}
	return unsafe.Slice(At[byte](address), size)
}

// String copies a C string. NULL is empty.
func String(address uintptr) string { return string(Bytes(address)) }

// CString copies text to the Go heap with a NUL after it.
func CString(text string) *byte { return &append([]byte(text), 0)[0] }
