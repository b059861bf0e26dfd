package ctl

import (
	"math"
	"net/url"
	"strconv"
	"strings"
	"testing"
)

func FuzzArguments(f *testing.F) {
	for _, seed := range []string{"", "-inf", "NaN", "1e999", "on", "C4", "F#-1", "G#9", "128", "1:2", "a=b=-3", "C1, B2", "none", "..", "a/b%"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if value, err := parseValue(text); err == nil && (math.IsNaN(value) || math.IsInf(value, 0)) {
			t.Errorf("the value %q is %v, which JSON cannot hold", text, value)
		}
		if keys, err := parsePair(text+","+text, parseKey); err == nil && (min(keys[0], keys[1]) < 0 || max(keys[0], keys[1]) > 127) {
			t.Errorf("the key %q is %v", text, keys)
		}
		if send, err := parseSend(text + "=-3"); err != nil || send.To != text || send.Gain != -3 {
			t.Errorf("a send to %q is %+v, %v", text, send, err)
		}
		if program := parseProgram(text); program.Number == nil && program.Name != text {
			t.Errorf("the program %q is named %q", text, program.Name)
		} else if number, err := strconv.Atoi(text); err == nil && (*program.Number != number || program.Bank != 0) {
			t.Errorf("the program %q is %d:%d", text, program.Bank, *program.Number)
		}
		part := strings.TrimPrefix(path(text), "/")
		if back, err := url.PathUnescape(part); err != nil || back != text || strings.ContainsAny(part, "/?#.") {
			t.Errorf("%q goes into a route as %q", text, part)
		}
	})
}
