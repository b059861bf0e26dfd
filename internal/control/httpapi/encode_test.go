package httpapi

import (
	"bufio"
	"bytes"
	"encoding/json"
	"math"
	"strings"
	"testing"

	"dssihost/internal/control"
)

func encodesAsMarshalDoes[Body any](t *testing.T, body Body) {
	t.Helper()
	want, wantErr := json.Marshal(body)
	parts, err := encode(body)
	var got bytes.Buffer
	out := bufio.NewWriter(&got)
	parts.writeTo(out)
	if out.Flush() != nil || (err == nil) != (wantErr == nil) || !bytes.Equal(got.Bytes(), want) {
		t.Errorf("%T:\n got %.300s, %v\nwant %.300s, %v", body, &got, err, want, wantErr)
	}
}

func TestEncodingInPiecesChangesNoByte(t *testing.T) {
	texts := []string{"", `"plugins":null "configure":null "text":""`, "<\n\x01\\\u2028"}
	for _, letter := range []string{"é", "音", "🎹", "\x80", "\xf0\x9f", "🎹\x80"} {
		for shift := range 5 { // so that a piece ends at each byte of the letter
			texts = append(texts, strings.Repeat("x", shift)+strings.Repeat(letter, pieceSize+1))
		}
	}
	for _, text := range texts {
		plugin := control.Plugin{
			Message: text, Controls: map[string]float32{text: 1}, SideChains: []string{text},
			Configure: []control.Setting{{Key: "k", Value: text}, {Key: text}},
		}
		plugins := []control.Plugin{plugin, {Configure: []control.Setting{}}, {}}
		encodesAsMarshalDoes(t, control.Status{Name: text, Tracks: []control.Track{{}}, Plugins: plugins, Problems: []string{text}})
		encodesAsMarshalDoes(t, publicChange(control.Change{Kind: control.ChangeConfigure, Key: text, Text: text}))
	}
	encodesAsMarshalDoes(t, control.Status{})
	encodesAsMarshalDoes(t, control.Status{Plugins: []control.Plugin{}})
	encodesAsMarshalDoes(t, control.Status{Plugins: []control.Plugin{{Mix: math.NaN()}}})
}
