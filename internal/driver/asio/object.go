package asio

import (
	"fmt"
	"unsafe"

	"github.com/ebitengine/purego"

	"dssihost/internal/sys/ffi"
)

// object is a driver's COM object. But for the two calls that a buffer switch
// makes, it is used only on the thread that made it.
type object uintptr

// textRoom is far more than the 32 and 124 bytes that drivers should keep to.
const textRoom = 1024

func (o object) method(m method) uintptr {
	return ffi.At[[methodCount]uintptr](*ffi.At[uintptr](uintptr(o)))[m]
}

// call passes up to four arguments, which may be pointers.
//
//go:uintptrescapes
func (o object) call(m method, arguments ...uintptr) result {
	var a [4]uintptr
	copy(a[:], arguments)
	return result(ffi.Call5(o.method(m), uintptr(o), a[0], a[1], a[2], a[3]))
}

// callWithRate is for the two methods that take a double.
func (o object) callWithRate(m method, rate int) result {
	var function func(object, float64) int32
	purego.RegisterFunc(&function, o.method(m))
	return result(function(o, float64(rate)))
}

func (o object) future(selector uintptr, parameters unsafe.Pointer) bool {
	return o.call(methodFuture, selector, uintptr(parameters)) == resultSuccess
}

func (o object) text(m method) string {
	var room [textRoom]byte
	o.call(m, uintptr(unsafe.Pointer(&room)))
	return text(room[:])
}

// pair calls a method that gives a number for input and one for output.
func (o object) pair(m method) (input, output int, r result) {
	var both [2]int32
	r = o.call(m, uintptr(unsafe.Pointer(&both[0])), uintptr(unsafe.Pointer(&both[1])))
	return int(both[0]), int(both[1]), r
}

// rate is 0 while there is no clock.
func (o object) rate() int {
	var rate float64
	if o.call(methodGetSampleRate, uintptr(unsafe.Pointer(&rate))).failed() || !(rate >= 1 && rate < 1e8) {
		return 0
	}
	return int(rate + 0.5)
}

// refusal is a method's failure, in the driver's own words if it has any.
type refusal struct {
	task    string
	result  result
	message string
}

func (r refusal) Error() string {
	if r.message == "" {
		return fmt.Sprintf("it could not %s: %s", r.task, r.result)
	}
	return fmt.Sprintf("it could not %s: %s (%s)", r.task, r.message, r.result)
}

// check turns a failure into an error. The task follows "it could not".
func (o object) check(task string, r result) error {
	if !r.failed() {
		return nil
	}
	return refusal{task, r, o.text(methodGetErrorMessage)}
}
