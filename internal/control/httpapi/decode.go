package httpapi

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode/utf8"
)

const (
	maxBodySize = 4 << 20 // configure values can hold a whole bank of patches
	bodyTimeout = 30 * time.Second
)

var numberOrText = reflect.TypeFor[NumberOrText]()

// decode reads a body of type In, a struct. No body counts as {}. Every field
// without omitempty or omitzero is required, and no other field is allowed.
func decode[In any](w http.ResponseWriter, r *http.Request) (In, error) {
	var in In
	data, err := readBody(w, r)
	if err != nil {
		return in, err
	}
	if len(bytes.TrimSpace(data)) == 0 {
		data = []byte("{}")
	}
	if !utf8.Valid(data) {
		return in, invalid("the body is not UTF-8")
	}
	var mismatch *json.UnmarshalTypeError
	switch err := json.Unmarshal(data, &in); {
	case errors.As(err, &mismatch) && mismatch.Field == "":
		return in, invalid("the body must be a JSON object")
	case errors.As(err, &mismatch):
		return in, invalid("%q must be %s, not this %s", mismatch.Field, describe(mismatch.Type), mismatch.Value)
	case err != nil:
		return in, invalid("the body is not JSON: %v", err)
	}
	return in, checkShape("the body", data, reflect.TypeFor[In]())
}

func readBody(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	connection := http.NewResponseController(w)
	_ = connection.SetReadDeadline(time.Now().Add(bodyTimeout))
	data, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBodySize))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, refuse(http.StatusRequestEntityTooLarge, "the body is over the limit of %d MiB", maxBodySize>>20)
	}
	if err != nil {
		return nil, invalid("cannot read the body: %v", err)
	}
	_ = connection.SetReadDeadline(time.Time{})
	return data, nil
}

// checkShape finds what encoding/json lets by in data that it has accepted:
// nulls, missing and unknown fields, and fixed lists of the wrong length.
func checkShape(name string, data json.RawMessage, shape reflect.Type) error {
	if string(bytes.TrimSpace(data)) == "null" {
		return invalid("%s must be %s, not null", name, describe(shape))
	}
	if shape == numberOrText {
		return nil
	}
	switch shape.Kind() {
	case reflect.Pointer:
		return checkShape(name, data, shape.Elem())
	case reflect.Struct:
		return checkFields(name, data, shape)
	case reflect.Slice, reflect.Array:
		var items []json.RawMessage
		if err := json.Unmarshal(data, &items); err != nil {
			return invalid("%s must be a list", name)
		}
		if shape.Kind() == reflect.Array && len(items) != shape.Len() {
			return invalid("%s must hold %d values, not %d", name, shape.Len(), len(items))
		}
		for _, item := range items {
			if err := checkShape("each of "+name, item, shape.Elem()); err != nil {
				return err
			}
		}
	}
	return nil
}

func checkFields(name string, data json.RawMessage, shape reflect.Type) error {
	var given map[string]json.RawMessage
	if err := json.Unmarshal(data, &given); err != nil {
		return invalid("%s must be an object", name)
	}
	fields := jsonFields(shape)
	for key := range given {
		if !slices.ContainsFunc(fields, func(field jsonField) bool { return field.name == key }) {
			return invalid("%s has the unknown field %q; it takes %s", name, key, fieldNames(fields))
		}
	}
	for _, field := range fields {
		value, present := given[field.name]
		if !present && field.required {
			return invalid("%s needs the field %q", name, field.name)
		}
		if !present {
			continue
		}
		if err := checkShape(`"`+field.name+`"`, value, field.shape); err != nil {
			return err
		}
	}
	return nil
}

type jsonField struct {
	name     string
	required bool
	shape    reflect.Type
}

func jsonFields(shape reflect.Type) []jsonField {
	var fields []jsonField
	for _, field := range reflect.VisibleFields(shape) {
		if name, options, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" && name != "-" {
			fields = append(fields, jsonField{name: name, required: options == "", shape: field.Type})
		}
	}
	return fields
}

func fieldNames(fields []jsonField) string {
	if len(fields) == 0 {
		return "none"
	}
	names := make([]string, len(fields))
	for i, field := range fields {
		names[i] = field.name
	}
	return strings.Join(names, ", ")
}

func describe(shape reflect.Type) string {
	if shape == numberOrText {
		return "a number or a string"
	}
	switch shape.Kind() {
	case reflect.Pointer:
		return describe(shape.Elem())
	case reflect.Bool:
		return "true or false"
	case reflect.String:
		return "a string"
	case reflect.Int:
		return "a whole number"
	case reflect.Slice, reflect.Array:
		return "a list"
	case reflect.Struct:
		return "an object"
	}
	return "a finite number"
}
