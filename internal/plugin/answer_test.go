package plugin

import "testing"

func TestJudgeReadsWhatPluginsAnswer(t *testing.T) {
	for _, c := range []struct {
		answer, value string
		missing       bool
		want          Verdict
	}{
		{"", "a.sf2", true, Taken}, // it may have folders of its own
		{"warning: soundfont 'a.sf2' not found, loaded '/usr/share/a.sf2' instead", "a.sf2", true, Taken},
		{"warning: sample file 'a.wav' not found: loading from '/x/a.wav' instead", "a.wav", true, Taken},
		{"Loaded 32 patches, 1 bad one skipped", "a.syx", false, Taken},
		{"synth: loaded bad error.sf2", "bad error.sf2", false, Taken},
		{"OK", "1", false, Taken},
		{"warning: a close match", "x", false, Taken},
		{"warning: polyphony out of range, set to 64", "99", false, Taken},
		{"32 patches, no errors", "a.syx", false, Unclear},
		{"now playing 'bad piano'", "bad piano", false, Unclear},
		{"Datei nicht gefunden", "a.sf2", false, Unclear},
		{"Datei nicht gefunden", "a.sf2", true, Refused},
		{"error: could not find soundfont 'loaded instead.sf2'", "loaded instead.sf2", true, Refused},
		{"load error: could not open file 'a.WhySynth'", "a.WhySynth", false, Refused},
		{"patch configuration failed: corrupt data", "1 2 3", false, Refused},
		{"warning: could not load the file", "a.wav", false, Refused},
		{"can't read it, it isn't there", "a", false, Refused},
		{"no such file", "a", false, Refused},
		{"error: polyphony value out of range", "500", false, BadValue},
		{"error: glide value not recognized", "fast", false, BadValue},
		{"error: unrecognized configure key", "1", false, UnknownKey},
		{"warning: host sent obsolete 'load' key with filename 'a.Xsynth'", "a.Xsynth", false, UnknownKey},
	} {
		if got := Judge(c.answer, c.value, c.missing); got != c.want {
			t.Errorf("%q to %q is judged %d, not %d", c.answer, c.value, got, c.want)
		}
	}
}

func TestOnlyNamesOfFilesLookLikeFiles(t *testing.T) {
	for value, want := range map[string]bool{
		"a.sf2": true, "my fonts/a b.SF2": true, "/fonts/a": true, "~/a": true, "../a": true, `C:\a.wav`: true,
		"": false, "16": false, "0.25": false, "on": false, "3/4": false, "a.wav\nb.wav": false,
	} {
		if LooksLikeFile(value) != want {
			t.Errorf("%q: want %v", value, want)
		}
	}
}
