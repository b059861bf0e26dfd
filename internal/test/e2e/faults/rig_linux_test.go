package faults

import (
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

const rate = 48000

// What twoTracks puts out on the left, and on the right while bad is well.
const goodLevel, badLevel = 0.25, 0.125

// twoTracks gives bad a few more keys.
func twoTracks(t *testing.T, keys string) string {
	t.Helper()
	return testrig.WriteSession(t, `tracks:
  - {name: left, pan: -1, plugins: [{id: good, plugin: $source, controls: {Level: 0.25}}]}
  - {name: right, pan: 1, plugins: [{plugin: $source, controls: {Level: 0.25}}, {id: bad, plugin: $faulty, controls: {Gain: 0.5}, `+keys+`}]}
`)
}

// show is a daemon whose faults wait for its fuse.
type show struct {
	*testrig.Daemon
	fuse testrig.Fuse
}

func startShow(t *testing.T, env testrig.Env, args ...string) show {
	t.Helper()
	fuse := testrig.NewFuse(t)
	return show{slices.Concat(env, fuse.Env()).StartDaemon(t, args...), fuse}
}

// onNull is the arguments for a daemon with no server. Its recordings lose nothing on a busy machine.
func onNull(path string) []string { return []string{"--driver", "null", "--period", "1024", path} }

func (s show) configure(t *testing.T, id, key, value string) (code int, answer string) {
	t.Helper()
	return s.Request(t, http.MethodPost, "plugins/"+id+"/configure", fmt.Sprintf(`{"key": %q, "value": %q}`, key, value))
}

// record returns the master from before do until some cycles after it.
func (s show) record(t *testing.T, do func()) [][]float32 {
	t.Helper()
	status := s.Status(t)
	earlier, _ := filepath.Glob(filepath.Join(status.Folder, "*.wav"))
	name := fmt.Sprintf("take%d.wav", len(earlier))
	s.Do(t, http.MethodPost, "recording", fmt.Sprintf(`{"path": %q}`, name))
	s.awaitCycles(t)
	do()
	s.awaitCycles(t)
	s.Do(t, http.MethodDelete, "recording", "")
	return testrig.ReadAudio(t, filepath.Join(status.Folder, name)).Channels
}

// awaitCycles waits for two reports of progress, since the first may be of cycles that were over already.
func (s show) awaitCycles(t *testing.T) {
	t.Helper()
	for range 2 {
		before := s.Status(t).Engine.Cycles
		testrig.Eventually(t, "the engine plays", func() bool { return s.Status(t).Engine.Cycles > before })
	}
}

// awaitSeconds waits until the engine has played for so long, or another has taken its place.
func (s show) awaitSeconds(t *testing.T, seconds float64) {
	t.Helper()
	before := s.Status(t)
	testrig.Eventually(t, "the engine plays on", func() bool {
		now := s.Status(t).Engine
		return now.PID != before.Engine.PID || now.Cycles > before.Engine.Cycles+uint64(seconds*rate)/uint64(before.Period)
	})
}

// awaitLevels waits until the master rests at these levels.
func (s show) awaitLevels(t *testing.T, left, right float32) {
	t.Helper()
	testrig.Eventually(t, fmt.Sprint("the master is at ", left, " and ", right), func() bool {
		if s.Status(t).Waiting != "" {
			return false
		}
		take := s.record(t, func() {})
		return last(take[0]) == left && last(take[1]) == right
	})
}

func (s show) awaitLog(t *testing.T, text string) {
	t.Helper()
	testrig.Eventually(t, "the log says "+text, func() bool { return strings.Contains(s.Stderr.String(), text) })
	if log := s.Stderr.String(); strings.Contains(log, "goroutine ") || strings.Contains(log, "HOST BROKE") {
		t.Error("the log holds a traceback or a plugin's complaint")
	}
}

func (s show) wantEngineRestarts(t *testing.T, want int) {
	t.Helper()
	if got := s.Status(t).Engine.Restarts; got != want {
		t.Errorf("the engine was started again %d times, want %d", got, want)
	}
}

// strike lets one fault happen, and waits until bad plays again.
func (s show) strike(t *testing.T) control.Plugin {
	t.Helper()
	before := s.Plugin(t, "bad").Restarts
	s.fuse.Light(t)
	return s.AwaitPlugin(t, "bad", control.PluginRunning, before+1)
}

func last(samples []float32) float32 {
	if len(samples) == 0 {
		return -1
	}
	return samples[len(samples)-1]
}

func wantOnly(t *testing.T, what string, samples []float32, allowed ...float32) {
	t.Helper()
	if len(samples) == 0 {
		t.Errorf("nothing of %s was recorded", what)
	}
	if at := slices.IndexFunc(samples, func(sample float32) bool { return !slices.Contains(allowed, sample) }); at >= 0 {
		t.Errorf("%s is %v at frame %d of %d, want one of %v", what, samples[at], at, len(samples), allowed)
	}
}
