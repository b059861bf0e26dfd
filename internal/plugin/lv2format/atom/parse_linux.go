package atom

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"dssihost/internal/plugin/lv2format/urid"
)

// Text returns a value of a type that is text.
func Text(kind uint32, text string) Value { return Value{Type: kind, Body: append([]byte(text), 0)} }

var switches = map[string]uint32{"true": 1, "on": 1, "yes": 1, "1": 1, "false": 0, "off": 0, "no": 0, "0": 0}

// Parse reads a user's text as a value of a type. Its error says what the type takes.
func (t *Types) Parse(kind uint32, text string, uris *urid.Table) (Value, error) {
	value, word := Value{Type: kind}, strings.TrimSpace(text)
	switch kind {
	case t.String, t.Path, t.URI:
		return Text(kind, text), nil
	case t.URID:
		value.Body = order.AppendUint32(nil, uris.ID(word))
	case t.Bool:
		on, known := switches[strings.ToLower(word)]
		if !known {
			return value, errors.New("it takes true or false")
		}
		value.Body = order.AppendUint32(nil, on)
	case t.Int, t.Long:
		number, err := strconv.ParseInt(word, 10, 64)
		if err != nil || kind == t.Int && number != int64(int32(number)) {
			return value, errors.New("it takes a whole number")
		}
		value.Body = appendEither(kind == t.Long, uint32(number), uint64(number))
	case t.Float, t.Double:
		number, err := strconv.ParseFloat(word, 64)
		if err != nil || !(math.Abs(number) <= math.MaxFloat32) {
			return value, errors.New("it takes a number")
		}
		value.Body = appendEither(kind == t.Double, math.Float32bits(float32(number)), math.Float64bits(number))
	default:
		return value, errors.New("it holds the plugin's own data, which only `state` or a preset can set")
	}
	return value, nil
}

func appendEither(isWide bool, narrow uint32, wide uint64) []byte {
	if isWide {
		return order.AppendUint64(nil, wide)
	}
	return order.AppendUint32(nil, narrow)
}

// Guess returns the type that text is likely meant as, if it names no file.
func (t *Types) Guess(text string) uint32 {
	if text == "true" || text == "false" {
		return t.Bool
	}
	for _, kind := range []uint32{t.Int, t.Float} {
		if _, err := t.Parse(kind, text, nil); err == nil {
			return kind
		}
	}
	return t.String
}
