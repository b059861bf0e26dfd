//go:build qemu

package alsa

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"dssihost/internal/media/pcm"
	"dssihost/internal/test/testrig"
)

func start(t *testing.T, session string) *testrig.Daemon {
	t.Helper()
	d := launch(t, session)
	d.AwaitReady(t)
	return d
}

func launch(t *testing.T, session string) *testrig.Daemon {
	t.Helper()
	return testrig.Env{}.LaunchDaemon(t, testrig.WriteFile(t, "rig.yaml", session))
}

func tool(t *testing.T, name string, args ...string) string {
	t.Helper()
	output, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", name, args, err, output)
	}
	return string(output)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// recording waits until a file of raw samples holds so many frames, and returns its channels.
func recording(t *testing.T, path string, format pcm.Format, channels, frames int) [][]float64 {
	t.Helper()
	testrig.Eventually(t, "enough is recorded", func() bool {
		info, err := os.Stat(path)
		return err == nil && int(info.Size()) >= frames*channels*format.Size()
	})
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	planes, plane := make([][]float64, channels), make([]float32, len(data)/channels/format.Size())
	for channel := range planes {
		pcm.Decode(format, plane, data[channel*format.Size():], channels)
		for _, sample := range plane {
			planes[channel] = append(planes[channel], float64(sample))
		}
	}
	return planes
}

// record opens the far side of the loopback card, which fixes what the near side may choose.
func record(t *testing.T, options ...string) (path string) {
	t.Helper()
	path = t.TempDir() + "/recorded"
	testrig.Start(t, exec.Command("arecord", append(options, "-q", "-t", "raw", "-D", "hw:Loopback,1,0", path)...))
	awaitRunning(t, "pcm1c")
	return path
}

func awaitRunning(t *testing.T, stream string) {
	t.Helper()
	testrig.Eventually(t, stream+" runs", func() bool {
		status, _ := os.ReadFile("/proc/asound/Loopback/" + stream + "/sub0/status")
		return strings.Contains(string(status), "RUNNING")
	})
}

func awaitCycles(t *testing.T, d *testrig.Daemon) {
	t.Helper()
	testrig.Eventually(t, "audio runs", func() bool { return d.Status(t).Waiting == "" })
	before := d.Status(t).Engine.Cycles
	testrig.Eventually(t, "cycles run", func() bool { return d.Status(t).Engine.Cycles > before+20 })
}

func awaitPort(t *testing.T, d *testrig.Daemon, port string, want float32) {
	t.Helper()
	testrig.Eventually(t, fmt.Sprint(port, " is ", want), func() bool { return d.PortValue(t, "keys", port) == want })
}
