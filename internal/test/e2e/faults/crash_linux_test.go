package faults

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

// Each call is reached by a plugin that loads afresh.
func TestAFaultInAnyCallIsNamedAndSurvived(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ fault, want string }{
		{"instantiate:abort", "crashed (aborted) in instantiate"},
		{"connect:segv", "crashed (segmentation fault) in instantiate"},
		{"controller:exit", "called exit in instantiate"},
		{"activate:segv", "crashed (segmentation fault) in activate"},
		{"configure:abort", "crashed (aborted) in configure"},
		{"get_program:exit", "called exit in get_program"},
		{"select_program:overflow", "crashed (segmentation fault) in select_program"},
		{"deactivate:abort", "crashed (aborted) in deactivate or cleanup"},
		{"cleanup:segv", "crashed (segmentation fault) in deactivate or cleanup"},
		{"run:segv", "crashed (segmentation fault) in its run function"},
		{"run:abort", "crashed (aborted) in its run function"},
		{"run:exit", "called exit in its run function"},
		{"run:overflow", "crashed (segmentation fault) in its run function"},
		{"run:hang", "hung in its run function"},
	} {
		for _, isolate := range []bool{false, true} {
			if isolate && !strings.HasSuffix(c.fault, ":exit") {
				continue // both processes run the same code, so one fault of each class of call is enough
			}
			t.Run(fmt.Sprint(c.fault, " isolate=", isolate), func(t *testing.T) {
				t.Parallel()
				s := startShow(t, testrig.Env{"FAULTY=" + c.fault}, onNull(twoTracks(t, fmt.Sprint("isolate: ", isolate)))...)
				s.Set(t, "bad/Gain", 1.5)
				s.fuse.Light(t)
				if !strings.HasPrefix(c.fault, "run:") {
					s.Request(t, http.MethodPost, "plugins/bad/restart", "")
				}
				s.awaitLog(t, "bad (faulty.so:faulty) "+c.want)
				if strings.Contains(c.want, "instantiate") || strings.Contains(c.want, "in activate") {
					s.AwaitPlugin(t, "bad", control.PluginMissing, 1)
					s.Do(t, http.MethodPost, "plugins/bad/restart", "")
				}
				s.awaitLevels(t, goodLevel, 0.375)
				if isolate {
					s.wantEngineRestarts(t, 0)
				} else {
					s.wantEngineRestarts(t, 1)
				}
			})
		}
	}
}

func TestStateConnectionsAndClientsOutliveACrash(t *testing.T) {
	t.Parallel()
	server := testrig.StartJACK(t, testrig.JACKOptions{Period: 1024})
	s := startShow(t, server.Env, "--driver", "jack", testrig.WriteSession(t, `tracks:
  - {name: keys, pan: -1, plugins: [{id: synth, plugin: $probe}]}
  - {name: mic, input: [1], pan: 1, plugins: [{id: bad, plugin: $faulty, controls: {Fault: 1}}]}
`))
	probe := server.StartProbe(t, 2)
	probe.Attach(t, "dssihost")
	server.Run(t, "jack_disconnect", "dssihost:out_2", "system:playback_2")
	gui := testrig.DialOSC(t, s.OSC)
	gui.Update(t, "synth")
	s.configure(t, "synth", "level", "0.5")
	s.Set(t, "bad/Gain", 0.5)
	probe.Play(t, testrig.Script{Frames: rate / 2, Loop: 1024, MIDI: []testrig.Message{{Data: []byte{0xc0, 1}}}})
	gui.Await(t, "/synth/program", 0, 1)

	s.strike(t)
	s.AwaitPlugin(t, "synth", control.PluginRunning, 0)
	server.AwaitPeers(t, "dssihost:out_1", "probe-in:in_1", "system:playback_1")
	server.AwaitPeers(t, "dssihost:out_2", "probe-in:in_2")
	server.AwaitPeers(t, "dssihost:in_1", "probe-out:out_1")
	server.AwaitPeers(t, "dssihost:midi_in", "probe-out:midi_out")
	testrig.Eventually(t, "it sounds as before", func() bool {
		heard := probe.Play(t, testrig.Script{
			Frames: 4096, Audio: [][]float32{slices.Repeat([]float32{0.5}, 4096)}, MIDI: []testrig.Message{{Data: []byte{0x90, 60, 127}}},
		})
		return last(heard.Audio[0]) == 0.25 && last(heard.Audio[1]) == 0.25
	})
	s.Set(t, "synth/Offset", 0.5)
	gui.Await(t, "/synth/control", 6, 0.5)
}

func TestAPluginThatKeepsFailingIsIsolatedAndThenSwitchedOff(t *testing.T) {
	t.Parallel()
	s := show{Daemon: testrig.StartDaemon(t, onNull(twoTracks(t, "program: 0"))...)}
	s.Set(t, "bad/Fault", testrig.FaultSegv)
	if off := s.AwaitPlugin(t, "bad", control.PluginOff, 5); !off.Isolated || !strings.Contains(off.Message, "5 times") {
		t.Errorf("isolated is %v, and the message is %q", off.Isolated, off.Message)
	}
	s.wantEngineRestarts(t, 2)
	s.awaitLevels(t, goodLevel, 0.25)

	s.Set(t, "bad/Fault", 0)
	s.Do(t, http.MethodPost, "plugins/bad/restart", "")
	s.awaitLevels(t, goodLevel, badLevel)
}

func TestACrashInAPluginsOwnThreadIsTrackedDown(t *testing.T) {
	t.Parallel()
	s := show{Daemon: testrig.StartDaemon(t, onNull(twoTracks(t, ""))...)}
	s.Set(t, "bad/Fault", testrig.FaultThread)
	s.AwaitPlugin(t, "bad", control.PluginOff, 5)
	s.awaitLog(t, "outside any plugin's call")
	s.AwaitPlugin(t, "good", control.PluginRunning, 0)
	s.awaitLevels(t, goodLevel, 0.25)
}

func TestAKilledEngineIsNoPluginsFault(t *testing.T) {
	t.Parallel()
	s := startShow(t, nil, onNull(twoTracks(t, ""))...)
	for kills := 1; kills <= 3; kills++ {
		if err := syscall.Kill(s.Status(t).Engine.PID, syscall.SIGKILL); err != nil {
			t.Fatal(err)
		}
		testrig.Eventually(t, "a new engine plays", func() bool { return s.Status(t).Engine.Restarts == kills })
	}
	if s.AwaitPlugin(t, "bad", control.PluginRunning, 0).Isolated {
		t.Error("a plugin was isolated")
	}
	s.awaitLevels(t, goodLevel, badLevel)
}

func TestAConfigureValueThatCrashesIsDropped(t *testing.T) {
	t.Parallel()
	s := show{Daemon: testrig.StartDaemon(t, onNull(twoTracks(t, "configure: {fault: none}"))...)}
	for range 2 {
		if code, answer := s.configure(t, "bad", "fault", "configure:segv"); code < 400 || !strings.Contains(answer, "crashed") {
			t.Errorf("the answer is %d %s", code, answer)
		}
	}
	if kept := s.AwaitPlugin(t, "bad", control.PluginRunning, 1).Configure; !slices.Equal(kept, []control.Setting{{Key: "fault", Value: "none"}}) {
		t.Errorf("the keys are %v", kept)
	}
	s.awaitLevels(t, goodLevel, badLevel)
	s.wantEngineRestarts(t, 1)
}

func TestAStoredValueThatCrashesMakesNoLoop(t *testing.T) {
	t.Parallel()
	s := show{Daemon: testrig.StartDaemon(t, onNull(twoTracks(t, "configure: {fault: 'configure:abort'}"))...)}
	if message := s.AwaitPlugin(t, "bad", control.PluginRunning, 1).Message; !strings.Contains(message, "fault, which is left out") {
		t.Errorf("the message is %q", message)
	}
	s.awaitLevels(t, goodLevel, badLevel)
	s.wantEngineRestarts(t, 1)
}

// A bank of patches may load well, and crash the plugin only when its programs are read.
func TestAValueThatCrashesTheNextCallIsDropped(t *testing.T) {
	t.Parallel()
	s := show{Daemon: testrig.StartDaemon(t, onNull(twoTracks(t, ""))...)}
	if code, answer := s.configure(t, "bad", "fault", "get_program:segv"); code < 400 || !strings.Contains(answer, "crashed") {
		t.Errorf("the answer is %d %s", code, answer)
	}
	s.AwaitPlugin(t, "bad", control.PluginRunning, 1)
	s.awaitLevels(t, goodLevel, badLevel)
}

func TestASlowConfigureIsNoHang(t *testing.T) {
	t.Parallel()
	s := startShow(t, testrig.Env{"FAULTY_SLOW_MS=1500"}, onNull(twoTracks(t, ""))...)
	s.fuse.Light(t)
	take := s.record(t, func() { s.configure(t, "bad", "fault", "configure:slow") })
	s.fuse.AwaitBurnt(t)
	wantOnly(t, "the other track", take[0], goodLevel)
	wantOnly(t, "its own track", take[1], badLevel)
	s.wantEngineRestarts(t, 0)
}

// RTKit sets such a limit, and the system then ends a thread that spins before the watchdog would.
func TestASpinUnderALimitOnRealTimeIsNamedAndIsolated(t *testing.T) {
	t.Parallel()
	server, fuse := testrig.StartJACK(t, testrig.JACKOptions{Period: 1024}), testrig.NewFuse(t)
	command := slices.Concat(server.Env, fuse.Env()).DaemonCommand(t, "--driver", "jack", twoTracks(t, ""))
	command.Path, command.Args = testrig.Need(t, "prlimit"), append([]string{"prlimit", "--rttime=200000"}, command.Args...)
	s := show{&testrig.Daemon{Process: testrig.Start(t, command)}, fuse}
	s.AwaitReady(t)
	s.Set(t, "bad/Fault", testrig.FaultSpin)
	s.strike(t)
	s.awaitLog(t, "bad (faulty.so:faulty) hung in its run function")
	if !s.strike(t).Isolated {
		t.Error("it was not isolated")
	}
	s.strike(t)
	s.wantEngineRestarts(t, 2)
}
