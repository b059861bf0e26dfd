package httpapi

// Configure data can run to megabytes, and any number of clients may be slow to
// take it. So it is encoded as it is sent, from the one copy that the rig holds.

import (
	"bufio"
	"bytes"
	"encoding/json"
	"unicode/utf8"

	"dssihost/internal/control"
)

// pieceSize is how much of a text is encoded at once.
const pieceSize = 16 << 10

// encoded is JSON in parts, with the same bytes as json.Marshal gives.
type encoded []part

// part is JSON, and then perhaps a list of settings or a text that is yet to be encoded.
type part struct {
	json     []byte
	settings []control.Setting
	text     *string
}

func encode[Body any](body Body) (encoded, error) {
	switch body := any(body).(type) {
	case control.Status:
		plugins, err := encode(body.Plugins)
		if err != nil {
			return nil, err
		}
		body.Plugins = nil
		return encodeAround(body, `"plugins":`, `null`, plugins...)
	case []control.Plugin:
		if len(body) > 0 {
			return encodePlugins(body)
		}
	case control.Plugin:
		if settings := body.Configure; len(settings) > 0 {
			body.Configure = nil
			return encodeAround(body, `"configure":`, `null`, part{settings: settings})
		}
	case Change:
		if text := body.Text; text != nil {
			body.Text = new("")
			return encodeAround(body, `"text":`, `""`, part{text: text})
		}
	}
	whole, err := json.Marshal(body)
	return encoded{{json: whole}}, err
}

func encodePlugins(plugins []control.Plugin) (list encoded, err error) {
	separator := "["
	for _, plugin := range plugins {
		one, err := encode(plugin)
		if err != nil {
			return nil, err
		}
		list, separator = append(append(list, part{json: []byte(separator)}), one...), ","
	}
	return append(list, part{json: []byte("]")}), nil
}

// encodeAround puts parts in place of the last field of a name that holds blank.
// No text can pass for that field, since quotes in texts are escaped.
func encodeAround[Body any](body Body, name, blank string, parts ...part) (encoded, error) {
	whole, err := json.Marshal(body)
	if err != nil {
		return nil, err
	}
	at := bytes.LastIndex(whole, []byte(name+blank)) + len(name)
	return append(append(encoded{{json: whole[:at]}}, parts...), part{json: whole[at+len(blank):]}), nil
}

// writeTo leaves an error for out's Flush to return.
func (d encoded) writeTo(out *bufio.Writer) {
	w := newTextWriter(out)
	for _, p := range d {
		_, _ = out.Write(p.json)
		if p.text != nil {
			w.write("", *p.text)
		}
		start := `[{"key":`
		for _, setting := range p.settings {
			w.write(start, setting.Key)
			w.write(`,"value":`, setting.Value)
			start = `},{"key":`
		}
		if len(p.settings) > 0 {
			_, _ = out.WriteString("}]")
		}
	}
}

type textWriter struct {
	out     *bufio.Writer
	piece   *bytes.Buffer
	encoder *json.Encoder
}

func newTextWriter(out *bufio.Writer) textWriter {
	piece := new(bytes.Buffer)
	return textWriter{out: out, piece: piece, encoder: json.NewEncoder(piece)}
}

// write puts out some JSON, and then text in quotes.
func (w textWriter) write(before, text string) {
	_, err := w.out.WriteString(before + `"`)
	for text != "" && err == nil {
		size := min(len(text), pieceSize)
		for limit := size + utf8.UTFMax; size < min(len(text), limit) && !utf8.RuneStart(text[size]); {
			size++
		}
		w.piece.Reset()
		_ = w.encoder.Encode(text[:size]) // any text can be encoded
		_, err = w.out.Write(w.piece.Bytes()[len(`"`) : w.piece.Len()-len("\"\n")])
		text = text[size:]
	}
	_ = w.out.WriteByte('"')
}
