package terminal

import (
	"strings"
	"testing"
)

func TestPrintable(t *testing.T) {
	for text, want := range map[string]string{
		`Größe "dB" \ 音`:   `Größe "dB" \ 音`,
		"\x1b[2Jgone\r\n":  `\x1b[2Jgone\r\n`,
		"a\u009b1m\x7f":    `a\u009b1m\x7f`,
		"left\u202ethgir":  `left\u202ethgir`,
		"raw \x9b is lost": "raw \ufffd is lost",
	} {
		if got := Printable(text); got != want {
			t.Errorf("Printable(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestCellsCannotBreakRows(t *testing.T) {
	var out strings.Builder
	table := NewTable(&out)
	table.Row("a\tb", "1")
	table.Row("c", "2\n3")
	if err := table.Flush(); err != nil {
		t.Fatal(err)
	}
	if want := "a\\tb  1\nc     2\\n3\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}
