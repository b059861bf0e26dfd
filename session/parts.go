package session

import (
	"slices"

	"dssihost/internal/text/yamledit"
)

// A session is written and compared as values, which the functions here put together.
type (
	value = yamledit.Value
	part  = yamledit.Part
)

func number(x float64) value { return yamledit.Float(x, 64) }

func collect[T any](items []T, write func(T) (key string, v value)) []part {
	parts := make([]part, len(items))
	for i, item := range items {
		parts[i].Key, parts[i].Value = write(item)
	}
	return parts
}

func row[T any](items []T, write func(T) value) value {
	return yamledit.Row(collect(items, func(item T) (string, value) { return "", write(item) }))
}

func list[T any](items []T, write func(T) (key string, v value)) value {
	return yamledit.List(collect(items, write))
}

// named has the user's own names as keys, in any letter case.
func named[T any](items []T, write func(T) (name string, v value)) value {
	return yamledit.Named(fold, collect(items, write))
}

// record has keys of the format. It leaves out the parts that have no key: see optional.
func record(parts ...part) value {
	return yamledit.Record(fieldName, slices.DeleteFunc(parts, func(p part) bool { return p.Key == "" }))
}

func required(key string, v value) part { return part{Key: key, Value: v} }

func defaulted[T comparable](key string, x, fallback T, write func(T) value) part {
	return part{Key: key, Value: write(x), Implied: x == fallback}
}

// optional is a part that has no default to write: it is there or it is not.
func optional[T any](key string, x *T, write func(T) value) part {
	if x == nil {
		return part{}
	}
	return required(key, write(*x))
}

// section is written only if one of its parts is.
func section(key string, v value) part { return part{Key: key, Value: v, Implied: v.IsImplied()} }
