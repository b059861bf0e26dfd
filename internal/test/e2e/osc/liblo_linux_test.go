package osc

import (
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/sys/child"
	"dssihost/internal/test/testrig"
)

func TestTheDSSIToolsControlAndReadAPlugin(t *testing.T) {
	t.Parallel()
	daemon, listener, session := startPanels(t)
	url := daemon.OSC + "dssi/a"
	listener.Update(t, "a")
	runTool(t, "dssi_osc_send", "-C", url, "echo", "said the plugin")
	runTool(t, "dssi_osc_send", "-p", url, "1", "2")
	listener.Await(t, "/a/control", wavePort, 2.0)
	runTool(t, "dssi_osc_send", "-c", url, "1", "0.25")
	runTool(t, "dssi_osc_send", "-m", url, "0", "144", "61", "64")
	listener.Await(t, "/a/control", lastKeyPort, 61.0)
	awaitText(t, &daemon.Stderr, "said the plugin")

	update := testrig.Start(t, child.Command(testrig.Need(t, "stdbuf"), "-oL", testrig.Need(t, "dssi_osc_update"), url))
	awaitText(t, &update.Stdout, "show")
	want := `(?s)sample-rate.*48000.*DSSI:PROJECT_DIRECTORY.*` + regexp.QuoteMeta(filepath.Dir(session)) +
		`.*"z".*"y".*said the plugin.*program\D+1\D+2.*control\D+1\D+0\.25.*show`
	if !regexp.MustCompile(want).MatchString(update.Stdout.String()) {
		t.Errorf("dssi_osc_update prints\n%s", &update.Stdout)
	}
}

func TestOscsendReachesEveryPartOfTheRig(t *testing.T) {
	t.Parallel()
	daemon, _, session := startPanels(t)
	type status = control.Status
	for _, step := range []struct {
		args  []string
		holds func(status) bool
	}{
		{[]string{"/dssi/A/set", "sd", "cutoff (hz)", "440"}, func(s status) bool { return s.Plugins[0].Controls["Cutoff (Hz)"] == 440 }},
		{[]string{"/dssi/a/set", "si", "A//B ../50%?", "1"}, func(s status) bool { return s.Plugins[0].Controls["A//B ../50%?"] == 1 }},
		{[]string{"/dssi/a/program", "s", "plain"}, func(s status) bool { return s.Plugins[0].Program.Number == 0 }},
		{[]string{"/dssi/a/bypass", "T"}, func(s status) bool { return s.Plugins[0].Bypass }},
		{[]string{"/dssi/a/mix", "f", "0.5"}, func(s status) bool { return s.Plugins[0].Mix == 0.5 }},
		{[]string{"/track/keys/gain", "h", "-6"}, func(s status) bool { return s.Tracks[0].Gain == -6 }},
		{[]string{"/track/master/gain", "f", "-inf"}, func(s status) bool { return s.Master.Gain == control.SilentGain }},
		{[]string{"/track/keys/pan", "f", "-0.3"}, func(s status) bool { return s.Tracks[0].Pan == -0.3 }},
		{[]string{"/track/keys/mute", "i", "1"}, func(s status) bool { return s.Tracks[0].Mute }},
		{[]string{"/track/keys/play", "F"}, func(s status) bool { return !s.Tracks[0].Play }},
		{[]string{"/track/keys/send", "sf", "hall", "-9"}, func(s status) bool { return s.Tracks[0].Sends[0].Gain == -9 }},
		{[]string{"/host/set", "sf", "pad/gain", "-2"}, func(s status) bool { return s.Tracks[1].Gain == -2 }},
		{[]string{"/transport/tempo", "i", "90"}, func(s status) bool { return s.Transport.Tempo == 90 }},
		{[]string{"/transport/locate", "f", "30"}, func(s status) bool { return s.Transport.Seconds == 30 }},
		{[]string{"/transport/play"}, func(s status) bool { return s.Transport.Playing }},
		{[]string{"/transport/stop"}, func(s status) bool { return !s.Transport.Playing }},
		{[]string{"/host/scene/capture", "s", "loud"}, func(s status) bool { return slices.Contains(s.Scenes, "loud") }},
		{[]string{"/host/scene", "i", "0"}, func(s status) bool { return s.Scene == "soft" && s.Plugins[0].Controls["Level"] == 0.125 }},
		{[]string{"/host/scene/next"}, func(s status) bool { return s.Scene == "loud" }},
		{[]string{"/host/scene/previous"}, func(s status) bool { return s.Scene == "soft" }},
		{[]string{"/host/learn", "s", "b/Level"}, func(s status) bool { return s.Learning == "b/Level" }},
		{[]string{"/host/midi", "m", "00b04a7f"}, func(s status) bool { return len(s.Mappings) == 1 && s.Mappings[0].Number == 0x4a }},
		{[]string{"/host/unmap", "s", "b/Level"}, func(s status) bool { return len(s.Mappings) == 0 }},
		{[]string{"/host/midi", "iii", "145", "60", "100"}, func(s status) bool { return held(s.Plugins[1]) == 1 }},
		{[]string{"/host/panic"}, func(s status) bool { return held(s.Plugins[1]) == 0 }},
		{[]string{"/host/record", "s", "take.wav"}, func(s status) bool { return s.Recording == filepath.Join(filepath.Dir(session), "take.wav") }},
		{[]string{"/host/record/stop"}, func(s status) bool { return s.Recording == "" && s.Unsaved }},
		{[]string{"/host/save"}, func(s status) bool { return !s.Unsaved }},
	} {
		runTool(t, "oscsend", append([]string{daemon.OSC}, step.args...)...)
		awaitStatus(t, daemon, step.args[0]+" takes effect", step.holds)
	}
	awaitFile(t, session, "pan: -0.3")
	runTool(t, "oscsend", daemon.OSC, "/host/quit")
	if code := daemon.Wait(t); code != 0 {
		t.Errorf("the exit code is %d", code)
	}
}

func held(plugin control.Plugin) float32 {
	return plugin.Ports[slices.IndexFunc(plugin.Ports, func(port control.Port) bool { return port.Name == "Held" })].Value
}
