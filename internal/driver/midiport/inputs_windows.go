package midiport

import (
	"encoding/binary"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"

	"dssihost/internal/driver"
	"dssihost/internal/driver/portname"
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

// inputs listens to the chosen MIDI inputs of the machine. Many drivers let one
// program at a time have an input, so the rest are left closed.
type inputs struct {
	input
	mutex sync.Mutex // each device may call from a thread of its own
	inlet *inlet
	short [4]byte

	devicesLock sync.Mutex
	patterns    []string
	hasChoice   bool
	devices     [maxDevices]device
	count       int
	described   capabilities // here, so that a scan makes no garbage

	stop    chan struct{} // closed by Close
	watcher sync.WaitGroup
}

// device is one of WinMM's inputs.
type device struct {
	capabilities
	keyboard *keyboard // nil unless it is open
	// judged says that chosen is up to date, and told that the log has said why it is not open.
	judged, chosen, told bool
}

func (d *device) title() string { return windows.UTF16ToString(d.name[:]) }

// listening is who the one callback delivers to.
var listening atomic.Pointer[inputs]

var callback = sync.OnceValue(func() uintptr { return syscall.NewCallback(onMessage) })

// Open returns a driver.InputChooser, which opens nothing until it is told what.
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
	case messageError:
		w.arrived.dropped.Add(1)
	case messageLongError: // a SysEx that was broken off
		w.arrived.dropped.Add(1)
		if begun := w.inlet.dumpOf(source(from)); begun != nil {
			begun.from = 0
		}
		ffi.At[header](parameter).returned.Store(1)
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
		w.devicesLock.Lock()
		for id := range w.count {
			if k := w.devices[id].keyboard; k != nil {
				k.requeue()
			}
		}
		if w.hasChoice && tick%requeuesToScan == 0 {
			w.scan()
		}
		w.devicesLock.Unlock()
	}
}

func (w *inputs) Choose(patterns []string) {
	w.devicesLock.Lock()
	defer w.devicesLock.Unlock()
	w.patterns, w.hasChoice = patterns, true
	for id := range w.count {
		w.devices[id].judged = false
	}
	w.scan()
}

// scan starts anew when the list has changed, because that renumbers the inputs.
// One that another program holds is tried again each time.
func (w *inputs) scan() {
	count := min(int(uint32(ffi.Call0(countDevices.Addr()))), maxDevices)
	changed := count != w.count
	for id := 0; id < count && !changed; id++ {
		w.described.read(id)
		changed = w.described.name != w.devices[id].name
	}
	if changed {
		w.closeAll()
		w.count = count
		for id := range count {
			w.devices[id].read(id)
		}
	}
	for id := range count {
		w.openIfChosen(id)
	}
}

func (w *inputs) openIfChosen(id int) {
	d := &w.devices[id]
	if !d.judged {
		// Elsewhere a port is named "device:port", so a pattern with a colon must do here too.
		name := d.title()
		chosen := slices.ContainsFunc(w.patterns, func(pattern string) bool {
			return portname.Match(pattern, name) || portname.Match(pattern, name+":"+name)
		})
		d.judged, d.chosen, d.told = true, chosen, d.told && chosen == d.chosen
	}
	if !d.chosen {
		w.close(id)
	} else if d.keyboard == nil {
		d.keyboard = openKeyboard(id)
		if d.keyboard != nil {
			slog.Info(fmt.Sprintf("Listening to the MIDI input %q.", d.title()))
		}
	}
	if d.keyboard != nil || d.told {
		return
	}
	d.told = true
	if d.chosen {
		slog.Warn(fmt.Sprintf("Waiting for the MIDI input %q: another program may be using it.", d.title()))
	} else {
		slog.Info(fmt.Sprintf("Leaving the MIDI input %q to other programs: no connect rule joins it to %s.", d.title(), InName))
	}
}

// close lets go of the notes that an input holds.
func (w *inputs) close(id int) {
	d := &w.devices[id]
	if d.keyboard == nil {
		return
	}
	d.keyboard.close()
	d.keyboard = nil
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.inlet.forget(sourceOf(id), rt.Now())
}

func (w *inputs) closeAll() {
	for id := range w.count {
		w.close(id)
		w.devices[id] = device{}
	}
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
