package install

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

func succeed(t *testing.T, args ...string) string {
	t.Helper()
	return succeedIn(t, nil, args...)
}

func succeedIn(t *testing.T, env testrig.Env, args ...string) string {
	t.Helper()
	got := env.Run(t, args...)
	if got.Code != 0 || strings.Contains(got.Stderr, "dssihost: warning") {
		t.Fatalf("%v gave %+v", args, got)
	}
	return got.Stdout
}

// example has the binary write an example out, and returns the session's path.
func example(t *testing.T, name string) string {
	t.Helper()
	folder := filepath.Join(t.TempDir(), "new folder")
	succeed(t, "example", name, folder)
	return filepath.Join(folder, name+".yaml")
}

func tool(t *testing.T, name string, args ...string) string {
	t.Helper()
	command := exec.Command(testrig.Need(t, name), args...)
	command.Dir = testrig.Root()
	return output(t, command)
}

func output(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	var log strings.Builder
	command.Stderr = &log
	text, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", command.Args, err, log.String())
	}
	return string(text)
}

func wantPeak(t *testing.T, what string, audio testrig.Audio, low, high float64) {
	t.Helper()
	if peak := 20 * math.Log10(float64(audio.Peak())); !(peak >= low && peak <= high) {
		t.Errorf("%s peaks at %.1f dBFS, want %g to %g", what, peak, low, high)
	}
}

func chord(t *testing.T, channel int) string {
	t.Helper()
	return testrig.WriteMIDI(t, testrig.MIDITrack{}.Note(0, 240, channel, 48, 100).Note(0, 240, channel, 64, 100).Note(0, 240, channel, 67, 100))
}

func TestEveryExampleIsInTheBinaryPassesCheckAndSounds(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(testrig.Root(), "configs", "*.yaml"))
	files = slices.DeleteFunc(files, func(file string) bool { return strings.HasSuffix(file, ".state.yaml") })
	listed := succeed(t, "example")
	if got := strings.Count(listed, "\n"); got != len(files) || got == 0 {
		t.Errorf("configs holds %q, but the list is\n%s", files, listed)
	}
	packages := strings.Fields(tool(t, "sh", "-c", ". scripts/lib/packages.sh; echo $example_packages"))
	env := testrig.NewLV2(t, testrig.KeysBundles...).Env
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".yaml")
		t.Run(name, func(t *testing.T) {
			path := example(t, name)
			succeedIn(t, env, "check", path)
			input := testrig.WriteWAV(t, 48000, testrig.Sine(48000, 24000, 220, 0.25))
			wantPeak(t, "a chord and an input", env.Render(t, path, "--midi", chord(t, 1), "--input", input, "--tail", "0"), -24, -1)

			libraries := []string{"--search"}
			for _, plugin := range env.StartDaemon(t, "--driver", "null", path).Status(t).Plugins {
				if plugin.State != "running" {
					t.Errorf("%s is %s", plugin.ID, plugin.State)
				}
				library, err := filepath.EvalSymlinks(plugin.Path)
				testrig.Must(t, err)
				libraries = append(libraries, library)
			}
			for line := range strings.Lines(tool(t, "dpkg-query", libraries...)) {
				owners, _, _ := strings.Cut(line, ":") // a bundle may have several
				if !slices.ContainsFunc(strings.Split(owners, ", "), func(owner string) bool { return slices.Contains(packages, owner) }) {
					t.Errorf("example_packages in scripts/lib/packages.sh lacks %s", line)
				}
			}
		})
	}
}

func TestTheDemoIsBalanced(t *testing.T) {
	path, stems := example(t, "demo"), t.TempDir()
	song := filepath.Join(filepath.Dir(path), "demo.mid")
	wantPeak(t, "the master", testrig.Render(t, path, "--midi", song, "--stems", stems, "--tail", "0"), -9, -3)
	for _, track := range []string{"piano", "bass", "lead", "hall"} {
		wantPeak(t, track, testrig.ReadAudio(t, filepath.Join(stems, track+".wav")), -23, -8)
	}
}

func TestTheSoundModulePlaysDrumsOnChannelTen(t *testing.T) {
	// A hi-hat has died away while its key is held; a piano has faded, and an organ (program 16) has not.
	held := func(channel int, song testrig.MIDITrack) float32 {
		const closedHiHat = 42
		song = song.Note(0, 1920, channel, closedHiHat, 100)
		audio := testrig.Render(t, example(t, "gm"), "--midi", testrig.WriteMIDI(t, song), "--tail", "0")
		wantPeak(t, "one note", audio, -36, -6)
		late := testrig.Audio{Channels: [][]float32{audio.Channels[0][audio.Frames()*3/4:]}}
		return late.Peak() / audio.Peak()
	}
	if drum, organ := held(10, nil), held(16, testrig.MIDITrack{}.Raw(0, 0xcf, 16)); drum > 0.02 || organ < 0.3 {
		t.Errorf("late in the note, channel 10 is at %g of its peak and channel 16 at %g", drum, organ)
	}
}

func TestAnExampleOverwritesNothing(t *testing.T) {
	path := example(t, "demo")
	folder := filepath.Dir(path)
	song := filepath.Join(folder, "demo.mid")
	if got, want := succeed(t, "example", "Demo.yaml", folder), song+"\n"+path+"\n"; got != want {
		t.Errorf("a second time it printed %q, want %q", got, want)
	}
	if err := os.WriteFile(path, []byte("mine"), 0o644); err != nil {
		t.Fatal(err)
	}
	got := testrig.Run(t, "example", "demo", folder)
	if kept, _ := os.ReadFile(path); got.Code != 1 || string(kept) != "mine" || !strings.Contains(got.Stderr, "demo.yaml is there already") {
		t.Errorf("got %+v, and the file holds %q", got, kept)
	}
}
