package lv2

import (
	"fmt"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

func TestInARenderWorkIsDoneBetweenBlocks(t *testing.T) {
	t.Parallel()
	left := newRig(t).render(`tracks: [{plugins: [@worker]}]`, period, testrig.Script{
		Frames: 3000, MIDI: []testrig.Message{at(0, 0x90, 1, 32), at(1300, 0x90, 60, 1), at(1350, 0x90, 30, 64)},
	}).Channels[0]
	expectSteady(t, left[:period], 0)
	expectSteady(t, left[2*period:6*period], 0.25)
	expectSteady(t, left[7*period:], 0.5)
}

func TestTheAudioDoesNotWaitForAWorker(t *testing.T) {
	t.Parallel()
	r, fuse := newRig(t), testrig.NewFuse(t)
	r.Env = append(r.Env, fuse.Env()...)
	l := r.onJACK(`tracks: [{pan: -1, plugins: [@worker]}, {pan: 1, plugins: [{id: other, plugin: @worker}]}]`, period)
	l.osc.Note(t, "worker", 1, 32)
	l.awaitLevel(0.25)

	letGo := fuse.Hold(t)
	l.osc.Note(t, "worker", 2, 1)
	fuse.AwaitBurnt(t)
	for key := range byte(20) {
		l.osc.Note(t, "worker", 3+key, 64)
	}
	l.osc.Note(t, "other", 1, 96)
	l.await("other", readings{"answers": 1})
	heard := l.play(testrig.Script{Frames: 5000})
	expectSteady(t, heard.Channels[0], 0.25)
	expectSteady(t, heard.Channels[1], 0.75)

	letGo()
	l.await("worker", readings{"answers": 22})
	l.await("worker", readings{"on_audio_thread": 0})
	l.awaitLevel(0.5)
	l.expectNoFault()
}

var chatter = []string{
	"chatty starts at 48000 Hz",
	"chatty hears key 60: 1 2 3 4 5 6, 0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8 0.9",
	"chatty warns of key 60 at 0.5",
}

func TestAPluginLogsAndMapsURIsWhileItPlays(t *testing.T) {
	t.Parallel()
	const notes = 500
	l := newRig(t).onJACK(`tracks: [{plugins: [@chatty]}, {plugins: [{id: twin, plugin: @chatty}]}]`, period)
	var messages []testrig.Message
	for n := range notes {
		messages = append(messages, at(n*20, 0x90, 60, 64), at(n*20+10, 0x80, 60, 0))
	}
	l.send(messages...)
	l.await("chatty", readings{"mapped": notes})
	l.await("twin", readings{"mapped": notes})
	l.expectNoFault()
	for _, line := range chatter {
		testrig.Eventually(t, "the log says "+line, func() bool { return strings.Contains(l.Stderr.String(), line) })
	}
	if strings.Contains(l.Stderr.String(), "traces") {
		t.Error("a trace is in the log")
	}
}

func TestAPluginLogsInARender(t *testing.T) {
	t.Parallel()
	r, song := newRig(t), testrig.WriteMIDI(t, testrig.MIDITrack{}.Note(0, 10, 1, 60, 64))
	result := r.Run(t, "render", r.write(`tracks: [{plugins: [@chatty]}]`), "--midi", song, "--tail", "0", "-o", t.TempDir()+"/out.wav")
	testrig.MustSay(t, result.Stderr, chatter...)
	if result.Code != 0 || strings.Contains(result.Stderr, "traces") {
		t.Errorf("got %+v", result)
	}
}

// The probe plays gain times the sum of its keys. Each step below overrides some of those before it.
func TestTheOrderOfSetUp(t *testing.T) {
	bothWays(t, func(t *testing.T, play player) {
		const memory = "urn:dssihost:probe:memory"
		state := fmt.Sprintf("state: %q", writeState(t, memory, memory+"#int", "5 ; <"+memory+"#long> \"7\"^^<http://www.w3.org/2001/XMLSchema#long>"))
		sample := testrig.WriteFile(t, "my sample.txt", "50")
		for name, c := range map[string]struct {
			setUp string
			level float32
		}{
			"the default state": {"mix: 1", 1 + 2},
			"state":             {state, 5 + 7 + 2},
			"program":           {"program: Warm, " + state, 0.5 * (10 + 7 + 20 + 2)},
			"configure":         {"configure: {Count: 3, double: 0.5}, program: Warm, " + state, 0.5 * (3 + 7 + 20 + 0.5 + 2)},
			"controls":          {"controls: {gain: -1}, configure: {Count: 3}, program: Warm, " + state, -(3 + 7 + 20 + 2)},
			"a preset's file":   {"program: Cold", 2 * (30 + 40)},
			"every type":        {fmt.Sprintf("configure: {Sample file: %q, long: 4, Amount: 8, Switch: true, @memory#string: 16 tons}", sample), 1 + 50 + 4 + 8 + 1 + 16},
		} {
			t.Run(name, func(t *testing.T) {
				heard := play(newRig(t), `tracks: [{plugins: [{plugin: @memory, `+c.setUp+`}]}]`, period, testrig.Script{Frames: settled})
				expectSteady(t, heard.Channels[0], c.level/128)
			})
		}
	})
}

func TestQtSynthsPlayWithNoDisplay(t *testing.T) {
	bothWays(t, func(t *testing.T, play player) {
		r := newRig(t, "synthv1.lv2", "samplv1.lv2")
		r.Env = append(r.Env, "QT_QPA_PLATFORM=")
		session := fmt.Sprintf(`tracks:
  - {pan: -1, plugins: [http://synthv1.sourceforge.net/lv2]}
  - {pan: 1, plugins: [{id: sampler, plugin: http://samplv1.sourceforge.net/lv2, configure: {P101_SAMPLE_FILE: %q}}]}`,
			testrig.WriteWAV(t, rate, noise(1, rate)))
		if result := r.Run(t, "check", r.write(session)); result.Code != 0 {
			t.Errorf("check gave %+v", result)
		}
		heard := play(r, session, period, testrig.Script{Frames: 10000, MIDI: []testrig.Message{at(0, 0x90, 60, 100)}})
		for channel, samples := range heard.Channels {
			if peak := testrig.Loudest(samples); !(peak > 0.005 && peak < 1) {
				t.Errorf("channel %d peaks at %v", channel+1, peak)
			}
		}
	})
}

// They load on different threads, and share a lock.
func TestSeveralYoshimisPlay(t *testing.T) {
	t.Parallel()
	const yoshimi = "plugin: http://yoshimi.sourceforge.net/lv2_plugin"
	l := newRig(t, "yoshimi.lv2").onJACK(`tracks: [{pan: -1, plugins: [{id: a, `+yoshimi+`}]}, {pan: 1, plugins: [{id: b, `+yoshimi+`}]}]`, 1024)
	for channel, samples := range l.play(testrig.Script{Frames: 10000, MIDI: []testrig.Message{at(0, 0x90, 60, 100)}}).Channels {
		if peak := testrig.Loudest(samples); !(peak > 0.005 && peak < 1) {
			t.Errorf("channel %d peaks at %v", channel+1, peak)
		}
	}
}
