package ffi_test

import (
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"syscall"
	"testing"
	"unsafe"

	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
	"dssihost/internal/test/testrig"
)

func openCalls(t testing.TB) ffi.Library {
	path := os.Getenv("CALLS_LIBRARY")
	if path == "" {
		path = testrig.CompileC(t, "testdata/calls.c", "-shared", "-fPIC")
	}
	library, err := ffi.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	return library
}

func TestMain(m *testing.M) {
	debug.SetGCPercent(-1)
	runtime.GOMAXPROCS(4)
	ffi.EnablePinning()
	os.Exit(m.Run())
}

func TestCallsAndNestedCallbacks(t *testing.T) {
	library := openCalls(t)
	weigh, repeat := library.Symbol("weigh"), library.Symbol("repeat")
	inner := ffi.NewCallback(func(a, b, c, d uintptr) uintptr { return ffi.Call6(weigh, a, b, c, d, 0, 0) })
	outer := ffi.NewCallback(func(_, _, _, _ uintptr) uintptr { return ffi.Call2(repeat, inner, 4) })
	const want = 10*(4*4320+6+2) + 5
	for _, pinned := range []bool{false, true} {
		if pinned {
			ffi.Pin()
		}
		weight, sum, direct := ffi.Call6(weigh, 1, 2, 3, 4, 5, 6), ffi.Call2(repeat, outer, 10), ffi.Pinned()
		if pinned {
			ffi.Unpin()
		}
		if weight != 654321 || sum != want || direct != pinned {
			t.Errorf("pinned %v: got %d, %d and direct %v; want 654321 and %d", pinned, weight, sum, direct, want)
		}
	}
}

func TestPinnedCallbacksAllocateNothing(t *testing.T) {
	repeat := openCalls(t).Symbol("repeat")
	one := ffi.NewCallback(func(_, _, _, _ uintptr) uintptr { return 1 })
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	ffi.Pin()
	sum := ffi.Call2(repeat, one, 100000)
	ffi.Unpin()
	runtime.ReadMemStats(&after)
	if made := after.Mallocs - before.Mallocs; sum != 150000 || made > 10 {
		t.Errorf("sum %d with %d allocations", sum, made)
	}
}

func TestABorrowedStackTakesWideCallbacksThatBlockAndAllocateNothing(t *testing.T) {
	callWide := openCalls(t).Symbol("call_wide")
	weigh := ffi.NewWideCallback(func(a, b, c, d, e, f uintptr) uintptr {
		runtime.Gosched() // fatal on a thread that is pinned
		return a + 10*b + 100*c + 1000*d + 10000*e + 100000*f
	})
	if got := ffi.Call1(callWide, weigh); got != 654321 {
		t.Errorf("with no stack: %d", got)
	}
	for _, pinned := range []bool{false, true} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		if pinned {
			ffi.Pin()
		}
		sum := uintptr(0)
		for range 1000 {
			borrowing := ffi.BorrowStack()
			sum += ffi.Call1(callWide, weigh)
			borrowing.Return()
		}
		stillPinned := ffi.Pinned()
		if pinned {
			ffi.Unpin()
		}
		runtime.ReadMemStats(&after)
		if made := after.Mallocs - before.Mallocs; sum != 654321000 || made > 50 || stillPinned != pinned {
			t.Errorf("pinned %v: sum %d with %d allocations, and then pinned %v", pinned, sum, made, stillPinned)
		}
	}
}

func TestVariadicHandsOnAList(t *testing.T) {
	vsnprintf, text, handle := ffi.LibC("vsnprintf"), mem.Slice[byte](100), mem.New[uintptr]()
	*handle = ffi.NewCallback(func(_, seven, format, list uintptr) uintptr {
		ffi.Call4(vsnprintf, uintptr(unsafe.Pointer(&text[0])), 100, format, list)
		return seven
	})
	result := ffi.Call2(openCalls(t).Symbol("call_variadic"), ffi.Variadic(), uintptr(unsafe.Pointer(handle)))
	if got := ffi.String(uintptr(unsafe.Pointer(&text[0]))); result != 7 || got != "1 two 3 4 5 6 7 0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8 0.9 10" {
		t.Errorf("got %d and %q", result, got)
	}
}

func TestCollectRunsBesideAPinnedThread(t *testing.T) {
	flushes := openCalls(t).Symbol("flushes")
	var stop atomic.Bool
	started, flushed := make(chan bool), make(chan uintptr)
	go func() {
		close(started)
		ffi.Pin()
		always := uintptr(1)
		for !stop.Load() {
			ffi.AllowGC()
			always &= ffi.Call0(flushes)
		}
		ffi.Unpin()
		flushed <- always
	}()
	<-started
	var before, after debug.GCStats
	debug.ReadGCStats(&before)
	ffi.Collect()
	debug.ReadGCStats(&after)
	stop.Store(true)
	if <-flushed != 1 || after.NumGC != before.NumGC+1 {
		t.Errorf("want flush-to-zero throughout and one collection, got %d", after.NumGC-before.NumGC)
	}
}

func TestCrashesAreRecordedQuietly(t *testing.T) {
	size := int(unsafe.Sizeof(ffi.Crash{}))
	if function := os.Getenv("CRASH_IN"); function != "" {
		shared, err := mem.OpenShared(os.Getenv("CRASH_RECORD"), size)
		if err != nil {
			t.Fatal(err)
		}
		crash := openCalls(t).Symbol(function)
		ffi.ReportCrashes((*ffi.Crash)(unsafe.Pointer(&shared.Bytes()[0])))
		ffi.Pin()
		ffi.Call0(crash)
	}
	for function, signal := range map[string]syscall.Signal{"segfault": syscall.SIGSEGV, "abort": syscall.SIGABRT, "leave": 0} {
		shared, err := mem.NewShared(size)
		if err != nil {
			t.Fatal(err)
		}
		command := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		command.Env = append(os.Environ(), "CRASH_IN="+function, "CRASH_RECORD="+shared.Name())
		output, err := command.CombinedOutput()
		record := (*ffi.Crash)(unsafe.Pointer(&shared.Bytes()[0]))
		if err == nil || len(output) > 0 || record.Thread.Load() == 0 || record.Signal != uint64(signal) {
			t.Errorf("%s: %v, thread %d, signal %d, output %q", function, err, record.Thread.Load(), record.Signal, output)
		}
		shared.Close()
	}
}

func BenchmarkCall(b *testing.B) {
	weigh := openCalls(b).Symbol("weigh")
	b.Run("purego", func(b *testing.B) {
		for range b.N {
			ffi.Call2(weigh, 1, 2)
		}
	})
	b.Run("pinned", func(b *testing.B) {
		ffi.Pin()
		for range b.N {
			ffi.Call2(weigh, 1, 2)
		}
		ffi.Unpin()
	})
}
