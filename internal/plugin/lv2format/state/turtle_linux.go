package state

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"dssihost/internal/plugin/lv2format/atom"
	"dssihost/internal/plugin/lv2format/urid"
)

// Prefixes starts each file.
const Prefixes = `@prefix atom: <` + atom.NS + `> .
@prefix lv2: <http://lv2plug.in/ns/lv2core#> .
@prefix pset: <http://lv2plug.in/ns/ext/presets#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix state: <http://lv2plug.in/ns/ext/state#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .

`

// Writer makes a preset's file: Begin, any number of Port, and End.
type Writer struct {
	URIs    *urid.Table
	Types   *atom.Types
	Folders *Folders
	// Text is the file so far.
	Text []byte
	path []byte
}

func (w *Writer) add(text string) { w.Text = append(w.Text, text...) }

func (w *Writer) uri(id uint32) { w.Text = AppendURI(w.Text, w.URIs.Unmap(id)) }

// Begin starts anew, for a plugin.
func (w *Writer) Begin(plugin uint32) {
	w.Text = append(w.Text[:0], Prefixes+"<> a pset:Preset ;\n\tlv2:appliesTo "...)
	w.uri(plugin)
}

// Port adds a control's value, if it is finite.
func (w *Writer) Port(symbol string, value float32) {
	if value-value == 0 {
		w.Text = AppendString(append(w.Text, " ;\n\tlv2:port [ lv2:symbol "...), symbol)
		w.Text = append(appendDecimal(append(w.Text, " ; pset:value "...), value), " ]"...)
	}
}

// End adds what the plugin has stored.
func (w *Writer) End(properties *Properties) {
	if properties.Len() > 0 {
		w.add(" ;\n\tstate:state [")
		for key, value := range properties.All() {
			w.add(propertyStart)
			w.property(key, value)
		}
		w.add("\n\t]")
	}
	w.add(" .\n")
}

// propertyStart begins the line of each key.
const propertyStart = "\n\t\t"

// WithoutKey takes a key out of a Writer's text, and reports whether that had it.
func WithoutKey(text []byte, uri string) (rest []byte, had bool) {
	before, line, had := bytes.Cut(text, AppendURI([]byte(propertyStart), []byte(uri)))
	if end := bytes.IndexByte(line, '\n'); had && end >= 0 {
		return slices.Concat(before, line[end:]), true
	}
	return text, false
}

func (w *Writer) property(key uint32, value atom.Value) {
	w.uri(key)
	w.add(" ")
	w.value(value)
	w.add(" ;")
}

// value falls back on a type and its bytes, wherever words would not be read back to the bit.
func (w *Writer) value(value atom.Value) {
	switch {
	case value.Type == 0:
		w.add("()")
	case value.Type == w.Types.Chunk:
		w.base64(value.Body)
	case w.number(value, true), w.text(value), w.container(value):
	default:
		w.class(value.Type)
		w.add(" rdf:value ")
		w.base64(value.Body)
		w.add(" ]")
	}
}

func (w *Writer) class(id uint32) {
	w.add("[")
	if id != 0 {
		w.add(" a ")
		w.uri(id)
		w.add(" ;")
	}
}

func (w *Writer) base64(body []byte) {
	w.Text = base64.StdEncoding.AppendEncode(append(w.Text, '"'), body)
	w.add(`"^^xsd:base64Binary`)
}

// number writes nothing if it reports false. lilv reads the last bits of a double's fraction wrong.
func (w *Writer) number(value atom.Value, exactly bool) bool {
	t := w.Types
	number, isNumber := t.Number(value)
	if number-number != 0 {
		isNumber, number = !exactly, 0
	}
	switch {
	case value.Type == t.URID && len(value.Body) == 4:
		w.uri(binary.NativeEndian.Uint32(value.Body))
	case !isNumber, exactly && value.Type == t.Double && (number != math.Trunc(number) || math.Abs(number) > 1<<53):
		return false
	case value.Type == t.Bool:
		w.Text = strconv.AppendBool(w.Text, number != 0)
	case value.Type == t.Int:
		w.Text = append(strconv.AppendInt(append(w.Text, '"'), int64(number), 10), `"^^xsd:int`...)
	case value.Type == t.Long:
		w.Text = append(strconv.AppendInt(append(w.Text, '"'), int64(binary.NativeEndian.Uint64(value.Body)), 10), `"^^xsd:long`...)
	case value.Type == t.Float:
		w.Text = append(appendDecimal(append(w.Text, '"'), float32(number)), `"^^xsd:float`...)
	default:
		w.Text = append(strconv.AppendFloat(append(w.Text, '"'), number, 'f', -1, 64), `"^^xsd:double`...)
	}
	return true
}

func (w *Writer) text(value atom.Value) bool {
	t, body := w.Types, value.Body
	var datatype uint32
	if value.Type == t.Literal && len(body) > atom.HeaderSize {
		datatype, _ = atom.Pair(body)
		body = body[atom.HeaderSize:]
	}
	text, after, ended := bytes.Cut(body, []byte{0})
	switch {
	case value.Type == t.Path && NamesFile(text):
		w.path = w.Folders.AppendSaved(w.path[:0], text)
		w.add("<")
		if w.path[0] == '/' {
			w.add("file://")
		}
		w.Text = append(AppendEscaped(w.Text, w.path), '>')
	case !ended || len(after) > 0 || !utf8.Valid(text):
		return false
	case value.Type == t.Path:
		w.Text = append(AppendString(w.Text, text), "^^atom:Path"...)
	case value.Type == t.Literal && datatype != 0:
		w.Text = AppendURI(append(AppendString(w.Text, text), "^^"...), w.URIs.Unmap(datatype))
	case value.Type == t.String || value.Type == t.Literal:
		w.Text = AppendString(w.Text, text)
	default:
		return false
	}
	return true
}

// container spells out what may hold IDs, which mean nothing to another process.
func (w *Writer) container(value atom.Value) bool {
	t, body := w.Types, value.Body
	switch {
	case value.Type == t.Tuple:
		w.add("[ a atom:Tuple ; rdf:value (")
		for item, rest, ok := atom.Cut(body); ok; item, rest, ok = atom.Cut(rest) {
			w.add(" ")
			w.value(item)
		}
		w.add(" )")
	case len(body) < atom.HeaderSize:
		return false
	case value.Type == t.Object:
		_, class := atom.Pair(body)
		w.class(class)
		for head, item, rest, ok := atom.CutItem(body[atom.HeaderSize:]); ok; head, item, rest, ok = atom.CutItem(rest) {
			key, _ := atom.Pair(head)
			w.add(" ")
			w.property(key, item)
		}
	case value.Type == t.Vector:
		w.vector(body)
	case value.Type == t.Sequence:
		w.sequence(body[atom.HeaderSize:])
	default:
		return false
	}
	w.add(" ]")
	return true
}

func (w *Writer) vector(body []byte) {
	size, kind := atom.Pair(body)
	w.add("[ a atom:Vector ; atom:childType ")
	w.uri(kind)
	w.add(" ; rdf:value (")
	for items := body[atom.HeaderSize:]; size > 0 && len(items) >= int(size); items = items[size:] {
		w.add(" ")
		w.number(atom.Value{Type: kind, Body: items[:size]}, false)
	}
	w.add(" )")
}

func (w *Writer) sequence(events []byte) {
	w.add("[ a atom:Sequence ; rdf:value (")
	for frame, item, rest, ok := atom.CutEvent(events); ok; frame, item, rest, ok = atom.CutEvent(rest) {
		w.Text = append(strconv.AppendInt(append(w.Text, " [ atom:frameTime "...), int64(frame), 10), " ; rdf:value "...)
		w.value(item)
		w.add(" ]")
	}
	w.add(" )")
}
