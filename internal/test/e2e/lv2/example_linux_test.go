package lv2

import (
	"path/filepath"
	"testing"

	"dssihost/internal/test/testrig"
)

const halfSecond = testrig.MIDITicksPerSecond / 2

// playKeys renders the example, and returns the peak of the mix and of each track.
func playKeys(t *testing.T, song testrig.MIDITrack) map[string]float32 {
	t.Helper()
	r, stems := testrig.NewLV2(t, testrig.KeysBundles...), t.TempDir()
	mix := r.Render(t, filepath.Join(testrig.Root(), "configs", "keys.yaml"), "--no-state", "--midi", testrig.WriteMIDI(t, song), "--tail", "0", "--stems", stems)
	peaks := map[string]float32{"mix": mix.Peak()}
	for _, track := range []string{"piano", "organ", "drums", "hall"} {
		peaks[track] = testrig.ReadAudio(t, filepath.Join(stems, track+".wav")).Peak()
	}
	t.Log(peaks)
	return peaks
}

func TestEachPartOfTheKeysExampleSounds(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		scene        byte
		channel, key int
		sounds       string
	}{
		"piano":        {0, 1, 60, "piano"},
		"ballad":       {1, 1, 60, "piano"},
		"organ":        {2, 1, 48, "organ"},
		"split, left":  {3, 1, 59, "piano"},
		"split, right": {3, 1, 60, "organ"},
		"snare":        {0, 10, 38, "drums"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for track, peak := range playKeys(t, testrig.MIDITrack{}.Raw(0, 0xcf, c.scene).Note(100, halfSecond, c.channel, c.key, 100)) {
				least := map[string]float32{c.sounds: 0.03, "mix": 0.03, "hall": 0.002}[track]
				if peak < least || peak > 0.5 || least == 0 && peak > 0.001 {
					t.Errorf("%s peaks at %v", track, peak)
				}
			}
		})
	}
}

func TestTheKeysExampleDoesNotClip(t *testing.T) {
	t.Parallel()
	for _, scene := range []byte{0, 2, 3} {
		song := testrig.MIDITrack{}.Raw(0, 0xcf, scene)
		for _, key := range []int{36, 43, 48, 52, 55, 60, 64, 67, 72, 76} {
			song = song.Note(100, halfSecond, 1, key, 127)
		}
		for _, key := range []int{36, 38, 49} {
			song = song.Note(100, halfSecond, 10, key, 127)
		}
		for track, peak := range playKeys(t, song) {
			if peak >= 1 || track == "mix" && peak < 0.5 {
				t.Errorf("with ten fingers and three drums at full strength, %s peaks at %v in scene %d", track, peak, scene)
			}
		}
	}
}

func TestTheKeysExampleHasDrawbars(t *testing.T) {
	t.Parallel()
	organAt := func(value byte) float32 {
		song := testrig.MIDITrack{}.Raw(0, 0xcf, 2)
		for drawbar := range byte(9) {
			song = song.Raw(50, 0xb0, 70+drawbar, value)
		}
		return playKeys(t, song.Note(100, halfSecond, 1, 60, 100))["organ"]
	}
	if out, in := organAt(0), organAt(127); out < 0.03 || in > out/10 {
		t.Errorf("the organ peaks at %v with its drawbars out, and at %v with them in", out, in)
	}
}
