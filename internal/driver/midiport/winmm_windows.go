package midiport

import (
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/windows"

	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
)

const (
	callbackFunction = 0x30000
	messageData      = 0x3c3
	messageLongData  = 0x3c4
	messageError     = 0x3c5
	messageLongError = 0x3c6

	sysExBuffers = 16
	sysExBytes   = 4096
)

var (
	winmm        = windows.NewLazySystemDLL("winmm.dll")
	countDevices = winmm.NewProc("midiInGetNumDevs")
	describe     = winmm.NewProc("midiInGetDevCapsW")
	openDevice   = winmm.NewProc("midiInOpen")
	closeDevice  = winmm.NewProc("midiInClose")
	startDevice  = winmm.NewProc("midiInStart")
	resetDevice  = winmm.NewProc("midiInReset")
	prepare      = winmm.NewProc("midiInPrepareHeader")
	unprepare    = winmm.NewProc("midiInUnprepareHeader")
	addBuffer    = winmm.NewProc("midiInAddBuffer")
)

// header is MIDIHDR, which is packed.
type header struct {
	data           uintptr
	size, recorded uint32
	returned       atomic.Uint64 // dwUser: 1 while the buffer is ours
	_              [88]byte      // the flags, and what the driver keeps
}

// capabilities is MIDIINCAPSW.
type capabilities struct {
	_    [8]byte
	name [32]uint16
	_    uint32
}

// keyboard is one open input. It lives off the Go heap, since WinMM keeps pointers into it.
type keyboard struct {
	handle  uintptr
	headers [sysExBuffers]header
	data    [sysExBuffers][sysExBytes]byte
}

func (c *capabilities) read(id int) {
	*c = capabilities{}
	ffi.Call3(describe.Addr(), uintptr(id), uintptr(unsafe.Pointer(c)), unsafe.Sizeof(*c))
}

func sourceOf(id int) source { return source(id + 1) }

// openKeyboard returns nil if the input cannot be had.
func openKeyboard(id int) *keyboard {
	k := mem.New[keyboard]()
	if uint32(ffi.Call5(openDevice.Addr(), uintptr(unsafe.Pointer(&k.handle)), uintptr(id), callback(), uintptr(sourceOf(id)), callbackFunction)) != 0 {
		mem.Free(k)
		return nil
	}
	for i := range k.headers {
		h := &k.headers[i]
		h.data, h.size = uintptr(unsafe.Pointer(&k.data[i])), sysExBytes
		k.pass(prepare, h)
		k.pass(addBuffer, h)
	}
	ffi.Call1(startDevice.Addr(), k.handle)
	return k
}

func (k *keyboard) pass(to *windows.LazyProc, h *header) {
	ffi.Call3(to.Addr(), k.handle, uintptr(unsafe.Pointer(h)), unsafe.Sizeof(*h))
}

func (k *keyboard) requeue() {
	for i := range k.headers {
		if h := &k.headers[i]; h.returned.Swap(0) != 0 {
			h.recorded = 0
			k.pass(addBuffer, h)
		}
	}
}

// close keeps the memory if the driver will not let go of it.
func (k *keyboard) close() {
	ffi.Call1(resetDevice.Addr(), k.handle)
	for i := range k.headers {
		k.pass(unprepare, &k.headers[i])
	}
	if uint32(ffi.Call1(closeDevice.Addr(), k.handle)) == 0 {
		mem.Free(k)
	}
}
