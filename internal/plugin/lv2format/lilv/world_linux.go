package lilv

import (
	"strconv"
	"unsafe"

	"dssihost/internal/sys/abi"
	"dssihost/internal/sys/ffi"
)

// World is the statements of some bundles. One goroutine at a time may use it.
type World struct {
	handle uintptr
	uris   map[string]Node
	owned  []Node
	states []State
}

// Node is a URI, a literal or a blank node, valid until its World is closed. 0 is none.
type Node uintptr

// NewWorld returns an empty world.
func NewWorld() (*World, error) {
	if err := Available(); err != nil {
		return nil, err
	}
	return &World{handle: ffi.Call0(c.worldNew), uris: map[string]Node{}}, nil
}

// Close frees the world and all that came from it.
func (w *World) Close() {
	for _, state := range w.states {
		ffi.Call1(c.stateFree, uintptr(state))
	}
	for _, node := range w.owned {
		ffi.Call1(c.nodeFree, uintptr(node))
	}
	ffi.Call1(c.worldFree, w.handle)
}

func (w *World) own(node uintptr) Node {
	if node != 0 {
		w.owned = append(w.owned, Node(node))
	}
	return Node(node)
}

// URI returns its node.
func (w *World) URI(uri string) Node {
	node, known := w.uris[uri]
	if !known {
		node = w.own(ffi.Call2(c.newURI, w.handle, uintptr(unsafe.Pointer(ffi.CString(uri)))))
		w.uris[uri] = node
	}
	return node
}

// LoadBundle reads the manifest of the bundle at an absolute path.
func (w *World) LoadBundle(path string) {
	bundle := w.own(ffi.Call3(c.newFileURI, w.handle, 0, uintptr(unsafe.Pointer(ffi.CString(path+"/")))))
	ffi.Call2(c.worldLoadBundle, w.handle, uintptr(bundle))
}

// LoadResource reads the files that a manifest names for a preset or the like.
func (w *World) LoadResource(resource Node) {
	ffi.Call2(c.worldLoadResource, w.handle, uintptr(resource))
}

// Objects returns what a subject has for a predicate.
func (w *World) Objects(subject Node, predicate string) []Node {
	if subject == 0 {
		return nil
	}
	return w.find(subject, predicate, 0)
}

// Object is the first of Objects.
func (w *World) Object(subject Node, predicate string) Node {
	if objects := w.Objects(subject, predicate); len(objects) > 0 {
		return objects[0]
	}
	return 0
}

// Subjects returns all that have an object for a predicate.
func (w *World) Subjects(predicate, object string) []Node { return w.find(0, predicate, w.URI(object)) }

func (w *World) find(subject Node, predicate string, object Node) (found []Node) {
	nodes := ffi.Call4(c.worldFindNodes, w.handle, uintptr(subject), uintptr(w.URI(predicate)), uintptr(object))
	if nodes == 0 {
		return nil
	}
	defer ffi.Call1(c.nodesFree, nodes)
	for at := ffi.Call1(c.nodesBegin, nodes); !isTrue(ffi.Call2(c.nodesIsEnd, nodes, at)); at = ffi.Call2(c.nodesNext, nodes, at) {
		found = append(found, w.own(ffi.Call1(c.nodeDuplicate, ffi.Call2(c.nodesGet, nodes, at))))
	}
	return found
}

// Texts is Objects as text.
func (w *World) Texts(subject Node, predicate string) (texts []string) {
	for _, object := range w.Objects(subject, predicate) {
		texts = append(texts, object.Text())
	}
	return texts
}

// Describes reports whether any statement has that subject.
func (w *World) Describes(subject Node) bool {
	return subject != 0 && isTrue(ffi.Call4(c.worldAsk, w.handle, uintptr(subject), 0, 0))
}

// Text is a literal's text or a URI, in UTF-8.
func (n Node) Text() string {
	if n == 0 {
		return ""
	}
	return abi.Text(ffi.Bytes(ffi.Call1(c.nodeAsString, uintptr(n))))
}

// IsURI is false for a literal and a blank node.
func (n Node) IsURI() bool { return n != 0 && isTrue(ffi.Call1(c.nodeIsURI, uintptr(n))) }

// Number reads a literal, where true is 1.
func (n Node) Number() (value float32, isNumber bool) {
	switch text := n.Text(); text {
	case "true":
		return 1, true
	case "false":
		return 0, true
	default:
		wide, err := strconv.ParseFloat(text, 64) // by way of a double, as other hosts read it
		value = float32(wide)
		return value, err == nil && value-value == 0
	}
}

// Path is that of a file's URI, or else empty.
func (n Node) Path() string {
	if n == 0 {
		return ""
	}
	path := ffi.Call2(c.nodeGetPath, uintptr(n), 0)
	defer ffi.Call1(c.free, path)
	return ffi.String(path)
}
