package faults

import (
	"fmt"
	"net/http"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

func TestIsolationChangesNoSample(t *testing.T) {
	t.Parallel()
	server := testrig.StartJACK(t, testrig.JACKOptions{Sync: true})
	probe := server.StartProbe(t, 2)
	script := testrig.Script{Frames: rate, Audio: [][]float32{testrig.Ramp(rate)}}
	for n := range 200 {
		channel, key := byte(n%2), byte(30+n%50)
		script.MIDI = append(script.MIDI,
			testrig.Message{Frame: n * 211, Data: []byte{0x90 | channel, key, byte(1 + n%127)}},
			testrig.Message{Frame: n*211 + 57, Data: []byte{0xb0 | channel, 7, byte(1 + n%100)}},
			testrig.Message{Frame: n*211 + 333, Data: []byte{0x80 | channel, key, 0}},
			testrig.Message{Frame: n*211 + 140, Data: []byte{0xc0 | channel, byte(n / 2 % 2)}})
	}
	play := func(isolate bool) testrig.Audio {
		s := startShow(t, server.Env, "--driver", "jack", testrig.WriteSession(t, fmt.Sprintf(`tracks:
  - {name: a, midi: {channel: 1}, pan: -1, plugins: [{id: a, plugin: $multi, isolate: %[1]v}]}
  - {name: b, midi: {channel: 2}, pan: -1, plugins: [{id: b, plugin: $multi}, {plugin: $faulty, controls: {Gain: -0.5}, isolate: %[1]v}]}
  - {name: c, midi: {channel: 1}, pan: 1, plugins: [{id: c, plugin: $probe, isolate: %[1]v}]}
  - {name: mic, input: [1], pan: 1, plugins: [{plugin: $delay, isolate: %[1]v}, {plugin: filter.so:lpf}]}
`, isolate)))
		defer s.Stop(t, syscall.SIGTERM)
		if a, b := s.Plugin(t, "a"), s.Plugin(t, "b"); a.PID != b.PID || (a.PID != s.Status(t).Engine.PID) != isolate {
			t.Errorf("with isolate: %v the group runs in processes %d and %d", isolate, a.PID, b.PID)
		}
		probe.Attach(t, "dssihost")
		server.Run(t, "jack_bufsize", "2048") // more than the engine has made room for
		defer server.Run(t, "jack_bufsize", "256")
		server.Run(t, "jack_freewheel", "y") // no deadline, which a busy machine could miss
		defer server.Run(t, "jack_freewheel", "n")
		return testrig.Audio{Rate: rate, Channels: probe.Play(t, script).Audio}
	}
	want := play(false)
	if len(testrig.Onsets(want.Channels[0])) == 0 || want.Channels[1][rate-1] == 0 {
		t.Fatal("the rig is silent")
	}
	testrig.SameAudio(t, play(true), want, 0)
}

func TestOtherTracksLoseNothingToAnIsolatedPlugin(t *testing.T) {
	t.Parallel()
	server := testrig.StartJACK(t, testrig.JACKOptions{Sync: true, Period: 512})
	s := startShow(t, append(server.Env, "FAULTY_SLOW_MS=100"), "--driver", "jack", testrig.WriteSession(t, `tracks:
  - {name: mic, input: [1], pan: -1, plugins: [{plugin: amp.so:amp_mono}]}
  - {name: right, pan: 1, plugins: [{plugin: $source}, {id: bad, plugin: $faulty, isolate: true}]}
`))
	s.Set(t, "bad/Gain", badLevel)
	probe := server.StartProbe(t, 2)
	probe.Attach(t, "dssihost")
	ramp := testrig.Ramp(rate)
	probe.Begin(t, testrig.Script{Loop: rate, Audio: [][]float32{ramp}})
	s.Set(t, "bad/Fault", testrig.FaultSlow)
	s.awaitCycles(t)
	s.fuse.Light(t)
	s.awaitLog(t, "bad (faulty.so:faulty) was late")
	s.fuse.AwaitBurnt(t)
	for _, fault := range []float64{testrig.FaultSegv, testrig.FaultHang, testrig.FaultSpin, testrig.FaultExit} {
		s.Set(t, "bad/Fault", fault)
		s.awaitCycles(t)
		s.strike(t)
	}
	testrig.Eventually(t, "it sounds again", func() bool { return last(s.record(t, func() {})[1]) == badLevel })
	heard := probe.Stop(t)
	for frame, sample := range heard.Audio[0] {
		if sample != ramp[frame%rate] {
			t.Fatalf("frame %d of the other track is %v, want %v", frame, sample, ramp[frame%rate])
		}
	}
	wantOnly(t, "its own track", heard.Audio[1], 0, badLevel)
	s.wantEngineRestarts(t, 0)
}

func TestAnIsolatedPluginThatWritesPastItsBufferHarmsOnlyItself(t *testing.T) {
	t.Parallel()
	s := startShow(t, nil, onNull(twoTracks(t, "isolate: true"))...)
	s.Set(t, "bad/Fault", testrig.FaultOverrun)
	take := s.record(t, func() {
		s.fuse.Light(t)
		s.fuse.AwaitBurnt(t)
	})
	s.wantEngineRestarts(t, 0)
	wantOnly(t, "the other track", take[0], goodLevel)
	s.Set(t, "bad/Gain", 1)
	s.awaitLevels(t, goodLevel, 0.25)
}

func groupSession(t *testing.T, isolate bool) string {
	t.Helper()
	return testrig.WriteSession(t, fmt.Sprintf(`tracks:
  - {name: left, pan: -1, plugins: [{id: good, plugin: $source, controls: {Level: 0.25}}]}
  - {name: a, pan: 1, plugins: [{plugin: $source}, {id: mate, plugin: $group, controls: {Gain: 0.5}}]}
  - {name: b, pan: 1, plugins: [{plugin: $source}, {id: bad, plugin: $group, controls: {Gain: 0.125, Fault: 1}, isolate: %v}]}
`, isolate))
}

func TestAnIsolatedGroupComesBackWhole(t *testing.T) {
	t.Parallel()
	s := startShow(t, nil, onNull(groupSession(t, true))...)
	take := s.record(t, func() {
		for restarts := 1; restarts <= 3; restarts++ {
			if bad, mate := s.strike(t), s.AwaitPlugin(t, "mate", control.PluginRunning, restarts); bad.PID != mate.PID {
				t.Errorf("the group is in processes %d and %d", bad.PID, mate.PID)
			}
		}
	})
	wantOnly(t, "the other track", take[0], goodLevel)
	s.awaitLevels(t, goodLevel, 0.625)
	s.wantEngineRestarts(t, 0)
}

func TestAGroupMovesToIsolationTogether(t *testing.T) {
	t.Parallel()
	s := startShow(t, nil, onNull(groupSession(t, false))...)
	s.strike(t)
	if bad, mate := s.strike(t), s.AwaitPlugin(t, "mate", control.PluginRunning, 2); !bad.Isolated || bad.PID != mate.PID {
		t.Errorf("the group is in processes %d and %d, and isolated is %v", bad.PID, mate.PID, bad.Isolated)
	}
	s.awaitLevels(t, goodLevel, 0.625)
}

func TestIsolationIsSwitchedWhileItPlays(t *testing.T) {
	t.Parallel()
	s := startShow(t, nil, onNull(twoTracks(t, ""))...)
	take := s.record(t, func() {
		s.Do(t, http.MethodPut, "plugins/bad/isolation", `{"isolated": true}`)
		pid := s.Plugin(t, "bad").PID
		s.Do(t, http.MethodPut, "plugins/bad/isolation", `{"isolated": false}`)
		testrig.Eventually(t, "its process ends", func() bool { return !slices.Contains(s.Children(), pid) })
	})
	wantOnly(t, "the other track", take[0], goodLevel)
	s.awaitLevels(t, goodLevel, badLevel)
	if log := s.Stderr.String(); strings.Contains(log, "again") {
		t.Error("something was started again")
	}
}

func TestIsolatedFluidSynthsComeBackWithTheirSoundfont(t *testing.T) {
	t.Parallel()
	const synth = "plugin: fluidsynth-dssi.so, configure: {load: /usr/share/sounds/sf2/TimGM6mb.sf2}, program: 19, isolate: true"
	s := startShow(t, nil, onNull(testrig.WriteSession(t, "tracks:\n  - {pan: -1, plugins: [{id: a, "+synth+"}]}\n  - {pan: 1, plugins: [{id: b, "+synth+"}]}\n"))...)
	if err := syscall.Kill(s.Plugin(t, "a").PID, syscall.SIGKILL); err != nil {
		t.Fatal(err)
	}
	s.AwaitPlugin(t, "a", control.PluginRunning, 1)
	s.AwaitPlugin(t, "b", control.PluginRunning, 1)
	testrig.Eventually(t, "both sound", func() bool {
		take := s.record(t, func() { s.Do(t, http.MethodPost, "midi", `{"bytes": [144, 60, 127]}`) })
		return min(testrig.Loudest(take[0]), testrig.Loudest(take[1])) > 0.001
	})
	s.wantEngineRestarts(t, 0)
}

func TestTheStatusNeverShowsAProcessThatHasGone(t *testing.T) {
	t.Parallel()
	s := startShow(t, nil, onNull(groupSession(t, true))...)
	for restarts := 1; restarts <= 4; restarts++ {
		pid := s.Plugin(t, "bad").PID
		for syscall.Kill(pid, syscall.SIGKILL) == nil { // until it has been reaped
			runtime.Gosched()
		}
		for _, plugin := range s.Status(t).Plugins {
			if plugin.PID == pid {
				t.Errorf("%s is %s in process %d, which has gone", plugin.ID, plugin.State, pid)
			}
		}
		s.AwaitPlugin(t, "bad", control.PluginRunning, restarts)
	}
}

func TestThreadsThatOutliveTheirPluginsHarmNoLaterOne(t *testing.T) {
	t.Parallel()
	s := startShow(t, testrig.Env{"LEVEL2_THREAD_MS=600000"}, onNull(testrig.WriteSession(t, `tracks:
  - {name: left, pan: -1, plugins: [{plugin: $source, controls: {Level: 0.25}}]}
  - {name: right, pan: 1, plugins: [{id: a, plugin: "$level2:transport"}, {id: b, plugin: "$level2:transport"}]}
`))...)
	for _, id := range []string{"a", "b"} {
		s.AwaitPort(t, id, "Thread", 1)
		s.Do(t, http.MethodDelete, "plugins/"+id, "")
	}
	s.awaitSeconds(t, 2.5) // each is given a second to end
	s.Do(t, http.MethodPost, "plugins", `{"track": "left", "plugin": "amp.so:amp_mono", "id": "amp", "isolated": true}`)
	s.Set(t, "amp/Gain", 0.5)
	s.awaitLevels(t, 0.125, 0)
	s.wantEngineRestarts(t, 0)
}
