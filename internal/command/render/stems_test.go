package render

import (
	"strings"
	"testing"
)

func TestStemNames(t *testing.T) {
	var tracks, want []string
	for _, pair := range [][2]string{
		{"Flügel 1", "Flügel 1"}, {"FLU\u0308GEL 1", "FLU\u0308GEL 1-2"},
		{"a:b", "a_b-2"}, {"a_b", "a_b"}, {"../up", "_.._up"}, {"-rf", "_-rf"},
		{"aux", "_aux"}, {"aux 2", "aux 2"}, {"new\nline", "new_line"},
		{strings.Repeat("音", 100), strings.Repeat("音", 60)},
	} {
		tracks, want = append(tracks, pair[0]), append(want, pair[1])
	}
	for i, got := range stemNames(tracks) {
		if got != want[i] {
			t.Errorf("%q became %q, want %q", tracks[i], got, want[i])
		}
	}
}
