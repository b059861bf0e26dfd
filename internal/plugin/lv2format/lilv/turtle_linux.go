package lilv

import (
	"unsafe"

	"dssihost/internal/sys/ffi"
)

// IsTurtle reports whether lilv can read text to its end. Call it once lilv is Available.
func IsTurtle(text string) bool {
	const turtle, bySubject, endOfInput = 1, 1, 1 // SERD_TURTLE, SORD_SPO and SERD_FAILURE
	world, env := ffi.Call0(parser.newWorld), ffi.Call1(parser.newEnv, 0)
	defer ffi.Call1(parser.freeWorld, world)
	defer ffi.Call1(parser.freeEnv, env)
	model := ffi.Call3(parser.newModel, world, bySubject, 0)
	defer ffi.Call1(parser.freeModel, model)
	reader := ffi.Call4(parser.newReader, model, env, turtle, 0)
	defer ffi.Call1(parser.freeReader, reader)
	return uint32(ffi.Call2(parser.read, reader, uintptr(unsafe.Pointer(ffi.CString("@base <file:///> . "+text))))) <= endOfInput
}
