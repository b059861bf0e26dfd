package yamledit

import (
	"math"
	"slices"
	"strconv"
)

type valueKind uint8

const (
	literalValue valueKind = iota
	textValue
	rowValue
	listValue
	recordValue
	namedValue
	orderedValue
)

// Value is what a document, or a part of it, says: the one form that it is written and compared in.
type Value struct {
	kind    valueKind
	text    string
	parts   []Part
	keyForm func(string) string
	ascii   bool // its text and keys are written with escapes for all else
}

// Part is an entry of a mapping or an item of a list.
type Part struct {
	Key string
	Value
	// Implied marks a default, which need not be written.
	Implied bool
	// StaysLast has a record's new keys go before this one, if they come before it in the record.
	StaysLast bool
	// Movable lets an item take its text along to another list. Its Key is unique in the document.
	Movable bool
}

func (v Value) isMapping() bool { return v.kind >= recordValue }

// canonical gives the form in which v's keys are compared.
func (v Value) canonical(key string) string {
	if v.keyForm == nil {
		return key
	}
	return v.keyForm(key)
}

// positions maps canonical keys to their places in v.parts.
func (v Value) positions() map[string]int {
	positions := make(map[string]int, len(v.parts))
	for i, p := range v.parts {
		positions[v.canonical(p.Key)] = i
	}
	return positions
}

// written returns the parts that a file must hold.
func (v Value) written() []Part {
	return slices.DeleteFunc(slices.Clone(v.parts), func(p Part) bool { return p.Implied })
}

// escaped returns v to be written in ASCII.
func (v Value) escaped() Value {
	v.ascii, v.parts = true, slices.Clone(v.parts)
	for i := range v.parts {
		v.parts[i].Value = v.parts[i].escaped()
	}
	return v
}

// IsImplied reports whether a list or mapping has no part that must be written.
func (v Value) IsImplied() bool {
	return !slices.ContainsFunc(v.parts, func(p Part) bool { return !p.Implied })
}

// Equal reports whether two values say the same.
func (v Value) Equal(other Value) bool {
	if v.kind != other.kind || v.text != other.text || len(v.parts) != len(other.parts) {
		return false
	}
	var positions map[string]int
	for i, p := range v.parts {
		if p.Key != other.parts[i].Key {
			if v.kind != namedValue {
				return false
			}
			if positions == nil {
				positions = other.positions()
			}
			var found bool
			if i, found = positions[v.canonical(p.Key)]; !found {
				return false
			}
		}
		if !p.Equal(other.parts[i].Value) {
			return false
		}
	}
	return true
}

// Literal is written as it is.
func Literal(s string) Value { return Value{kind: literalValue, text: s} }

// Text holds any bytes, and is quoted where it needs to be.
func Text(s string) Value { return Value{kind: textValue, text: s} }

// Int is a whole number.
func Int(n int) Value { return Literal(strconv.Itoa(n)) }

// Bool is true or false.
func Bool(on bool) Value { return Literal(strconv.FormatBool(on)) }

// Float has the fewest digits that read back as x, in a float of so many bits.
func Float(x float64, bits int) Value {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return Literal(".nan")
	case math.IsInf(x, -1):
		return Literal("-.inf")
	case math.IsInf(x, 1):
		return Literal(".inf")
	case size != 0 && (size < 1e-6 || size > 1e15):
		return Literal(strconv.FormatFloat(x, 'e', -1, bits))
	}
	return Literal(strconv.FormatFloat(x, 'f', -1, bits))
}

// Row is a short list, which stays on one line and is always replaced whole.
func Row(items []Part) Value { return Value{kind: rowValue, parts: items} }

// List is edited item by item. An item's Key is never written: it tells which item is which.
func List(items []Part) Value { return Value{kind: listValue, parts: items} }

// Record is a mapping with fixed keys, given in the order that they are written in.
// Two spellings are the same key if canonical gives the same for both.
func Record(canonical func(key string) string, fields []Part) Value {
	return Value{kind: recordValue, parts: fields, keyForm: canonical}
}

// Named is a mapping whose keys are names in any order, compared as Record's are.
func Named(canonical func(key string) string, entries []Part) Value {
	return Value{kind: namedValue, parts: entries, keyForm: canonical}
}

// Ordered is a mapping in which the order of the keys and their every byte matter.
func Ordered(entries []Part) Value { return Value{kind: orderedValue, parts: entries} }
