package suggest

import "testing"

func TestClosest(t *testing.T) {
	names := []string{"gain", "pan", "plugins", "plugin", "Cutoff Frequency (Hz)", "hexter", "to"}
	for word, want := range map[string]string{
		"gian":     "gain",
		"GAIN":     "gain",
		"plugn":    "plugin",
		"pluginss": "plugins",
		"cutoff":   "Cutoff Frequency (Hz)",
		"hexter.s": "hexter",
		"gain_db":  "gain",
		"ot":       "to",
		"x":        "",
		"reverb":   "",
		"":         "",
	} {
		if got := Closest(word, names); got != want {
			t.Errorf("Closest(%q) = %q, want %q", word, got, want)
		}
	}
}
