package midiport

import (
	"encoding/binary"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
	"unsafe"

	"dssihost/internal/driver"
	"dssihost/internal/media/midi"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
)

const (
	maxDevices     = 64
	requeueEvery   = 20 * time.Millisecond
	requeuesToScan = 50 // WinMM announces no new device, so it is asked once a second
)

// inputs listens to every MIDI input of the machine.
type inputs struct {
	input
	mutex sync.Mutex // each device may call from a thread of its own
	inlet *inlet
	short [4]byte

	open    [maxDevices]*keyboard
	refused [maxDevices]bool
	count   int
	stop    chan struct{} // closed by Close
	watcher sync.WaitGroup
}

// listening is who the one callback delivers to.
var listening atomic.Pointer[inputs]

var callback = sync.OnceValue(func() uintptr { return syscall.NewCallback(onMessage) })

// Open listens to every MIDI input, and to those that are plugged in later.
func Open(string) (driver.MIDIPort, error) {
	if err := countDevices.Find(); err != nil {
		return nil, fmt.Errorf("WinMM cannot be loaded: %w", err)
	}
	w := &inputs{stop: make(chan struct{})}
	if !listening.CompareAndSwap(nil, w) {
		return nil, errors.New("the MIDI inputs are already open")
	}
	w.inlet = mem.New[inlet]()
	w.arrived = &w.inlet.queue
	w.scan()
	w.watcher.Go(w.watch)
	return w, nil
}

func onMessage(_, kind, from, parameter, _ uintptr) uintptr {
	w := listening.Load()
	if w == nil {
		return 0
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	switch uint32(kind) {
	case messageData:
		binary.LittleEndian.PutUint32(w.short[:], uint32(parameter))
		w.inlet.takeMessages(source(from), rt.Now(), w.short[:midi.Size(w.short[0])])
	case messageLongData:
		h := ffi.At[header](parameter)
		w.inlet.takeSysEx(source(from), rt.Now(), unsafe.Slice(ffi.At[byte](h.data), h.recorded))
		h.returned.Store(1)
	}
	return 0
}

// watch gives SysEx buffers back, which a callback must not do itself.
func (w *inputs) watch() {
	ticker := time.NewTicker(requeueEvery)
	defer ticker.Stop()
	for tick := 1; ; tick++ {
		select {
		case <-w.stop:
			return
		case <-ticker.C:
		}
		for _, k := range w.open[:w.count] {
			if k != nil {
				k.requeue()
			}
		}
		if tick%requeuesToScan == 0 {
			w.scan()
		}
	}
}

// scan opens all inputs anew when their number changes, because that renumbers
// them. One that another program holds is tried again each time.
func (w *inputs) scan() {
	if count := min(int(uint32(ffi.Call0(countDevices.Addr()))), maxDevices); count != w.count {
		w.closeAll()
		w.count = count
	}
	for id, k := range w.open[:w.count] {
		if k != nil {
			continue
		}
		switch w.open[id] = openKeyboard(id); {
		case w.open[id] != nil:
			slog.Info(fmt.Sprintf("Listening to the MIDI input %q.", nameOf(id)))
		case !w.refused[id]:
			w.refused[id] = true
			slog.Warn(fmt.Sprintf("Waiting for the MIDI input %q: another program may be using it.", nameOf(id)))
		}
	}
}

func (w *inputs) closeAll() {
	for id, k := range w.open {
		if k != nil {
			k.close()
		}
		w.open[id], w.refused[id] = nil, false
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.inlet.forget(everySource, rt.Now())
}

// Write drops the messages: there is no MIDI output on Windows. [audio thread]
func (*inputs) Write(*driver.Cycle) {}

func (w *inputs) Close() error {
	close(w.stop)
	w.watcher.Wait()
	w.closeAll()
	listening.Store(nil)
	mem.Free(w.inlet)
	return nil
}
