package lv2format

// What all instances of a process share: its URIs, and the functions that plugins call.

import (
	"fmt"
	"sync"
	"unsafe"

	"dssihost/internal/plugin/lv2format/atom"
	"dssihost/internal/plugin/lv2format/urid"
	"dssihost/internal/sys/ffi"
)

// function is a feature that is a handle and one C function.
type function struct{ handle, call uintptr }

// These are set by startHosting, and never change.
var (
	uris  *urid.Table
	types atom.Types
	ids   struct {
		midiEvent, logTrace                                            uint32
		patchSet, patchProperty, patchValue                            uint32
		position, frame, speed, bar, barBeat, beat, unit, meter, tempo uint32
	}
	callbacks struct{ vprintf, schedule, respond, store, retrieve, abstractPath, absolutePath, makePath uintptr }
	libc      struct{ malloc, mkdir, vsnprintf uintptr }

	mapURI, unmapURI, freePath function
)

var startHosting = sync.OnceValue(func() (err error) {
	if uris, err = urid.New(); err != nil {
		return fmt.Errorf("there is no memory for LV2 plugins: %w", err)
	}
	types = atom.NewTypes(uris)
	for uri, id := range map[string]*uint32{
		nsMIDI + "MidiEvent": &ids.midiEvent, nsLog + "Trace": &ids.logTrace,
		nsPatch + "Set": &ids.patchSet, nsPatch + "property": &ids.patchProperty, nsPatch + "value": &ids.patchValue,
		nsTime + "Position": &ids.position, nsTime + "frame": &ids.frame, nsTime + "speed": &ids.speed,
		nsTime + "bar": &ids.bar, nsTime + "barBeat": &ids.barBeat, nsTime + "beat": &ids.beat,
		nsTime + "beatUnit": &ids.unit, nsTime + "beatsPerBar": &ids.meter, nsTime + "beatsPerMinute": &ids.tempo,
	} {
		*id = uris.ID(uri)
	}
	libc.malloc, libc.mkdir, libc.vsnprintf = ffi.LibC("malloc"), ffi.LibC("mkdir"), ffi.LibC("vsnprintf")
	c := &callbacks
	c.vprintf, c.schedule, c.respond = ffi.NewCallback(logLine), ffi.NewCallback(scheduleWork), ffi.NewCallback(respond)
	c.store, c.retrieve = ffi.NewWideCallback(storeProperty), ffi.NewWideCallback(retrieveProperty)
	c.abstractPath, c.absolutePath, c.makePath = ffi.NewCallback(abstractPath), ffi.NewCallback(absolutePath), ffi.NewCallback(makePath)
	mapURI.call = ffi.NewCallback(func(_, uri, _, _ uintptr) uintptr { return uintptr(uris.Map(ffi.Bytes(uri))) })
	unmapURI.call = ffi.NewCallback(func(_, id, _, _ uintptr) uintptr { return startOf(uris.Unmap(uint32(id))) })
	freePath.call = ffi.NewCallback(func(_, path, _, _ uintptr) uintptr {
		ffi.Free(path)
		return 0
	})
	go writeLogForever()
	return nil
})

// addressOf is for what is on the heap, which does not move, and is kept by someone else.
func addressOf[T any](value *T) uintptr { return uintptr(unsafe.Pointer(value)) }

func startOf(memory []byte) uintptr { return addressOf(unsafe.SliceData(memory)) }

func viewOf(address, size uintptr) []byte {
	if address == 0 {
		return nil
	}
	return unsafe.Slice(ffi.At[byte](address), size)
}

func uridMap() uintptr { return addressOf(&mapURI) }

// cURI returns a C string that stays for good.
func cURI(uri string) uintptr { return startOf(uris.Unmap(uris.ID(uri))) }
