package yamledit

import (
	"encoding/base64"
	"math"
	"strings"
	"testing"
)

func TestTextIsQuotedWhereNeededAndReadsBack(t *testing.T) {
	commas := strings.Repeat(",", 5000)
	for text, want := range map[string]string{
		"two words":     "two words",
		"lib.so:größe":  "lib.so:größe",
		"":              `""`,
		"16":            `"16"`,
		"Off":           `"Off"`,
		"null":          `"null"`,
		"*star":         `"*star"`,
		"a: b":          `"a: b"`,
		"a, b # c":      `"a, b # c"`,
		"trailing ":     `"trailing "`,
		"one\n\"two\"":  `"one\n\"two\""`,
		"not UTF-8\xff": "!!binary bm90IFVURi04/w==",
		commas:          "!!binary " + base64.StdEncoding.EncodeToString([]byte(commas)),
	} {
		got := Text(text).Flow()
		back, err := ScalarText(mustRead(t, "["+got+"]").Root.Content[0])
		if got != want || back != text || err != nil {
			t.Errorf("%.40q is written as %.40s, want %.40s; it reads back as %.40q, %v", text, got, want, back, err)
		}
	}
}

func TestFloatsHaveTheFewestDigits(t *testing.T) {
	for want, number := range map[string]Value{
		"0.1": Float(float64(float32(0.1)), 32), "0.10000000149011612": Float(float64(float32(0.1)), 64),
		"0": Float(0, 64), "1000000": Float(1e6, 64), "1e-07": Float(1e-7, 64), "1e+16": Float(1e16, 64),
		".inf": Float(math.Inf(1), 64), "-.inf": Float(math.Inf(-1), 64), ".nan": Float(math.NaN(), 64),
	} {
		if got := number.Flow(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestBlockGivesLinesToListsAndLeavesOutDefaults(t *testing.T) {
	got := valueIn(t, "{a: default, row: [1, 2], named: {7: x, 'p, q': 1}, list: [{name: w}, {name: x, items: [z]}]}").Block()
	const want = "row: [1, 2]\nnamed: {7: x, \"p, q\": 1}\nlist:\n  - {name: w}\n  - name: x\n    items:\n      - z\n"
	if got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}
