package atom

import (
	"encoding/binary"
	"math"

	"dssihost/internal/plugin/lv2format/urid"
)

// NS starts the URIs of the types.
const NS = "http://lv2plug.in/ns/ext/atom#"

// Types holds their IDs.
type Types struct {
	Int, Long, Float, Double, Bool         uint32
	String, Path, URI, URID, Literal       uint32
	Chunk, Vector, Tuple, Object, Sequence uint32
}

// NewTypes maps them.
func NewTypes(uris *urid.Table) Types {
	id := func(name string) uint32 { return uris.ID(NS + name) }
	return Types{
		Int: id("Int"), Long: id("Long"), Float: id("Float"), Double: id("Double"), Bool: id("Bool"),
		String: id("String"), Path: id("Path"), URI: id("URI"), URID: id("URID"), Literal: id("Literal"),
		Chunk: id("Chunk"), Vector: id("Vector"), Tuple: id("Tuple"), Object: id("Object"), Sequence: id("Sequence"),
	}
}

// Value is an atom.
type Value struct {
	Type uint32
	Body []byte
}

// HeaderSize is that of an atom's size and type. An object, a vector, a sequence, a
// literal, a property and an event each start with as many bytes of their own.
const HeaderSize = 8

var order = binary.NativeEndian

func padded(size int) int { return (size + 7) &^ 7 }

// Pair reads such a start as two numbers.
func Pair(body []byte) (first, second uint32) { return order.Uint32(body), order.Uint32(body[4:]) }

// AppendPair writes one.
func AppendPair(to []byte, first, second uint32) []byte {
	return order.AppendUint32(order.AppendUint32(to, first), second)
}

// Append adds a whole atom to what is padded so far.
func Append(to []byte, value Value) []byte {
	var zeros [8]byte
	to = append(AppendPair(to, uint32(len(value.Body)), value.Type), value.Body...)
	return append(to, zeros[:padded(len(value.Body))-len(value.Body)]...)
}

// Cut takes the first atom off a list of them, if it is whole.
func Cut(list []byte) (first Value, rest []byte, ok bool) {
	if len(list) < HeaderSize {
		return Value{}, nil, false
	}
	size, kind := Pair(list)
	list = list[HeaderSize:]
	if int(size) > len(list) {
		return Value{}, nil, false
	}
	return Value{Type: kind, Body: list[:size]}, list[min(padded(int(size)), len(list)):], true
}

// CutItem is Cut for an object's properties and a sequence's events. head holds the key, or the time.
func CutItem(list []byte) (head []byte, value Value, rest []byte, ok bool) {
	if len(list) < HeaderSize {
		return nil, Value{}, nil, false
	}
	value, rest, ok = Cut(list[HeaderSize:])
	return list[:HeaderSize], value, rest, ok
}

// Object is the body of one, while it is written.
type Object []byte

// BeginObject starts one at the start of room.
func BeginObject(room []byte, class uint32) Object { return AppendPair(room[:0], 0, class) }

// With adds a property.
func (o Object) With(key uint32, value Value) Object { return Append(AppendPair(o, key, 0), value) }

// With32 adds one of four bytes.
func (o Object) With32(key, kind, bits uint32) Object {
	return AppendPair(AppendPair(AppendPair(o, key, 0), 4, kind), bits, 0)
}

// With64 adds one of eight.
func (o Object) With64(key, kind uint32, bits uint64) Object {
	return order.AppendUint64(AppendPair(AppendPair(o, key, 0), 8, kind), bits)
}

// Number reads any of the types that are numbers.
func (t *Types) Number(value Value) (number float64, isNumber bool) {
	switch kind, size := value.Type, len(value.Body); {
	case size == 4 && (kind == t.Int || kind == t.Bool):
		return float64(int32(order.Uint32(value.Body))), true
	case size == 4 && kind == t.Float:
		return float64(math.Float32frombits(order.Uint32(value.Body))), true
	case size == 8 && kind == t.Long:
		return float64(int64(order.Uint64(value.Body))), true
	case size == 8 && kind == t.Double:
		return math.Float64frombits(order.Uint64(value.Body)), true
	}
	return 0, false
}
