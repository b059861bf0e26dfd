package render

import (
	"bytes"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"dssihost/internal/test/testrig"
)

const (
	rate = 48000
	// unity is a real plugin that changes nothing.
	unity = "amp.so:amp_mono"
)

var pluginMark = regexp.MustCompile(`@\w+`)

// writeSession puts the path of the test plugin NAME in place of each @NAME.
func writeSession(t *testing.T, text string) string {
	t.Helper()
	return testrig.WriteFile(t, "rig.yaml", pluginMark.ReplaceAllStringFunc(text, func(mark string) string { return testrig.Plugin(t, mark[1:]) }))
}

func keys(t *testing.T) string { return testrig.Plugin(t, "signals") + ":keys" }

// hiss returns channels that 8 bits hold exactly, each unlike the others.
func hiss(channels, frames int) testrig.Audio {
	random, audio := rand.New(rand.NewPCG(1, 2)), testrig.Audio{Rate: rate}
	for range channels {
		samples := make([]float32, frames)
		for i := range samples {
			samples[i] = float32(random.IntN(128)-64) / 128
		}
		audio.Channels = append(audio.Channels, samples)
	}
	return audio
}

func writeWAV(t *testing.T, audio testrig.Audio) string {
	return testrig.WriteWAV(t, audio.Rate, audio.Channels...)
}

func mono(samples []float32) testrig.Audio {
	return testrig.Audio{Rate: rate, Channels: [][]float32{samples}}
}

// shell runs a pipeline in which $0 is dssihost and $1 and on are args, and returns what it prints.
func shell(t *testing.T, line string, args ...string) []byte {
	t.Helper()
	command := exec.Command("bash", append([]string{"-o", "pipefail", "-c", line, testrig.Binary(t)}, args...)...)
	var log bytes.Buffer
	command.Env, command.Dir, command.Stderr = testrig.Env(nil).Command(t).Env, t.TempDir(), &log
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", line, err, output[:min(len(output), 2000)], &log)
	}
	return output
}

func decode(t *testing.T, file []byte) testrig.Audio {
	return testrig.DecodeAudio(t, bytes.NewReader(file))
}

func run(t *testing.T, args ...string) testrig.Result {
	t.Helper()
	return testrig.Run(t, append([]string{"render"}, args...)...)
}

// snapshot returns the contents of a folder's files, hidden ones too, by name.
func snapshot(t *testing.T, folder string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(folder)
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(folder, entry.Name()))
		if err != nil {
			t.Fatal(err)
		}
		files[entry.Name()] = string(data)
	}
	return files
}
