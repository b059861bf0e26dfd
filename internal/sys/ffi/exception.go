package ffi

import "fmt"

var exceptionNames = map[uint64]string{
	0x40000015: "aborted",
	0xc0000005: "access violation",
	0xc000001d: "illegal instruction",
	0xc0000094: "division by zero",
	0xc00000fd: "stack overflow",
	0xe06d7363: "C++ exception",
}

// ExceptionName is for a crash on Windows.
func ExceptionName(code uint64) string {
	if name, known := exceptionNames[code]; known {
		return name
	}
	return fmt.Sprintf("exception %#x", code)
}
