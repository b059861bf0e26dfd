package osc

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// ErrMalformed is wrapped by every error about bytes that are not an OSC packet.
var ErrMalformed = errors.New("malformed OSC packet")

// Decode reads one whole packet. The result shares no memory with data.
func Decode(data []byte) (Packet, error) {
	packet, err := decodePacket(data, 0)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	return packet, nil
}

func decodePacket(data []byte, depth int) (Packet, error) {
	switch {
	case len(data) == 0:
		return nil, errors.New("it is empty")
	case len(data)%4 != 0:
		return nil, fmt.Errorf("its size, %d, is not a multiple of 4", len(data))
	case data[0] == '/':
		return decodeMessage(&reader{rest: data})
	case bytes.HasPrefix(data, []byte(bundleMark)):
		return decodeBundle(&reader{rest: data[len(bundleMark):]}, depth+1)
	}
	return nil, errors.New("it starts with neither a slash nor #bundle")
}

func decodeBundle(r *reader, depth int) (Packet, error) {
	if depth > MaxDepth {
		return nil, errTooDeep
	}
	bundle := Bundle{Time: Time(r.uint64())}
	for len(r.rest) > 0 {
		element := r.sized()
		if r.err != nil {
			break
		}
		packet, err := decodePacket(element, depth)
		if err != nil {
			return nil, err
		}
		bundle.Packets = append(bundle.Packets, packet)
	}
	return bundle, r.err
}

func decodeMessage(r *reader) (Packet, error) {
	message := Message{Path: string(r.text())}
	// OSC 1.0 asks receivers to bear with old senders, which leave out the type tags.
	if len(r.rest) == 0 {
		return message, r.err
	}
	tags, found := bytes.CutPrefix(r.text(), []byte(","))
	if !found {
		r.fail(errors.New("its type tags do not start with a comma"))
	}
	for i := 0; i < len(tags) && r.err == nil; i++ {
		message.Args = append(message.Args, r.argument(tags[i]))
	}
	if len(r.rest) > 0 {
		r.fail(fmt.Errorf("%d bytes follow its last argument", len(r.rest)))
	}
	return message, r.err
}

// reader keeps its first error, and yields zeros from then on.
type reader struct {
	rest []byte
	err  error
}

func (r *reader) fail(err error) {
	if r.err == nil {
		r.rest, r.err = nil, err
	}
}

// take returns size bytes and skips their padding.
func (r *reader) take(size uint64) []byte {
	padded := (size + 3) &^ 3
	if padded > uint64(len(r.rest)) {
		r.fail(errors.New("it ends too soon"))
		return make([]byte, 8)
	}
	taken := r.rest[:size]
	r.rest = r.rest[padded:]
	return taken
}

func (r *reader) uint32() uint32 { return binary.BigEndian.Uint32(r.take(4)) }
func (r *reader) uint64() uint64 { return binary.BigEndian.Uint64(r.take(8)) }
func (r *reader) sized() []byte  { return r.take(uint64(r.uint32())) }

func (r *reader) text() []byte {
	end := bytes.IndexByte(r.rest, 0)
	if end < 0 {
		r.fail(errors.New("a string has no end"))
		return nil
	}
	return r.take(uint64(end) + 1)[:end]
}

func (r *reader) argument(tag byte) Argument {
	switch tag {
	case 'i':
		return Int32(r.uint32())
	case 'h':
		return Int64(r.uint64())
	case 'f':
		return Float32(math.Float32frombits(r.uint32()))
	case 'd':
		return Float64(math.Float64frombits(r.uint64()))
	case 's':
		return String(r.text())
	case 'S':
		return Symbol(r.text())
	case 'b':
		return Blob(bytes.Clone(r.sized()))
	case 'c':
		return Char(r.uint32())
	case 'm':
		return MIDI(r.take(4))
	case 't':
		return Time(r.uint64())
	case 'T', 'F':
		return Bool(tag == 'T')
	case 'N':
		return Nil{}
	case 'I':
		return Infinitum{}
	}
	r.fail(fmt.Errorf("the type tag %q is unknown", tag))
	return nil
}
