//go:build wine

package wine

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

// Output 1 plays the pattern and output 2 the impulse. Outputs 3 and 4 play what comes back from them.
const wired = `
audio: {driver: asio, channels: 2}
tracks:
  - {name: a, pan: -1, plugins: [{plugin: pattern}]}
  - {name: b, pan: 1, plugins: [{plugin: impulse}]}
  - {name: back, input: [1, 2], to: direct}
`

func (r *rig) checkLoop() {
	r.t.Helper()
	from := len(r.Played(1)[0])
	played, latency := r.Played(from+32768), r.Status(r.t).Latency
	testrig.CheckPattern(r.t, played[0], 16384)
	testrig.CheckPattern(r.t, played[2], 16384)
	from += slices.Index(played[1][from:], 0.5)
	if lag := testrig.ImpulseLag(r.t, played[1][from:], played[3][from:]); lag != latency.Input+latency.Output {
		r.t.Errorf("the impulse took %d frames; reported: %+v", lag, latency)
	}
}

func TestDevicesComeFromTheRegistry(t *testing.T) {
	want := `[{"driver":"asio","name":"Abandoned","description":""},{"driver":"asio","name":"Other","description":""},{"driver":"asio","name":"Strict","description":"Stricttestdriver"}]`
	if got := strings.Join(strings.Fields(succeed(t, "devices", "--json")), ""); got != want {
		t.Errorf("got %s", got)
	}
}

// One daemon is reset into each kind of device in turn.
func TestEverySampleTypeIsExactAndOnTime(t *testing.T) {
	all := []string{"time_info 0", "ready 0", "eager 1", "dsd 1", "granularity 0 preferred 441"}
	for _, sampleType := range testrig.ASIOSampleTypes {
		all = append(all, fmt.Sprint("type ", sampleType))
	}
	r := startRig(t, "", wired)
	r.checkLoop()
	for i, settings := range all {
		r.Write("settings", settings)
		r.Raise("reset 0")
		r.awaitStarts(i + 2)
		r.checkLoop()
		if t.Failed() {
			t.Fatal("with " + settings)
		}
	}
	r.quit()
	if log := r.Log(); !strings.HasSuffix(log, "stop\ndisposeBuffers\nrelease\n") || strings.Count(log, "init\n") != strings.Count(log, "release\n") {
		t.Errorf("the driver saw:\n%s", log)
	}
}

func TestANewRateSizeOrLatencyIsSurvived(t *testing.T) {
	r := startRig(t, "", wired)
	r.Write("settings", "rate 44100")
	r.Raise("rate 44100")
	r.awaitStarts(2)
	r.await("the new rate", func() bool { return r.Status(t).Rate == 44100 })
	r.checkLoop()

	r.Write("settings", "rate 44100 preferred 1024")
	r.Raise("size 1024")
	r.awaitStarts(3)
	r.await("the new period", func() bool { return r.Status(t).Period == 1024 })
	r.checkLoop()

	r.Raise("delay 100")
	r.await("the new latency", func() bool { return r.Status(t).Latency.Input == 1024+7+100 })
	r.checkLoop()

	before := r.Status(t).Xruns
	r.Raise("overload 0")
	r.await("the overload is an xrun", func() bool { return r.Status(t).Xruns == before+1 })
	if restarts := r.Status(t).Engine.Restarts; restarts != 2 || strings.Contains(r.Stderr.String(), "dssihost: error") {
		t.Errorf("%d restarts, want one for the rate and one for the size, and no error", restarts)
	}
}

// The driver sends every message from a thread that Go cannot enter.
func TestMessagesFromAPlainThreadRestartNothing(t *testing.T) {
	r := startRig(t, "", wired)
	for delay := range 12 {
		r.Raise(fmt.Sprint("delay ", delay))
		r.Raise("rate 48000")
	}
	r.await("the last latency", func() bool { return r.Status(t).Latency.Input == 256+7+11 })
	if restarts := r.Status(t).Engine.Restarts; restarts != 0 {
		t.Errorf("%d restarts", restarts)
	}
}

func TestADriverWithOneSizeAndNoLatenciesPlaysAndSaysSo(t *testing.T) {
	r := startRig(t, "fixed 1 fail getLatencies", "audio: {driver: asio, period: 64}"+twoTracks)
	r.checkPattern()
	expect(t, r.Stderr.String(), "no period of 64 frames, so it uses 256", `The latency of the ASIO device "Strict" is a guess`)
}

func TestADriverThatCrashesIsNamedAndTheNextPlays(t *testing.T) {
	for _, method := range []string{"init", "createBuffers", "start"} {
		t.Run(method, func(t *testing.T) {
			other, r := testrig.NewStrictASIO(t, "crash "+method), newRig(t, "", twoTracks)
			r.launch("OTHER_ASIO=" + windowsPath(other.Folder))
			r.AwaitReady(t)
			r.checkPattern()
			r.Raise("reset 0")
			r.awaitStarts(2)
			told, tried := strings.Count(r.Stderr.String(), `"Other": the engine crashed (access violation)`), strings.Count(other.Log(), "init\n")
			if told != 1 || tried != 1 {
				t.Errorf("it was tried %d times and named %d times", tried, told)
			}
		})
	}
}

func TestADriverThatCrashesWhileItsHardwareIsAwayIsTriedAgain(t *testing.T) {
	r := startRig(t, "", "audio: {driver: asio, device: Strict}"+twoTracks)
	r.Write("settings", "crash init")
	r.Raise("reset 0")
	r.await("the daemon says what it waits for", func() bool { return strings.Contains(r.Status(t).Waiting, `"Strict": the engine crashed`) })
	r.Write("settings", "")
	r.awaitStarts(2)
}

func TestPlayingMakesNoGarbage(t *testing.T) {
	r := startRig(t, "preferred 64", wired)
	r.checkLoop()
	before := r.Status(t).Engine
	r.await("2000 cycles have run", func() bool { return r.Status(t).Engine.Cycles > before.Cycles+2000 })
	after := r.Status(t).Engine
	t.Logf("%d allocations in %d cycles", after.Allocations-before.Allocations, after.Cycles-before.Cycles)
	if after.Allocations-before.Allocations > 200 || after.GCCycles != 0 {
		t.Errorf("%+v became %+v", before, after)
	}
}

func TestANarrowDevicePlaysWhatItCanAndSaysSo(t *testing.T) {
	r := startRig(t, "", `
audio: {driver: asio, channels: 6}
tracks: [{name: a, plugins: [{plugin: pattern}]}, {name: b, input: [9]}]`)
	r.checkPattern()
	expect(t, r.Stderr.String(), "silent: out_5, out_6.", "in_9.")
}

func TestALostClockIsAwaited(t *testing.T) {
	r := startRig(t, "", wired)
	r.Write("settings", "clock 1 rate 0")
	r.Raise("rate 0")
	r.await("the daemon says what it waits for", func() bool { return strings.Contains(r.Status(t).Waiting, "no clock; `dssihost panel") })
	r.Write("settings", "clock 1 rate 96000")
	r.awaitStarts(2)
	r.checkLoop()
}

func TestSettingsTimeCodeAndPanel(t *testing.T) {
	r := startRig(t, "monitor 1 time_code 1 least 40 granularity 16", `
audio: {driver: asio, device: strict, period: 128, clock: word clock, monitor: true}
transport: {sync: jack}
tracks: [{name: a, input: [2]}]`)
	r.ctl("panel")
	r.Raise("roll 4800000")
	r.await("time code moves the transport", func() bool { at := r.Status(t).Transport; return at.Playing && at.Seconds >= 100 })
	for _, line := range []string{"setClockSource 1", "channels of 136", "monitor input 1 output 0 gain 20000000 state 1", "controlPanel"} {
		if !strings.Contains(r.Log(), line) {
			t.Errorf("no %q in:\n%s", line, r.Log())
		}
	}
}

func TestARefusalGivesItsReason(t *testing.T) {
	for _, c := range []struct{ settings, device, says string }{
		{"fail createBuffers", "Strict", "the flux capacitor is cold"},
		{"dsd 2", "Strict", "DSD mode and will not switch to PCM; `dssihost panel \"Strict\"`"},
		{"dsd 2", `""`, "DSD mode"},
		{"crash init", "Strict", `"Strict": the engine crashed (access violation)`},
		{"", "Old", "only a 32-bit driver"},
		{"", "Abandoned", "cannot be loaded"},
		{"", "Stirct", `"Abandoned", "Other", "Strict"`},
	} {
		r := newRig(t, c.settings, fmt.Sprintf("audio: {driver: asio, device: %s}\ntracks: [{name: a}]", c.device))
		r.launch()
		if code := r.Wait(t); code != 1 || !strings.Contains(r.Stderr.String(), c.says) {
			t.Errorf("%+v: exit code %d", c, code)
		}
	}
}
