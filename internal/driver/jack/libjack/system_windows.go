package libjack

import (
	"path/filepath"

	"golang.org/x/sys/windows"
)

const packages = "JACK2 for Windows"

// libraryPath is in the Windows folder, where JACK2's installer puts it.
func libraryPath() string {
	folder, _ := windows.GetSystemWindowsDirectory() // without it, System32 is searched
	return filepath.Join(folder, "libjack64.dll")
}

var setEvent = windows.NewLazySystemDLL("kernel32.dll").NewProc("SetEvent")

// Signal notes the calls of a libjack callback. It is an event, so calls between two looks count as one.
type Signal struct{ event windows.Handle }

func newSignal() (s Signal, callback, argument uintptr) {
	s.event, _ = windows.CreateEvent(nil, 0, 0, nil) // with no handle left, libjack has failed already
	return s, setEvent.Addr(), uintptr(s.event)
}

func (s Signal) free() { _ = windows.CloseHandle(s.event) }

// Take returns 1 if there has been a call since the last Take or Wait, and else 0.
func (s Signal) Take() int {
	if result, _ := windows.WaitForSingleObject(s.event, 0); result == windows.WAIT_OBJECT_0 {
		return 1
	}
	return 0
}

// Wait blocks until a call or a Post. It may return early.
func (s Signal) Wait() { _, _ = windows.WaitForSingleObject(s.event, windows.INFINITE) }

// Post counts as one call.
func (s Signal) Post() { _ = windows.SetEvent(s.event) }
