package osc

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

const bundleMark = "#bundle\x00"

var errTooDeep = fmt.Errorf("bundles nest more than %d deep", MaxDepth)

// Encode returns a packet's bytes.
func Encode(packet Packet) ([]byte, error) {
	return appendPacket(make([]byte, 0, 64), packet, 0)
}

func appendPacket(data []byte, packet Packet, depth int) ([]byte, error) {
	switch packet := packet.(type) {
	case Message:
		return appendMessage(data, packet)
	case Bundle:
		return appendBundle(data, packet, depth+1)
	}
	return nil, fmt.Errorf("%T is neither a Message nor a Bundle", packet)
}

func appendBundle(data []byte, bundle Bundle, depth int) (_ []byte, err error) {
	if depth > MaxDepth {
		return nil, errTooDeep
	}
	data = binary.BigEndian.AppendUint64(append(data, bundleMark...), uint64(bundle.Time))
	for _, packet := range bundle.Packets {
		start := len(data) + 4
		if data, err = appendPacket(append(data, 0, 0, 0, 0), packet, depth); err != nil {
			return nil, err
		}
		binary.BigEndian.PutUint32(data[start-4:], uint32(len(data)-start))
	}
	return data, nil
}

func appendMessage(data []byte, message Message) (_ []byte, err error) {
	if !strings.HasPrefix(message.Path, "/") {
		return nil, fmt.Errorf("the path %q does not start with a slash", message.Path)
	}
	if slices.Contains(message.Args, nil) {
		return nil, errors.New("an argument is nil; OSC's own nil is Nil{}")
	}
	if data, err = appendString(data, message.Path); err != nil {
		return nil, err
	}
	data = pad(append(append(append(data, ','), message.Types()...), 0))
	for _, arg := range message.Args {
		if data, err = appendArgument(data, arg); err != nil {
			return nil, err
		}
	}
	return data, nil
}

func appendArgument(data []byte, arg Argument) ([]byte, error) {
	order := binary.BigEndian
	switch arg := arg.(type) {
	case Int32:
		return order.AppendUint32(data, uint32(arg)), nil
	case Int64:
		return order.AppendUint64(data, uint64(arg)), nil
	case Float32:
		return order.AppendUint32(data, math.Float32bits(float32(arg))), nil
	case Float64:
		return order.AppendUint64(data, math.Float64bits(float64(arg))), nil
	case String:
		return appendString(data, string(arg))
	case Symbol:
		return appendString(data, string(arg))
	case Blob:
		return pad(append(order.AppendUint32(data, uint32(len(arg))), arg...)), nil
	case Char:
		return order.AppendUint32(data, uint32(arg)), nil
	case MIDI:
		return append(data, arg[:]...), nil
	case Time:
		return order.AppendUint64(data, uint64(arg)), nil
	case Bool, Nil, Infinitum:
		return data, nil
	}
	return nil, fmt.Errorf("%T is not an OSC type", arg)
}

func appendString(data []byte, text string) ([]byte, error) {
	if strings.IndexByte(text, 0) >= 0 {
		return nil, errors.New("an OSC string cannot hold a NUL byte")
	}
	return pad(append(append(data, text...), 0)), nil
}

func pad(data []byte) []byte { return append(data, make([]byte, -len(data)&3)...) }
