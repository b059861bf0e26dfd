package lilv

import (
	"sync"
	"unsafe"

	"dssihost/internal/plugin/lv2format/atom"
	"dssihost/internal/sys/ffi"
)

// State is a saved sound, valid until its World is closed. 0 is none.
type State uintptr

func (w *World) ownState(state uintptr) State {
	if state != 0 {
		w.states = append(w.states, State(state))
	}
	return State(state)
}

// StateOf returns what the world holds for a preset, or as a plugin's default. uridMap is an LV2_URID_Map.
func (w *World) StateOf(subject Node, uridMap uintptr) State {
	return w.ownState(ffi.Call3(c.stateNewFromWorld, w.handle, uridMap, uintptr(subject)))
}

// StateInFile reads a file that exists.
func (w *World) StateInFile(path string, uridMap uintptr) State {
	return w.ownState(ffi.Call4(c.stateNewFromFile, w.handle, uridMap, 0, uintptr(unsafe.Pointer(ffi.CString(path)))))
}

// StateInText reads Turtle, which must describe a preset.
func (w *World) StateInText(text string, uridMap uintptr) State {
	return w.ownState(ffi.Call3(c.stateNewFromString, w.handle, uridMap, uintptr(unsafe.Pointer(ffi.CString(text)))))
}

// PluginURI names the plugin that it is for, or is empty.
func (s State) PluginURI() string { return Node(ffi.Call1(c.stateGetPluginURI, uintptr(s))).Text() }

// Lookup returns the value of a state's key, if it has one. Its body is valid until the World is closed.
type Lookup func(key uint32) (atom.Value, bool)

// reader stands in for a plugin, since lilv shows a state to no one else. It begins as a LilvInstance does.
type reader struct {
	descriptor *descriptor
	self       *reader
	_          uintptr

	ports      func(symbol string, value atom.Value)
	properties func(Lookup)
	size       uintptr
	kind       uint32
	flags      uint32
}

// descriptor is an LV2_Descriptor.
type descriptor struct {
	_             [7]uintptr
	extensionData uintptr
}

var (
	stateInterface   struct{ _, restore uintptr }
	readerDescriptor = sync.OnceValue(func() *descriptor {
		stateInterface.restore = ffi.NewCallback(readProperties)
		return &descriptor{extensionData: ffi.NewCallback(func(_, _, _, _ uintptr) uintptr { return uintptr(unsafe.Pointer(&stateInterface)) })}
	})
	readPort = sync.OnceValue(func() uintptr {
		return ffi.NewWideCallback(func(symbol, self, body, size, kind, _ uintptr) uintptr {
			ffi.At[reader](self).ports(ffi.String(symbol), atom.Value{Type: uint32(kind), Body: unsafe.Slice(ffi.At[byte](body), uint32(size))})
			return 0
		})
	})
)

func readProperties(self, retrieve, handle, _ uintptr) uintptr {
	r := ffi.At[reader](self)
	r.properties(func(key uint32) (atom.Value, bool) {
		body := ffi.Call5(retrieve, handle, uintptr(key), uintptr(unsafe.Pointer(&r.size)), uintptr(unsafe.Pointer(&r.kind)), uintptr(unsafe.Pointer(&r.flags)))
		if body == 0 {
			return atom.Value{}, false
		}
		return atom.Value{Type: r.kind, Body: unsafe.Slice(ffi.At[byte](body), r.size)}, true
	})
	return 0
}

// Read calls properties once, and ports for each port's value.
func (s State) Read(properties func(Lookup), ports func(symbol string, value atom.Value)) {
	r := &reader{descriptor: readerDescriptor(), ports: ports, properties: properties}
	r.self = r
	ffi.Call6(c.stateRestore, uintptr(s), uintptr(unsafe.Pointer(r)), readPort(), uintptr(unsafe.Pointer(r)), 0, 0)
}
