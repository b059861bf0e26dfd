package lv2format

import (
	"slices"
	"testing"

	"dssihost/internal/sys/ffi"
)

// echo is a worker whose plugin answers each request with its first byte, and notes that answer. A 0 marks end_run.
var echo struct {
	worker
	heard   []byte
	request [queueSize / 4]byte
}

var echoInterface = workerInterface{
	work: ffi.NewWideCallback(func(_, respond, handle, _, request, _ uintptr) uintptr { return ffi.Call3(respond, handle, 1, request) }),
	response: ffi.NewCallback(func(_, size, response, _ uintptr) uintptr {
		echo.heard = append(echo.heard, viewOf(response, size)...)
		return success
	}),
	endRun: ffi.NewCallback(func(_, _, _, _ uintptr) uintptr {
		echo.heard = append(echo.heard, 0)
		return success
	}),
}

func ask(t *testing.T, first byte, size, want uintptr) {
	t.Helper()
	echo.request[0] = first
	if got := scheduleWork(addressOf(&echo.worker), size, addressOf(&echo.request), 0); got != want {
		t.Errorf("request %d gave %d, want %d", first, got, want)
	}
}

func expectAnswers(t *testing.T, want ...byte) {
	t.Helper()
	echo.heard = nil
	echo.work(0)
	echo.deliver(0)
	if !slices.Equal(echo.heard, append(want, 0)) || echo.hasWork() {
		t.Errorf("the plugin heard %v, want %v and the end", echo.heard, want)
	}
}

func TestAWorkersQueues(t *testing.T) {
	mustHost(t)
	echo.worker = worker{}
	ask(t, 1, 1, unknownError) // it has no interface yet
	echo.start(&echoInterface)
	defer echo.free()
	expectAnswers(t)

	const large = uintptr(len(echo.request))
	for first, want := range []uintptr{success, success, success, noSpace} {
		ask(t, byte(first+1), large, want)
	}
	expectAnswers(t, 1, 2, 3)
	ask(t, 5, large, success)
	expectAnswers(t, 5)

	echo.requests[0].inUse.Store(true) // as if by another thread
	ask(t, 6, 1, success)
	expectAnswers(t, 6)
}
