package jack

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

const rate = 48000

// start runs a session in which $NAME stands for a test plugin.
func start(t *testing.T, env testrig.Env, session string) *testrig.Daemon {
	t.Helper()
	return env.StartDaemon(t, "--driver", "jack", testrig.WriteSession(t, session))
}

func awaitStatus(t *testing.T, daemon *testrig.Daemon, what string, holds func(control.Status) bool) {
	t.Helper()
	testrig.Eventually(t, what, func() bool { return holds(daemon.Status(t)) })
}

func TestPortsAndRules(t *testing.T) {
	t.Parallel()
	server := testrig.StartJACK(t, testrig.JACKOptions{Period: 1024})
	daemon := start(t, server.Env, `name: stage
tracks:
  - {name: mic, input: [2], plugins: [{plugin: $faulty}]}
  - {name: click, to: direct, plugins: [{plugin: $probe}]}
connect:
  - {from: "PROBE-*:midi*", to: midi_in}
  - {from: "click_*", to: "probe-in:in_1"}
  - {from: out_1, to: "system:playback_2"}
`)
	ports := slices.DeleteFunc(server.Ports(t), func(port string) bool { return !strings.HasPrefix(port, "stage:") })
	slices.Sort(ports)
	if got, want := strings.ReplaceAll(strings.Join(ports, " "), "stage:", ""), "click_1 in_1 in_2 midi_in midi_out out_1 out_2"; got != want {
		t.Errorf("the ports are %s, want %s", got, want)
	}
	if got := server.Peers(t, "stage:out_1"); !slices.Equal(got, []string{"system:playback_2"}) {
		t.Errorf("when it is ready, out_1 goes to %v", got)
	}
	for range 2 {
		probe := server.StartProbe(t, 1)
		server.AwaitPeers(t, "stage:midi_in", "probe-out:midi_out")
		server.AwaitPeers(t, "probe-in:in_1", "stage:click_1")
		probe.Close()
		server.AwaitPeers(t, "stage:midi_in")
	}
	second := server.Env.Run(t, "run", "--driver", "jack", "--name", "stage", "--osc", "off", "--http", "off", "--no-state", testrig.Plugin(t, "probe"))
	if second.Code != 1 || !strings.Contains(second.Stderr, "--name") {
		t.Errorf("a second daemon of that name ended with %d: %s", second.Code, second.Stderr)
	}
	daemon.Stop(t, syscall.SIGTERM)
	if left := strings.Join(server.Ports(t), " "); strings.Contains(left, "stage:") {
		t.Errorf("it left ports behind: %s", left)
	}
}

const impulseSynth = "tracks: [{plugins: [{plugin: $probe, controls: {Mode: 1}}]}]\n"

// wantExactNotes plays notes at frames that fall all over the period.
func wantExactNotes(t *testing.T, probe *testrig.Probe, frames, spacing int) {
	t.Helper()
	script := testrig.Script{Frames: frames}
	var want []int
	for frame := 0; frame+1 < frames; frame += spacing {
		want = append(want, frame)
		script.MIDI = append(script.MIDI, testrig.Message{Frame: frame, Data: []byte{0x90, 60, 127}}, testrig.Message{Frame: frame + 1, Data: []byte{0x80, 60, 0}})
	}
	if got := testrig.Onsets(probe.Play(t, script).Audio[0]); !slices.Equal(got, want) {
		t.Errorf("%d notes, one every %d frames, were heard as %d: %v", len(want), spacing, len(got), got[:min(len(got), 20)])
	}
}

func TestMIDIToAudioHasNoJitterOrDriftAtAnyPeriod(t *testing.T) {
	t.Parallel()
	server := testrig.StartJACK(t, testrig.JACKOptions{Sync: true})
	daemon := start(t, server.Env, impulseSynth)
	probe := server.StartProbe(t, 1)
	probe.Attach(t, "dssihost")
	for _, period := range []int{256, 64, 4096, 1024} {
		server.Run(t, "jack_bufsize", strconv.Itoa(period))
		awaitStatus(t, daemon, "the new period shows", func(status control.Status) bool { return status.Period == period })
		if shown := testrig.Run(t, "ctl", "--url", daemon.HTTP, "status").Stdout; !strings.Contains(shown, " Hz, "+strconv.Itoa(period)+" frames") {
			t.Errorf("at a period of %d the status is:\n%s", period, shown)
		}
		wantExactNotes(t, probe, rate/3, 101)
	}
	server.Run(t, "jack_freewheel", "y")
	wantExactNotes(t, probe, 60*rate, 10007)
	server.Run(t, "jack_freewheel", "n")
	wantExactNotes(t, probe, rate/3, 101)
	if restarts := daemon.Status(t).Engine.Restarts; restarts != 0 {
		t.Errorf("the engine was started again %d times", restarts)
	}
}

var captureLatency = regexp.MustCompile(`capture latency = \[ \d+ (\d+) \]`)

func TestAnImpulseLandsAtTheReportedLatency(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		audio string
		block int
	}{"in the server's periods": {"{}", 0}, "in blocks of 96": {"{block: 96}", 64}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := testrig.StartJACK(t, testrig.JACKOptions{Sync: true})
			daemon := start(t, server.Env, "audio: "+c.audio+"\ntracks: [{input: [1], plugins: [{id: delay, plugin: $delay}]}]\n")
			probe := server.StartProbe(t, 1)
			probe.Attach(t, "dssihost")
			server.Connect(t, "system:capture_1", "dssihost:in_1")
			latencyOf := func(port string) int {
				frames, _ := strconv.Atoi(captureLatency.FindStringSubmatch(server.Run(t, "jack_lsp", "-l", port))[1])
				return frames
			}
			for _, delay := range []int{100, 3001} {
				daemon.Set(t, "delay/Frames", float64(delay))
				want := control.Latency{Input: latencyOf("system:capture_1"), Plugins: delay, Block: c.block}
				awaitStatus(t, daemon, fmt.Sprintf("the latency is %+v", want), func(status control.Status) bool {
					want.Output = status.Latency.Output
					return status.Latency == want && want.Output > 0
				})
				testrig.Eventually(t, "JACK is told", func() bool { return latencyOf("dssihost:out_1") == want.Input+delay+c.block })
				heard := probe.Play(t, testrig.Script{Frames: 12000, Audio: [][]float32{testrig.Impulse(8000, 7000)}})
				if got := testrig.Onsets(heard.Audio[0]); !slices.Equal(got, []int{7000 + delay + c.block}) {
					t.Errorf("with %+v an impulse at frame 7000 lands at %v", want, got)
				}
			}
		})
	}
}

func TestXrunsAreCounted(t *testing.T) {
	t.Parallel()
	server, fuse := testrig.StartJACK(t, testrig.JACKOptions{Period: 2048}), testrig.NewFuse(t)
	daemon := start(t, slices.Concat(server.Env, fuse.Env(), testrig.Env{"FAULTY_SLOW_MS=200"}),
		fmt.Sprintf("tracks: [{plugins: [{plugin: $faulty, controls: {Fault: %d}}]}]\n", testrig.FaultSlow))
	before := daemon.Status(t).Xruns
	fuse.Light(t)
	awaitStatus(t, daemon, "the xrun is counted", func(status control.Status) bool { return status.Xruns > before })
	if restarts := daemon.Status(t).Engine.Restarts; restarts != 0 {
		t.Errorf("the engine was started again %d times", restarts)
	}
}
