package stage

import (
	"encoding/json"
	"math"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

const (
	rate   = 48000
	period = 256
	// tick is the frames of one tick of a MIDI file, and settled the ticks that a fader needs.
	tick    = rate / testrig.MIDITicksPerSecond
	settled = 20
)

// withPlugins turns each $NAME into the path of that test plugin.
func withPlugins(t *testing.T, text string) string {
	t.Helper()
	return os.Expand(text, func(name string) string { return testrig.Plugin(t, name) })
}

func writeSession(t *testing.T, text string) string {
	t.Helper()
	return testrig.WriteFile(t, "rig.yaml", withPlugins(t, text))
}

func constant(frames int, value float32) []float32 { return slices.Repeat([]float32{value}, frames) }

func renderInput(t *testing.T, text string, input ...[]float32) testrig.Audio {
	t.Helper()
	return testrig.Render(t, writeSession(t, text), "--input", testrig.WriteWAV(t, rate, input...), "--tail", "0")
}

func renderSong(t *testing.T, text string, song testrig.MIDITrack) testrig.Audio {
	t.Helper()
	return testrig.Render(t, writeSession(t, text), "--midi", testrig.WriteMIDI(t, song), "--tail", "0.1", "--period", "64")
}

func near(a, b float32) bool { return math.Abs(float64(a-b)) <= 1e-4 }

// expectLevels checks samples at some ticks.
func expectLevels(t *testing.T, samples []float32, levels map[int]float32) {
	t.Helper()
	for at, want := range levels {
		if got := samples[at*tick]; !near(got, want) {
			t.Errorf("at tick %d the level is %v, want %v", at, got, want)
		}
	}
}

// expectSteady fails at the first sample that is not the level.
func expectSteady(t *testing.T, samples []float32, level float32) {
	t.Helper()
	if at := slices.IndexFunc(samples, func(sample float32) bool { return !near(sample, level) }); at >= 0 || len(samples) == 0 {
		t.Fatalf("frame %d of %d is %v, want %v", at, len(samples), samples[at], level)
	}
}

// expectSmooth allows the slope of a 10 ms ramp over that range.
func expectSmooth(t *testing.T, samples []float32, over float64) {
	t.Helper()
	for i := 1; i < len(samples); i++ {
		if math.Abs(float64(samples[i]-samples[i-1])) > 1.05*over/(rate/100) {
			t.Fatalf("a click at frame %d: from %v to %v", i, samples[i-1], samples[i])
		}
	}
}

// live is a daemon, and on JACK the probe that is wired to it.
type live struct {
	*testrig.Daemon
	t     *testing.T
	path  string
	osc   *testrig.OSCClient
	jack  *testrig.JACK
	probe *testrig.Probe
}

func start(t *testing.T, env testrig.Env, path string, args ...string) *live {
	t.Helper()
	d := env.StartDaemon(t, append(args, path)...)
	return &live{Daemon: d, t: t, path: path, osc: testrig.DialOSC(t, d.OSC)}
}

func onNull(t *testing.T, text string, args ...string) *live {
	t.Helper()
	return start(t, nil, writeSession(t, text), append(args, "--driver", "null")...)
}

func onJACK(t *testing.T, text string) *live {
	t.Helper()
	path := writeSession(t, text)
	jack := testrig.StartJACK(t, testrig.JACKOptions{Period: period, Sync: true})
	probe := jack.StartProbe(t, 2)
	l := start(t, jack.Env, path, "--driver", "jack")
	l.jack, l.probe = jack, probe
	probe.Attach(t, "dssihost")
	return l
}

// try returns the error that the HTTP API answers with, or "".
func (l *live) try(method, route, body string) string {
	l.t.Helper()
	var refusal struct{ Code, Error string }
	code, answer := l.Request(l.t, method, route, body)
	if code < http.StatusBadRequest || json.Unmarshal([]byte(answer), &refusal) != nil {
		return ""
	}
	return refusal.Code + ": " + refusal.Error
}

func (l *live) write(text string) {
	l.t.Helper()
	if err := os.WriteFile(l.path, []byte(withPlugins(l.t, text)), 0o644); err != nil {
		l.t.Fatal(err)
	}
}

func (l *live) reload(text string) {
	l.t.Helper()
	l.write(text)
	l.Do(l.t, "POST", "reload", "")
}

func (l *live) midi(message ...byte) {
	l.osc.Send(l.t, "/host/midi", int(message[0]), int(message[1]), int(message[2]))
}

func (l *live) await(what string, holds func() bool) {
	l.t.Helper()
	testrig.Eventually(l.t, what, holds)
}

func (l *live) awaitControl(id, port string, want float32) {
	l.t.Helper()
	l.await(id+"/"+port+" has its value", func() bool { return near(l.PortValue(l.t, id, port), want) })
}

// awaitCycles lets so many periods play.
func (l *live) awaitCycles(count uint64) {
	l.t.Helper()
	from := l.Status(l.t).Engine.Cycles
	l.await("the count is fresh", func() bool { return l.Status(l.t).Engine.Cycles > from })
	from = l.Status(l.t).Engine.Cycles
	l.await("the engine has played on", func() bool { return l.Status(l.t).Engine.Cycles >= from+count })
}

// listen returns the two channels for some periods.
func (l *live) listen(periods int, messages ...testrig.Message) testrig.Recording {
	l.t.Helper()
	return l.probe.Play(l.t, testrig.Script{Frames: periods * period, MIDI: messages})
}

func at(frame int, message ...byte) testrig.Message {
	return testrig.Message{Frame: frame, Data: message}
}

func (l *live) awaitInState(text string) {
	l.t.Helper()
	l.await("the state file holds "+text, func() bool {
		state, _ := os.ReadFile(strings.TrimSuffix(l.path, "yaml") + "state.yaml")
		return strings.Contains(string(state), text)
	})
}
