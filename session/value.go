package session

import (
	"math"
	"slices"
	"strconv"
)

type valueKind uint8

const (
	literalValue valueKind = iota // a number or a switch, written as it is
	textValue                     // quoted where it needs to be
	rowValue                      // a short list, always replaced whole
	listValue                     // tracks, plugins and the like, known by their keys
	recordValue                   // keys of the format
	namedValue                    // keys that are names, in any order and letter case
	orderedValue                  // keys whose order and every byte matter
)

// value is a part of a session in the one form that it is written and compared in.
type value struct {
	kind  valueKind
	text  string
	parts []part
}

// part is an entry of a mapping or an item of a list.
type part struct {
	key string
	value
	// implied marks a default, which need not be written.
	implied bool
}

func (v value) isMapping() bool { return v.kind >= recordValue }

// canonical gives the form in which v's keys are compared.
func (v value) canonical(key string) string {
	switch v.kind {
	case recordValue:
		return fieldName(key)
	case namedValue:
		return fold(key)
	}
	return key
}

// positions maps canonical keys to their places in v.parts.
func (v value) positions() map[string]int {
	positions := make(map[string]int, len(v.parts))
	for i, p := range v.parts {
		positions[v.canonical(p.key)] = i
	}
	return positions
}

// written returns the parts that a file must hold.
func (v value) written() []part {
	return slices.DeleteFunc(slices.Clone(v.parts), func(p part) bool { return p.implied })
}

func (v value) equal(other value) bool {
	if v.kind != other.kind || v.text != other.text || len(v.parts) != len(other.parts) {
		return false
	}
	var positions map[string]int
	for i, p := range v.parts {
		if p.key != other.parts[i].key {
			if v.kind != namedValue {
				return false
			}
			if positions == nil {
				positions = other.positions()
			}
			var found bool
			if i, found = positions[fold(p.key)]; !found {
				return false
			}
		}
		if !p.equal(other.parts[i].value) {
			return false
		}
	}
	return true
}

func literal(s string) value { return value{kind: literalValue, text: s} }
func text(s string) value    { return value{kind: textValue, text: s} }
func integer(n int) value    { return literal(strconv.Itoa(n)) }
func flag(on bool) value     { return literal(strconv.FormatBool(on)) }
func number(x float64) value { return float(x, 64) }

// float writes the fewest digits that read back as x.
func float(x float64, bits int) value {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return literal(".nan")
	case math.IsInf(x, -1):
		return literal("-.inf")
	case math.IsInf(x, 1):
		return literal(".inf")
	case size != 0 && (size < 1e-6 || size > 1e15):
		return literal(strconv.FormatFloat(x, 'e', -1, bits))
	}
	return literal(strconv.FormatFloat(x, 'f', -1, bits))
}

func row[T any](items []T, write func(T) value) value {
	return collect(rowValue, items, func(item T) (string, value) { return "", write(item) })
}

func collect[T any](kind valueKind, items []T, write func(T) (string, value)) value {
	v := value{kind: kind, parts: make([]part, len(items))}
	for i, item := range items {
		v.parts[i].key, v.parts[i].value = write(item)
	}
	return v
}

// record leaves out the parts that have no key: see optional.
func record(parts ...part) value {
	return value{kind: recordValue, parts: slices.DeleteFunc(parts, func(p part) bool { return p.key == "" })}
}

func required(key string, v value) part { return part{key: key, value: v} }

func defaulted[T comparable](key string, x, fallback T, write func(T) value) part {
	return part{key, write(x), x == fallback}
}

// optional is a part that has no default to write: it is there or it is not.
func optional[T any](key string, x *T, write func(T) value) part {
	if x == nil {
		return part{}
	}
	return required(key, write(*x))
}

func section(key string, v value) part {
	return part{key, v, !slices.ContainsFunc(v.parts, func(p part) bool { return !p.implied })}
}
