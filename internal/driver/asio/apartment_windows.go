package asio

import (
	"fmt"
	"runtime"
	"unsafe"

	"golang.org/x/sys/windows"

	"dssihost/internal/sys/ffi"
)

const (
	anyInput       = 0x4ff
	inputAvailable = 4
	removeMessage  = 1
	windowClose    = 0x10
	// backlog is more work than is ever posted at once: a panel, and one call behind it.
	backlog = 4
)

var (
	createInstance = windows.NewLazySystemDLL("ole32.dll").NewProc("CoCreateInstance")
	consoleWindow  = windows.NewLazySystemDLL("kernel32.dll").NewProc("GetConsoleWindow")

	user             = windows.NewLazySystemDLL("user32.dll")
	waitForMessages  = user.NewProc("MsgWaitForMultipleObjectsEx")
	peekMessage      = user.NewProc("PeekMessageW")
	translateMessage = user.NewProc("TranslateMessage")
	dispatchMessage  = user.NewProc("DispatchMessageW")
	postMessage      = user.NewProc("PostMessageW")
	nextWindow       = user.NewProc("FindWindowExW")
)

// comApartment is a single-threaded COM apartment. It pumps window messages,
// which drivers need for their panels and for news of their hardware.
type comApartment struct {
	class  windows.GUID
	posted windows.Handle // an event
	work   chan func()    // close closes it
	ended  chan struct{}  // the thread closes it
	// message is a MSG, kept here so that pumping makes no garbage.
	message [6]uint64
}

func newApartment(class windows.GUID) (*comApartment, error) {
	posted, err := windows.CreateEvent(nil, 0, 0, nil)
	if err != nil {
		return nil, fmt.Errorf("cannot make a thread for the ASIO driver: %w", err)
	}
	a := &comApartment{class: class, posted: posted, work: make(chan func(), backlog), ended: make(chan struct{})}
	go a.run()
	return a, nil
}

func (a *comApartment) run() {
	defer close(a.ended)
	runtime.LockOSThread() // for good, so that the driver's windows end with the thread
	// If this fails, so does create, which says why.
	if windows.CoInitializeEx(0, windows.COINIT_APARTMENTTHREADED) == nil {
		defer windows.CoUninitialize()
	}
	for {
		select {
		case work, open := <-a.work:
			if !open {
				return
			}
			work()
		default:
			a.pump()
		}
	}
}

func (a *comApartment) pump() {
	ffi.Call5(waitForMessages.Addr(), 1, uintptr(unsafe.Pointer(&a.posted)), windows.INFINITE, anyInput, inputAvailable)
	for int32(ffi.Call5(peekMessage.Addr(), uintptr(unsafe.Pointer(&a.message)), 0, 0, 0, removeMessage)) != 0 {
		ffi.Call1(translateMessage.Addr(), uintptr(unsafe.Pointer(&a.message)))
		ffi.Call1(dispatchMessage.Addr(), uintptr(unsafe.Pointer(&a.message)))
	}
}

func (a *comApartment) post(work func()) {
	a.work <- work
	_ = windows.SetEvent(a.posted) // the handle is valid until close
}

// create asks for the class as the interface too, which is ASIO's custom.
func (a *comApartment) create() (object, error) {
	var made object
	class := uintptr(unsafe.Pointer(&a.class))
	status := ffi.Call5(createInstance.Addr(), class, 0, windows.CLSCTX_INPROC_SERVER, class, uintptr(unsafe.Pointer(&made)))
	if int32(status) < 0 || made == 0 {
		return 0, fmt.Errorf("its driver cannot be loaded (COM error %#x); install its 64-bit version again", uint32(status))
	}
	return made, nil
}

// window stands in for the main window that a console program does not have.
func (a *comApartment) window() uintptr { return uintptr(windows.GetDesktopWindow()) }

// shownWindows lists this process's visible windows. Windows counts the console's among them.
func shownWindows() (shown []uintptr) {
	console := ffi.Call0(consoleWindow.Addr())
	for window := ffi.Call4(nextWindow.Addr(), 0, 0, 0, 0); window != 0; window = ffi.Call4(nextWindow.Addr(), 0, window, 0, 0) {
		var process uint32
		_, _ = windows.GetWindowThreadProcessId(windows.HWND(window), &process) // one that has just closed leaves 0
		if process == windows.GetCurrentProcessId() && window != console && windows.IsWindowVisible(windows.HWND(window)) {
			shown = append(shown, window)
		}
	}
	return shown
}

func (a *comApartment) showsWindow() bool { return len(shownWindows()) > 0 }

func (a *comApartment) dismiss() {
	for _, window := range shownWindows() {
		ffi.Call4(postMessage.Addr(), window, windowClose, 0, 0)
	}
}

func (a *comApartment) close() {
	close(a.work)
	_ = windows.SetEvent(a.posted)
	<-a.ended
	_ = windows.CloseHandle(a.posted)
}
