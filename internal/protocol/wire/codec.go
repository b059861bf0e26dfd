// Package wire is how the supervisor and an engine talk: messages on a pair of
// pipes, and a Box of shared memory that survives a crash.
//
// Both ends are the same binary, so a value travels as its own bytes, and
// reading one makes no garbage. Only types without pointers may be sent.
package wire

import "unsafe"

const alignment = 8

// Writer builds messages in a buffer that it reuses.
type Writer struct {
	Bytes []byte
	start int
}

// Begin starts a message after those already in the buffer.
func (w *Writer) Begin(kind Kind, call uint32) {
	w.start = len(w.Bytes)
	Put(w, Header{Kind: kind, Call: call})
}

// End finishes the message.
func (w *Writer) End() {
	(*Header)(unsafe.Pointer(&w.Bytes[w.start])).Size = uint32(len(w.Bytes) - w.start - HeaderSize)
}

// Reset empties the buffer.
func (w *Writer) Reset() { w.Bytes = w.Bytes[:0] }

func (w *Writer) raw(data unsafe.Pointer, size int) {
	var padding [alignment]byte
	w.Bytes = append(w.Bytes, unsafe.Slice((*byte)(data), size)...)
	w.Bytes = append(w.Bytes, padding[:-size&(alignment-1)]...)
}

// Put adds a value.
func Put[T any](w *Writer, value T) { w.raw(unsafe.Pointer(&value), int(unsafe.Sizeof(value))) }

// Emit adds a whole report of one value.
func Emit[T any](w *Writer, kind Kind, body T) {
	w.Begin(kind, 0)
	Put(w, body)
	w.End()
}

// PutList adds a list.
func PutList[T any](w *Writer, values []T) {
	Put(w, int64(len(values)))
	w.raw(unsafe.Pointer(unsafe.SliceData(values)), SizeOf(values))
}

// SizeOf is the bytes of a list's values.
func SizeOf[T any](values []T) int { return len(values) * int(unsafe.Sizeof(*new(T))) }

// PutText adds text, which can be read as a C string too.
func PutText[S string | []byte](w *Writer, text S) {
	var padding [alignment]byte
	Put(w, int64(len(text)+1))
	w.Bytes = append(w.Bytes, text...)
	w.Bytes = append(w.Bytes, padding[:alignment-len(text)%alignment]...)
}

// Reader takes a message's body apart in the order in which it was built.
// What it returns points into that body.
type Reader struct{ Bytes []byte }

// More reports whether anything is left.
func (r *Reader) More() bool { return len(r.Bytes) > 0 }

func (r *Reader) raw(size int) unsafe.Pointer {
	data := unsafe.SliceData(r.Bytes[:size])
	r.Bytes = r.Bytes[(size+alignment-1)&^(alignment-1):]
	return unsafe.Pointer(data)
}

// Get reads what Put added.
func Get[T any](r *Reader) T { return *(*T)(r.raw(int(unsafe.Sizeof(*new(T))))) }

// GetList reads what PutList added.
func GetList[T any](r *Reader) []T {
	count := int(Get[int64](r))
	if count == 0 {
		return nil
	}
	return unsafe.Slice((*T)(r.raw(count*int(unsafe.Sizeof(*new(T))))), count)
}

// GetText reads what PutText added. A NUL follows it in memory.
func GetText(r *Reader) []byte {
	text := GetList[byte](r)
	return text[:len(text)-1]
}

// AsBytes views a value as its bytes, to read into.
func AsBytes[T any](value *T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(value)), unsafe.Sizeof(*value))
}
