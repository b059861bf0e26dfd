package dssi

import (
	"slices"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/test/testrig"
)

// calls returns what one instance has logged, without the frames at which programs were chosen.
func calls(t *testing.T, log testrig.ProbeLog, instance string) (lines []string) {
	t.Helper()
	for _, line := range log.Lines(t) {
		if words := strings.Fields(line); words[0] == instance {
			if words[1] == "program" {
				words = slices.Delete(words, 2, 3)
			}
			lines = append(lines, strings.Join(words[1:], " "))
		}
	}
	return lines
}

func TestAPluginIsSetUpInTheOrderOfTheRFC(t *testing.T) {
	t.Parallel()
	daemon, _, log := start(t, `tracks: [{plugins: [{id: a, plugin: $probe, controls: {Gain: 1.5}, program: Extra 2, configure: {z: "1", programs: "3"}}]}]`)
	expectLines(t, calls(t, log, "1"), "instantiate 48000", "activate",
		"configure DSSI:PROJECT_DIRECTORY="+daemon.Status(t).Folder, "configure z=1", "configure programs=3", "program 1 2")
	if gain := daemon.PortValue(t, "a", "Gain"); gain != 1.5 {
		t.Errorf("Gain is %v", gain)
	}
}

func TestConfigureListsProgramsAgainAndKeepsTheSound(t *testing.T) {
	t.Parallel()
	log := testrig.NewProbeLog(t)
	daemon, probe := startOnJACK(t, log, `tracks: [{plugins: [{id: a, plugin: $probe, program: Half, controls: {Gain: 0.75}}]}]`)
	probe.Play(t, testrig.Script{Frames: 256, MIDI: []testrig.Message{at(0, 0x90, 60, 127)}})
	probe.Begin(t, testrig.Script{})
	client := testrig.DialOSC(t, daemon.OSC)
	client.Send(t, "/dssi/a/configure", "programs", "2")
	testrig.Eventually(t, "the new programs are listed", func() bool { return len(daemon.Plugin(t, "a").Programs) == 6 })
	client.Send(t, "/dssi/a/configure", "reply", "warning: a close match")
	testrig.Eventually(t, "the answer is shown", func() bool {
		return daemon.Plugin(t, "a").Message == "warning: a close match" && len(log.Lines(t, "program")) == 3
	})
	expectSteps(t, probe.Stop(t).Audio[0], step{0, 0.75})
	expectLines(t, calls(t, log, "1")[5:], "configure programs=2", "program 0 1", "configure reply=warning: a close match", "program 0 1")
	if a := daemon.Plugin(t, "a"); len(a.Configure) != 2 || a.Controls["Gain"] != 0.75 || !strings.Contains(daemon.Stderr.String(), "a close match") {
		t.Errorf("it has %v and %v", a.Configure, a.Controls)
	}
}

func TestGlobalKeysReachEveryInstanceOfThatPluginAndTheirGUIs(t *testing.T) {
	t.Parallel()
	daemon, client, log := start(t, `tracks:
  - plugins: [{id: a, plugin: $probe, configure: {"GLOBAL:early": "1"}}]
  - plugins: [{id: b, plugin: $probe}, {id: other, plugin: $adding}]`)
	count := func(setting string) int { return len(log.Lines(t, setting)) }
	if count("GLOBAL:early=1") != 2 {
		t.Errorf("a key of the session went to %q", log.Lines(t, "GLOBAL:early=1"))
	}
	gui := testrig.DialOSC(t, daemon.OSC)
	gui.Update(t, "b")
	client.Send(t, "/dssi/a/configure", "own", "1")
	client.Send(t, "/dssi/a/configure", "GLOBAL:level", "0.5")
	gui.Await(t, "/b/configure", "GLOBAL:level", "0.5")
	testrig.Eventually(t, "both have the key", func() bool { return count("GLOBAL:level=0.5") >= 2 })
	daemon.Stop(t, syscall.SIGTERM)
	if count("GLOBAL:level=0.5") != 2 || count("own=1") != 1 {
		t.Errorf("the plugins got %q", log.Lines(t, "configure"))
	}
}

func TestASlowConfigureStopsNoSoundAndNoOtherPlugin(t *testing.T) {
	t.Parallel()
	log := testrig.NewProbeLog(t)
	daemon, probe := startOnJACK(t, log, `tracks: [{plugins: [{id: slow, plugin: $probe, program: Half}]}, {plugins: [{id: b, plugin: $probe, program: Quarter}]}]`)
	client := testrig.DialOSC(t, daemon.OSC)
	client.Send(t, "/dssi/slow/configure", "sleep", "50000")
	log.Await(t, "configure sleep=50000")
	client.Send(t, "/dssi/b/configure", "reply", "done")
	testrig.Eventually(t, "the other plugin answers", func() bool { return daemon.Plugin(t, "b").Message == "done" })
	played := probe.Play(t, testrig.Script{Frames: 9600, MIDI: []testrig.Message{at(10, 0x90, 60, 127), at(9000, 0x80, 60, 0)}})
	expectSteps(t, played.Audio[0], step{10, 0.75}, step{9000, 0})
}

// The probes abort when calls overlap against the RFC, or when run_multiple_synths leaves one out.
func TestCallClassesHoldWhileEverythingHappensAtOnce(t *testing.T) {
	t.Parallel()
	log := testrig.NewProbeLog(t)
	daemon, probe := startOnJACK(t, log, `tracks:
  - {name: one, plugins: [{id: a, plugin: $multi}, {id: b, plugin: $multi}]}
  - {name: two, plugins: [{id: c, plugin: $multi}, {id: d, plugin: $probe}]}`)
	probe.Begin(t, testrig.Script{Loop: 500, MIDI: []testrig.Message{at(1, 0xc0, 1), at(200, 0xb0, 7, 9), at(400, 0xc0, 5)}})
	client := testrig.DialOSC(t, daemon.OSC)
	for round := range 12 {
		before := len(log.Lines(t, "sleep=3"))
		for _, id := range []string{"a", "b", "c", "d"} {
			client.Send(t, "/dssi/"+id+"/configure", "sleep", "3")
			client.Send(t, "/dssi/"+id+"/program", 0, round%2)
		}
		client.Send(t, "/host/panic")
		client.Send(t, "/dssi/b/bypass", round%2)
		testrig.Eventually(t, "all four are configured", func() bool { return len(log.Lines(t, "sleep=3")) >= before+4 })
	}
	probe.Stop(t)
	daemon.AwaitPort(t, "a", "Group", 3)
	if status := daemon.Status(t); status.Engine.Restarts != 0 || len(log.Lines(t, "deactivate")) < 4 {
		t.Errorf("%d restarts, and the resets were %q", status.Engine.Restarts, log.Lines(t, "deactivate"))
	}
}
