package atom

import (
	"bytes"
	"strings"
	"testing"

	"dssihost/internal/plugin/lv2format/urid"
)

func newTypes(t *testing.T) (*Types, *urid.Table) {
	t.Helper()
	uris, err := urid.New()
	if err != nil {
		t.Fatal(err)
	}
	return new(NewTypes(uris)), uris
}

func TestEventsComeOutAsTheyWentInUntilThePortIsFull(t *testing.T) {
	types, _ := newTypes(t)
	port := Port{Memory: make([]byte, 256)}
	port.Clear(types)
	added := 0
	for port.Add(10*added, Value{Type: 99, Body: bytes.Repeat([]byte{byte(added)}, added)}) {
		added++
	}
	if added != 10 { // 16 bytes of the port's, one event of 16, eight of 24 and one of 32
		t.Errorf("%d events fit", added)
	}
	read := 0
	for frame, value, rest, ok := CutEvent(port.Events(types)); ok; frame, value, rest, ok = CutEvent(rest) {
		if frame != 10*read || value.Type != 99 || !bytes.Equal(value.Body, bytes.Repeat([]byte{byte(read)}, read)) {
			t.Errorf("event %d is %v at %d", read, value, frame)
		}
		read++
	}
	if read != added {
		t.Errorf("%d of %d events came out", read, added)
	}
}

func TestAnOutputThatIsUnwrittenOrOverrunHasNoEvents(t *testing.T) {
	types, _ := newTypes(t)
	for name, spoil := range map[string]func(*Port){
		"as offered":              func(p *Port) { p.Offer(types) },
		"larger than its port":    func(p *Port) { order.PutUint32(p.Memory, 1<<31) },
		"with an event cut short": func(p *Port) { order.PutUint32(p.Memory[3*HeaderSize:], 200) },
	} {
		port := Port{Memory: make([]byte, 256)}
		port.Clear(types)
		port.Add(0, Value{Type: 99, Body: []byte{1, 2, 3}})
		spoil(&port)
		if _, value, _, ok := CutEvent(port.Events(types)); ok {
			t.Errorf("a port %s has the event %v", name, value)
		}
	}
}

func TestTextIsReadAsItsTypeOrRefused(t *testing.T) {
	types, uris := newTypes(t)
	for _, c := range []struct {
		kind    uint32
		text    string
		number  float64
		refusal string
	}{
		{kind: types.Int, text: " -7 ", number: -7},
		{kind: types.Long, text: "8589934592", number: 1 << 33},
		{kind: types.Float, text: "0.25", number: 0.25},
		{kind: types.Double, text: "0.1", number: 0.1},
		{kind: types.Bool, text: "On", number: 1},
		{kind: types.Bool, text: "0"},
		{kind: types.Int, text: "8589934592", refusal: "whole number"},
		{kind: types.Int, text: "1.5", refusal: "whole number"},
		{kind: types.Float, text: "NaN", refusal: "a number"},
		{kind: types.Float, text: "1e39", refusal: "a number"},
		{kind: types.Bool, text: "2", refusal: "true or false"},
		{kind: types.Chunk, text: "x", refusal: "own data"},
	} {
		value, err := types.Parse(c.kind, c.text, uris)
		if c.refusal != "" {
			if err == nil || !strings.Contains(err.Error(), c.refusal) {
				t.Errorf("%q gives the error %v, not %q", c.text, err, c.refusal)
			}
		} else if number, isNumber := types.Number(value); err != nil || !isNumber || number != c.number {
			t.Errorf("%q gives %v, %v", c.text, number, err)
		}
	}
	if value, _ := types.Parse(types.String, " 007 ", uris); string(value.Body) != " 007 \x00" {
		t.Errorf("text has become %q", value.Body)
	}
}

func TestATypeIsGuessedFromText(t *testing.T) {
	types, _ := newTypes(t)
	for text, want := range map[string]uint32{"true": types.Bool, "1": types.Int, "1.0": types.Float, "on": types.String, "": types.String, "inf": types.String} {
		if got := types.Guess(text); got != want {
			t.Errorf("%q is taken for type %d, not %d", text, got, want)
		}
	}
}
