package stage

import (
	"path/filepath"
	"testing"

	"dssihost/internal/test/testrig"
)

func TestTheStageExample(t *testing.T) {
	t.Parallel()
	example := filepath.Join(testrig.Root(), "configs", "stage.yaml")
	if result := testrig.Run(t, "check", example); result.Code != 0 || result.Stderr != "" {
		t.Fatalf("%+v", result)
	}
	const low, high, length = 36, 64, testrig.MIDITicksPerSecond / 2
	for name, c := range map[string]struct {
		choice []byte
		key    int
		sounds map[string]bool
	}{
		"verse, left":   {[]byte{0xcf, 0}, low, map[string]bool{"bass": true}},
		"verse, right":  {[]byte{0xb0, 80, 127}, high, map[string]bool{"piano": true, "hall": true}},
		"chorus, right": {[]byte{0xcf, 1}, high, map[string]bool{"piano": true, "strings": true, "hall": true}},
		"ballad, left":  {[]byte{0xcf, 2}, low, map[string]bool{"piano": true, "hall": true}},
	} {
		stems, song := t.TempDir(), testrig.MIDITrack{}.Raw(0, c.choice...).Note(1, length, 1, c.key, 100)
		mix := testrig.Render(t, example, "--no-state", "--midi", testrig.WriteMIDI(t, song), "--tail", "0", "--stems", stems)
		if peak := mix.Peak(); peak < 0.03 || peak > 0.9 {
			t.Errorf("%s: the mix peaks at %v", name, peak)
		}
		for _, track := range []string{"bass", "piano", "strings", "hall"} {
			peak := testrig.ReadAudio(t, filepath.Join(stems, track+".wav")).Peak()
			if peak > 0.01 != c.sounds[track] {
				t.Errorf("%s: %s peaks at %v", name, track, peak)
			}
		}
	}
}
