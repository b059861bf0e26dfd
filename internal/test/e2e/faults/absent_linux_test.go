package faults

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

func TestItWaitsForJACKAndFollowsItToAnotherRate(t *testing.T) {
	t.Parallel()
	server := testrig.ReserveJACK(t)
	s := show{Daemon: server.Env.LaunchDaemon(t, "--driver", "jack", testrig.WriteSession(t, `tracks:
  - {name: left, pan: -1, plugins: [{id: tone, plugin: $source, controls: {Frequency: 1000}}]}
  - {name: right, pan: 1, plugins: [{plugin: $source, controls: {Level: 0.25}}, {id: bad, plugin: $faulty, isolate: true}]}
`))}
	s.awaitLog(t, "waiting: JACK")
	if printed := s.Stdout.String(); printed != "" {
		t.Errorf("with no server it printed %q", printed)
	}
	server.Start(t, testrig.JACKOptions{Period: 1024})
	s.AwaitReady(t)
	server.Connect(t, "dssihost:out_1", "system:playback_2")
	s.awaitCycles(t)

	gain := 1.0
	for _, next := range []struct {
		end     syscall.Signal
		options testrig.JACKOptions
	}{
		{syscall.SIGTERM, testrig.JACKOptions{Rate: 44100, Period: 2048}},
		{syscall.SIGKILL, testrig.JACKOptions{Rate: 96000, Period: 1024}},
	} {
		server.End(t, next.end)
		testrig.Eventually(t, "it waits for JACK", func() bool { return strings.Contains(s.Status(t).Waiting, "JACK") })
		gain /= 2
		s.Set(t, "bad/Gain", gain)
		server.Start(t, next.options)
		server.AwaitPeers(t, "dssihost:out_1", "system:playback_1", "system:playback_2")
		s.AwaitPlugin(t, "tone", control.PluginRunning, 0)
		s.AwaitPlugin(t, "bad", control.PluginRunning, 0)
		if status := s.Status(t); status.Rate != next.options.Rate || status.Period != next.options.Period || status.Waiting != "" {
			t.Errorf("it plays at %d Hz and %d frames, waiting for %q", status.Rate, status.Period, status.Waiting)
		}
		var take [][]float32
		testrig.Eventually(t, "the gain is heard", func() bool {
			take = s.record(t, func() {})
			return last(take[1]) == float32(gain/4)
		})
		if got := pitch(take[0], next.options.Rate); got < 980 || got > 1020 {
			t.Errorf("at %d Hz a tone of 1000 Hz has %v", next.options.Rate, got)
		}
	}
	server.Stop(t)
	if code := s.Stop(t, syscall.SIGTERM); code != 0 {
		t.Errorf("the exit code is %d", code)
	}
}

func pitch(samples []float32, rate int) float64 {
	var rises []int
	for frame := 1; frame < len(samples); frame++ {
		if samples[frame-1] < 0 && samples[frame] >= 0 {
			rises = append(rises, frame)
		}
	}
	if len(rises) < 2 {
		return 0
	}
	return float64(rate*(len(rises)-1)) / float64(rises[len(rises)-1]-rises[0])
}

func TestAMissingPluginKeepsItsState(t *testing.T) {
	t.Parallel()
	path := testrig.WriteSession(t, `tracks:
  - {name: left, pan: -1, plugins: [{id: good, plugin: $source}]}
  - {name: right, pan: 1, plugins: [{id: synth, plugin: ./synth.so}]}
`)
	library := filepath.Join(filepath.Dir(path), "synth.so")
	install := func() {
		if err := os.Symlink(testrig.Plugin(t, "probe"), library); err != nil {
			t.Fatal(err)
		}
	}
	install()
	s := startShow(t, nil, onNull(path)...)
	s.Set(t, "synth/Offset", 0.5)
	s.Stop(t, syscall.SIGTERM)
	if err := os.Remove(library); err != nil {
		t.Fatal(err)
	}
	wantRefusal(t, nil, path, "synth.so")

	s = startShow(t, nil, onNull(path)...)
	s.awaitLog(t, "MISSING PLUGIN synth")
	s.AwaitPlugin(t, "synth", control.PluginMissing, 0)
	s.Set(t, "good/Level", goodLevel)
	s.awaitLevels(t, goodLevel, 0)
	s.Stop(t, syscall.SIGTERM)

	s = startShow(t, nil, onNull(path)...)
	install()
	s.Do(t, http.MethodPost, "plugins/synth/restart", "")
	s.awaitLevels(t, goodLevel, 0.5)
}

func TestAPluginThatWillNotLoadCostsOnlyItself(t *testing.T) {
	t.Parallel()
	for _, fault := range []string{"load:segv", "descriptor:exit", "instantiate:null", "instantiate:abort", "activate:exit"} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			empty, path := t.TempDir(), twoTracks(t, "")
			env := testrig.Env{"FAULTY=" + fault, "XDG_CACHE_HOME=" + empty, "DSSI_PATH=" + empty, "LADSPA_PATH=" + empty}
			wantRefusal(t, env, path, "faulty")
			s := show{Daemon: env.StartDaemon(t, onNull(path)...)}
			s.awaitLog(t, "its settings are kept")
			if bad := s.Plugin(t, "bad"); bad.State != control.PluginMissing || bad.Controls["Gain"] != 0.5 {
				t.Errorf("it is %s, with controls %v", bad.State, bad.Controls)
			}
			s.awaitLevels(t, goodLevel, 0.25)
		})
	}
}

func wantRefusal(t *testing.T, env testrig.Env, path, naming string) {
	t.Helper()
	for _, args := range [][]string{{"check", path}, {"render", path, "--tail", "0.1", "-o", filepath.Join(t.TempDir(), "out.wav")}} {
		if result := env.Run(t, args...); result.Code != 1 || !strings.Contains(result.Stdout+result.Stderr, naming) {
			t.Errorf("%s ended with %d: %s%s", args[0], result.Code, result.Stdout, result.Stderr)
		}
	}
}
