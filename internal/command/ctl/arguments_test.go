package ctl

import (
	"encoding/json"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dssihost/internal/text/spelling"
)

func FuzzArguments(f *testing.F) {
	for _, seed := range []string{"", "-inf", "NaN", "1e999", "on", "C4", "F#-1", "G#9", "128", "1:2", "a=b=-3", "C1, B2", "none", "..", "a/b%", "-6 dB", "0,5 s", "[all]"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, port := range []spelling.Port{{Name: "Gain (G)"}, {Name: "Delay [ms]"}, {Name: text, Min: -70, Max: 1}} {
			value, err := finite(port.Read(text))
			if _, notJSON := json.Marshal(value); err == nil && notJSON != nil {
				t.Errorf("the value %q is %v, which JSON cannot hold", text, value)
			}
			if again, _ := port.Read(number(value)); math.Abs(value) < math.MaxFloat32 && float32(again) != float32(value) {
				t.Errorf("the value %q is %v, and %v once printed", text, value, again)
			}
		}
		if keys, err := pairOf(parseKey)(text + "," + text); err == nil && (min(keys[0], keys[1]) < 0 || max(keys[0], keys[1]) > 127) {
			t.Errorf("the key %q is %v", text, keys)
		}
		if channels, err := parseChannels(text); err == nil && (channels == nil || slices.ContainsFunc(channels, func(c int) bool { return c < 1 || c > 16 })) {
			t.Errorf("the channels %q are %v", text, channels)
		}
		if send, err := parseSend(text + "=-3"); err != nil || send.To != strings.TrimSpace(text) || send.Gain != -3 {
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
