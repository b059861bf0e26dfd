package asio

import (
	"runtime"
	"sync"
	"testing"
	"unsafe"

	"dssihost/internal/driver"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/test/testrig"
	"dssihost/transport"
)

// plainThread is an apartment without COM, for the strict driver built as a shared library.
type plainThread struct {
	factory uintptr
	strict  testrig.StrictASIO
	work    chan func()
	ended   sync.WaitGroup
}

func (a *plainThread) post(work func())  { a.work <- work }
func (a *plainThread) window() uintptr   { return 0 }
func (a *plainThread) showsWindow() bool { return false }
func (a *plainThread) dismiss()          { a.strict.Write("dismiss", "") }

func (a *plainThread) create() (object, error) {
	return object(ffi.Call1(a.factory, uintptr(unsafe.Pointer(ffi.CString(a.strict.Folder))))), nil
}

func (a *plainThread) close() {
	close(a.work)
	a.ended.Wait()
}

var factory uintptr

var fourWays = driver.Ports{Inputs: []string{"a", "b"}, Outputs: []string{"a", "b", "c", "d"}}

func newPlainThread(t *testing.T, settings string) *plainThread {
	t.Helper()
	if factory == 0 {
		library, err := ffi.Open(testrig.CompileC(t, "testdata/strict.c", "-shared", "-fPIC", "-pthread"))
		if err != nil {
			t.Fatal(err)
		}
		factory = library.Symbol("strict_create")
	}
	a := &plainThread{factory: factory, strict: testrig.NewStrictASIO(t, settings), work: make(chan func(), 1)}
	a.ended.Go(func() {
		runtime.LockOSThread()
		for work := range a.work {
			work()
		}
	})
	return a
}

func openStrict(t *testing.T, settings string, config driver.Config) (driver.Driver, testrig.StrictASIO, error) {
	t.Helper()
	a := newPlainThread(t, settings)
	config.Ports = fourWays
	d, err := open("Strict", a, config)
	if err == nil {
		t.Cleanup(func() { d.Close() })
	}
	return d, a.strict, err
}

// echo plays a pattern that 16 bits hold exactly on output 1, and input 1 on output 3.
type echo struct {
	mutex        sync.Mutex
	hasTransport bool
	transport    transport.Position
}

func patternAt(frame int64) float32 { return float32(frame*7919%65536-32768) / 32768 }

func (e *echo) Process(c *driver.Cycle) {
	for i := range c.Frames {
		c.Out[0][i] = patternAt(c.Position + int64(i))
	}
	copy(c.Out[2], c.In[0])
	e.mutex.Lock()
	defer e.mutex.Unlock()
	e.hasTransport, e.transport = c.HasTransport, c.Transport
}

func (e *echo) position() (transport.Position, bool) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	return e.transport, e.hasTransport
}

type session struct {
	driver.Driver
	testrig.StrictASIO
	echo
}

func startStrict(t *testing.T, settings string, config driver.Config) *session {
	t.Helper()
	d, strict, err := openStrict(t, settings, config)
	s := &session{Driver: d, StrictASIO: strict}
	if err == nil {
		err = d.Start(&s.echo)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}
