package oscapi

import (
	"errors"
	"fmt"
	"math"

	"dssihost/internal/control"
	"dssihost/internal/media/midi"
	"dssihost/osc"
)

// errShape stands for arguments of the wrong number or type. The caller knows the right ones.
var errShape = errors.New("wrong arguments")

// arguments reads a message's arguments in order. It keeps its first error, and yields zeros from then on.
type arguments struct {
	rest []osc.Argument
	err  error
}

func (a *arguments) fail(err error) {
	if a.err == nil {
		a.rest, a.err = nil, err
	}
}

// end returns the first error, or one for arguments left over.
func (a *arguments) end() error {
	if len(a.rest) > 0 {
		a.fail(errShape)
	}
	return a.err
}

// peek returns nil at the end.
func (a *arguments) peek() osc.Argument {
	if len(a.rest) == 0 {
		return nil
	}
	return a.rest[0]
}

func (a *arguments) next() osc.Argument {
	arg := a.peek()
	if arg != nil {
		a.rest = a.rest[1:]
	}
	return arg
}

func (a *arguments) textIsNext() bool {
	switch a.peek().(type) {
	case osc.String, osc.Symbol:
		return true
	}
	return false
}

func (a *arguments) text() string {
	switch arg := a.next().(type) {
	case osc.String:
		return string(arg)
	case osc.Symbol:
		return string(arg)
	}
	a.fail(errShape)
	return ""
}

func (a *arguments) optionalText() string {
	if a.textIsNext() {
		return a.text()
	}
	return ""
}

func (a *arguments) anyNumber() float64 {
	switch arg := a.next().(type) {
	case osc.Int32:
		return float64(arg)
	case osc.Int64:
		return float64(arg)
	case osc.Float32:
		return control.Widen(float32(arg))
	case osc.Float64:
		return float64(arg)
	case osc.Bool:
		if arg {
			return 1
		}
	default:
		a.fail(errShape)
	}
	return 0
}

func (a *arguments) finite(value float64) float64 {
	if math.IsNaN(value) || math.IsInf(float64(float32(value)), 0) {
		a.fail(fmt.Errorf("%v is no finite 32-bit number", value))
		return 0
	}
	return value
}

func (a *arguments) number() float64 { return a.finite(a.anyNumber()) }

// decibels also takes minus infinity, as silence.
func (a *arguments) decibels() float64 {
	value := a.anyNumber()
	if math.IsInf(value, -1) {
		return control.SilentGain
	}
	return a.finite(value)
}

// whole reads a whole number from 0 to limit.
func (a *arguments) whole(limit int) int {
	value := a.anyNumber()
	if value != math.Trunc(value) || value < 0 || value > float64(limit) {
		a.fail(fmt.Errorf("%v is no whole number from 0 to %d", value, limit))
		return 0
	}
	return int(value)
}

func (a *arguments) index() int { return a.whole(math.MaxInt32) }

// pressed reads the number that a button may send: 1 going down, and 0 coming up.
func (a *arguments) pressed() bool { return a.peek() == nil || a.number() != 0 }

// midi reads one MIDI message: an m, a blob, or a number for each byte.
func (a *arguments) midi() (message []byte) {
	switch arg := a.peek().(type) {
	case osc.MIDI:
		a.next()
		message = arg[1 : 1+max(1, midi.Size(arg[1]))]
	case osc.Blob:
		a.next()
		message = arg
	case nil:
		a.fail(errShape)
	default:
		for a.peek() != nil {
			message = append(message, byte(a.whole(math.MaxUint8)))
		}
	}
	if !midi.Valid(message) || message[0] == midi.SysEx && message[len(message)-1] != midi.SysExEnd {
		a.fail(fmt.Errorf("[% x] is not one whole MIDI message", message[:min(len(message), 8)]))
	}
	return message
}
