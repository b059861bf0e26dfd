package midi

import (
	"fmt"
	"strings"
	"testing"
)

const upper, lower = FromJACKPort + 1, FromJACKPort + 2

// receiver writes down what it gets.
type receiver struct {
	Ledger
	heard []string
}

func (r *receiver) hear(m Message) {
	r.heard = append(r.heard, fmt.Sprintf("%x %d %d", m.Status, m.Data1, m.Data2))
}

func (r *receiver) play(from Source, status, data1, data2 byte) {
	m := Message{Status: status, Data1: data1, Data2: data2, Source: from}
	r.Pass(m, Straight(m), r.hear)
}

// expect checks what an action delivers.
func (r *receiver) expect(t *testing.T, action func(), want string) {
	t.Helper()
	r.heard = nil
	action()
	if got := strings.Join(r.heard, ", "); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func (r *receiver) end(source Source) func() { return func() { r.End(source.Covers, r.hear) } }

func TestAnEndLetsGoOfAllThatItsSourceHoldsAndNoMore(t *testing.T) {
	r := new(receiver)
	for _, m := range [][3]byte{{0x91, 60, 9}, {0x91, 60, 9}, {0x91, 61, 9}, {0x81, 61, 0}, {0xb1, 64, 20}, {0xb1, 67, 127}, {0xb1, 1, 99}, {0xe1, 1, 64}, {0xd1, 9, 0}, {0xa1, 60, 9}} {
		r.play(upper, m[0], m[1], m[2])
	}
	r.play(lower, 0x91, 40, 9)
	r.play(FromSong, 0x91, 41, 9)
	r.expect(t, r.end(upper), "81 60 0, 81 60 0, a1 60 0, b1 64 0, b1 67 0, d1 0 0, e1 0 64")
	r.expect(t, r.end(AnyDevice), "81 40 0")
}

func TestANoteThatTwoHoldLastsAsLongAsTheOneWhoStays(t *testing.T) {
	r := new(receiver)
	r.play(upper, 0x90, 60, 9)
	r.play(lower, 0x90, 60, 9)
	r.expect(t, r.end(upper), "")
	r.expect(t, func() { r.play(lower, 0x80, 60, 5) }, "80 60 5, 80 60 0")
	if !r.Empty() {
		t.Error("something is still held")
	}
}

func TestAPedalBelongsToWhoMovedItLast(t *testing.T) {
	r := new(receiver)
	r.play(upper, 0xb0, Sustain, 127)
	r.play(lower, 0xb0, Sustain, 100)
	r.expect(t, r.end(upper), "")
	r.expect(t, r.end(lower), "b0 64 0")
}

func TestANoteOffEndsItsOwnSourcesKeyOrElseAnothers(t *testing.T) {
	r := new(receiver)
	r.play(upper, 0x90, 60, 9)
	r.play(lower, 0x90, 60, 9)
	r.play(lower, 0x90, 61, 9)
	for key, want := range map[byte]Source{60: upper, 61: lower, 62: upper} {
		if got := r.Holder(Message{Status: NoteOff, Data1: key, Source: upper}); got != want {
			t.Errorf("key %d: %x, want %x", key, got, want)
		}
	}
}

func TestAFullLedgerLetsGoOfOneForEachNewOne(t *testing.T) {
	r := new(receiver)
	for index := range LedgerSize + 100 {
		r.play(upper+Source(index/100), 0x90|byte(index%16), byte(index%100), 9)
	}
	if ended := len(r.heard) - LedgerSize - 100; ended != 100 {
		t.Errorf("%d notes have made room", ended)
	}
	r.heard = nil
	r.End(Everyone, r.hear)
	if len(r.heard) != LedgerSize || !r.Empty() {
		t.Errorf("%d notes were left to end", len(r.heard))
	}
}
