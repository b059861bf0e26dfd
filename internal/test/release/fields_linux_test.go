package release

import (
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// field is one place in a tree of values, such as tracks/0/gain.
type field struct {
	path, value string
	kind        string // as JSON names it
}

// flatten lists every place in a tree, so that two trees compare line by line
// and a new field breaks nothing. A list's value is its length.
func flatten(path string, tree reflect.Value) []field {
	var inner []field
	descend := func(key string, child reflect.Value) {
		inner = append(inner, flatten(strings.TrimPrefix(path+"/"+key, "/"), child)...)
	}
	own := field{path, "object", "object"}
	switch tree.Kind() {
	case reflect.Pointer, reflect.Interface:
		return flatten(path, tree.Elem())
	case reflect.Invalid:
		own = field{path, "null", "null"}
	case reflect.Struct:
		for _, member := range reflect.VisibleFields(tree.Type()) {
			if member.IsExported() {
				descend(member.Name, tree.FieldByIndex(member.Index))
			}
		}
	case reflect.Map:
		for key, child := range tree.Seq2() {
			descend(fmt.Sprint(key), child)
		}
	case reflect.Slice, reflect.Array:
		own = field{path, fmt.Sprintf("list of %d", tree.Len()), "array"}
		for i := range tree.Len() {
			descend(strconv.Itoa(i), tree.Index(i))
		}
	case reflect.String:
		own = field{path, strconv.Quote(tree.String()), "string"}
	case reflect.Bool:
		own = field{path, strconv.FormatBool(tree.Bool()), "boolean"}
	default:
		// %#v, since a type may gain a String method.
		own = field{path, fmt.Sprintf("%#v", tree), "number"}
	}
	return append(inner, own)
}

func jsonFields(t *testing.T, text string) []field {
	t.Helper()
	var tree any
	if err := json.Unmarshal([]byte(text), &tree); err != nil {
		t.Fatalf("%v in %q", err, text)
	}
	return flatten("", reflect.ValueOf(tree))
}

// valueLines gives lines such as `tracks/0/gain = -6`.
func valueLines(fields []field) (lines []string) {
	for _, f := range fields {
		lines = append(lines, strings.TrimSpace(f.path+" = "+f.value))
	}
	return lines
}

var listIndex = regexp.MustCompile(`/\d+\b`)

// typeLines gives lines such as `PREFIX /tracks/*/gain is number`.
func typeLines(prefix string, fields []field) (lines []string) {
	for _, f := range fields {
		lines = append(lines, fmt.Sprintf("%s %s is %s", prefix, listIndex.ReplaceAllString("/"+f.path, "/*"), f.kind))
	}
	return lines
}
