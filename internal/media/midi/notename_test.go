package midi

import "testing"

func TestParseNote(t *testing.T) {
	for name, want := range map[string]int{"C4": 60, "a4": 69, "F#2": 42, "F♯2": 42, "E♭4": 63, "Bb-1": 10, "bb3": 58, "b3": 59, "C-1": 0, "G9": 127, "Cb-1": -1} {
		if key, ok := ParseNote(name); !ok || key != want {
			t.Errorf("ParseNote(%q) = %d, %v; want %d", name, key, ok, want)
		}
	}
	for _, name := range []string{"", "C", "H4", "60", " 4", "C##4", "C4x", "C999"} {
		if key, ok := ParseNote(name); ok {
			t.Errorf("ParseNote(%q) = %d, want no key", name, key)
		}
	}
}
