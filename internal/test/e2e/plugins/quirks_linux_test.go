package plugins

import (
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
	"dssihost/osc"
)

func TestAPluginThatWillNotLoadIsNamedAndTheRestPlays(t *testing.T) {
	t.Parallel()
	daemon := run(t, testrig.ProbeSession(t, `tracks: [{plugins: [{id: tune, plugin: autotalent}, "$odd:barren", "filter.so:lpf", "$odd:plugin_77"]}]`))
	for id, want := range map[string]string{"tune": "undefined symbol: __exp_finite", "barren": "instantiate returned NULL"} {
		if p := daemon.Plugin(t, id); p.State != control.PluginMissing || !strings.Contains(p.Message, want) {
			t.Errorf("%s is %s: %s", id, p.State, p.Message)
		}
	}
	// The first needs libm and does not link it. The second has NULL for every name.
	for _, id := range []string{"lpf", "plugin_77"} {
		if p := daemon.Plugin(t, id); p.State != control.PluginRunning || len(p.Ports) == 0 || p.Ports[0].Name == "" {
			t.Errorf("%s is %+v", id, p)
		}
	}
}

func TestPluginsThatPutOutNaNStayOutOfTheMix(t *testing.T) {
	t.Parallel()
	input := testrig.WriteWAV(t, rate, testrig.Sine(rate, rate, 440, 0.25))
	output := filepath.Join(t.TempDir(), "out.wav")
	result := environment(t).Run(t, "render", "--input", input, "--tail", "0", "-o", output, testrig.ProbeSession(t, `tracks:
  - {input: [1], plugins: [retroFlange]}
  - {input: [1], plugins: [power]}
  - {input: [1], plugins: [hz_voct_ar]}
  - {input: [1], plugins: [range_trans_ar]}
  - {input: [1]}`))
	if peak := testrig.ReadAudio(t, output).Peak(); !(peak >= 0.2 && peak < 2) {
		t.Errorf("the mix peaks at %v", peak)
	}
	for _, id := range []string{"power", "hz_voct_ar", "range_trans_ar"} {
		if !strings.Contains(result.Stderr, id) {
			t.Errorf("%s is not named in:\n%s", id, result.Stderr)
		}
	}
}

func TestBoundsScaleWithTheRateAndValuesDoNot(t *testing.T) {
	t.Parallel()
	const session = `tracks: [{input: [1], plugins: [{plugin: lowpass_iir, controls: {Cutoff Frequency: 2000, 1: 4}}]}]`
	level := func(hertz float64) float64 {
		return testrig.Loudest(render(t, session, "--input", sine(t, hertz)).Channels[0][rate/8:])
	}
	if passed, stopped := level(1000), level(4000); !near(passed, 0.25, 0.02) || stopped > 0.001 {
		t.Errorf("1 kHz comes through at %v, and 4 kHz at %v", passed, stopped)
	}
	daemon := environment(t).StartDaemon(t, "--driver", "null", "--rate", "96000", "--no-state", "filter.so:lpf")
	if cutoff := daemon.Plugin(t, "lpf").Ports[0]; cutoff.Value != 440 || cutoff.Max != 48000 {
		t.Errorf("the cutoff is %+v", cutoff)
	}
}

func TestGVerbTakesTheAverageOfAStereoTrack(t *testing.T) {
	t.Parallel()
	tone := func(amplitude float64) []float32 { return testrig.Sine(rate, rate/4, 440, amplitude) }
	stereo := render(t, `tracks: [{input: [1, 2], plugins: [gverb]}]`, "--input", testrig.WriteWAV(t, rate, tone(0.5), tone(0)))
	testrig.SameAudio(t, stereo, render(t, `tracks: [{input: [1], plugins: [gverb]}]`, "--input", testrig.WriteWAV(t, rate, tone(0.25))), 0)
	if slices.Equal(stereo.Channels[0], stereo.Channels[1]) {
		t.Error("both sides are the same")
	}
}

func TestDenormalsAreFlushedWhateverLibrariesDoToTheMode(t *testing.T) {
	t.Parallel()
	// The first product is denormal. Were it kept, the later ones would bring it back.
	audio := render(t, `tracks:
  - {plugins: ["caps.so:Sin", gverb], mute: true}
  - plugins: [{plugin: $source, controls: {Level: 1e-30}}, {plugin: "amp.so:amp_mono", controls: {Gain: 1e-10}}, {plugin: "amp.so:amp_mono", controls: {Gain: 1e37}}]`,
		"--input", sine(t, 440), "--threads", "2")
	if peak := audio.Peak(); peak != 0 {
		t.Errorf("the output is %v", peak)
	}
}

func TestPluginsThatFailInPlaceWithoutSayingSoGetTwoBuffers(t *testing.T) {
	t.Parallel()
	input := sine(t, 440)
	// A port map always gives a plugin an input buffer of its own.
	for _, plugin := range []string{"notch_iir", "ssm_masher", `"$odd:adds"`} {
		want := render(t, `tracks: [{input: [1], plugins: [{plugin: `+plugin+`, inputs: {Input: 1}}]}]`, "--input", input)
		testrig.SameAudio(t, render(t, `tracks: [{input: [1], plugins: [`+plugin+`]}]`, "--input", input), want, 0)
	}
}

func TestAnOutputThatIsNeverWrittenIsSilent(t *testing.T) {
	t.Parallel()
	// At its defaults delay_n writes one frame of each block. It is fed silence, after plugins that were loud.
	audio := render(t, `tracks: [{plugins: ["$shapes:in0_out4", "$shapes:in4_out4",
  {plugin: "$shapes:in4_out1", controls: {Gain: 0}}, {plugin: delay_n, inputs: {Input: 1}}]}]`, "--input", sine(t, 440))
	if peak := audio.Peak(); peak != 0 {
		t.Errorf("it lets an earlier sound through at %v", peak)
	}
}

func TestAPluginThatReadsFreshMemoryFindsZeros(t *testing.T) {
	t.Parallel()
	if peak := render(t, `tracks: [{plugins: [$forgetful, $forgetful, $forgetful]}]`, "--input", sine(t, 440)).Peak(); peak != 0.375 {
		t.Errorf("three of them put out %v", peak)
	}
}

func TestRealLatencyIsCompensated(t *testing.T) {
	t.Parallel()
	daemon := run(t, testrig.ProbeSession(t, `tracks:
  - {input: [1], plugins: [{id: swh, plugin: artificialLatency, controls: {0: 10}}]}
  - {input: [1], plugins: [{id: rubber, plugin: rubberband-pitchshifter-mono}]}
  - {input: [1], plugins: [{id: limiter, plugin: fastLookaheadLimiter}]}
  - {input: [1], plugins: [{id: dpf, plugin: ZaMaximX2}]}`))
	for _, id := range []string{"swh", "rubber", "limiter", "dpf"} {
		awaitPlugin(t, daemon, id, "reports its latency", func(p control.Plugin) bool { return p.Latency > 0 })
	}
	pulse := testrig.Impulse(rate/4, 4000)
	pulse[4000] = 0.25
	both := render(t, `tracks: [{input: [1], plugins: [fastLookaheadLimiter]}, {input: [1]}]`, "--input", testrig.WriteWAV(t, rate, pulse))
	if peak := both.Peak(); math.Abs(float64(peak)-0.5) > 0.01 {
		t.Errorf("the two paths add up to %v, at %v", peak, testrig.Onsets(both.Channels[0]))
	}
}

func TestAwkwardNamesAreSavedAndReadBack(t *testing.T) {
	t.Parallel()
	session := testrig.ProbeSession(t, `tracks:
  - plugins: ["http://lsp-plug.in/plugins/ladspa/comp_delay_mono", "cmt.so:delay_0.1s", "cmt.so:amp_mono", "amp.so:amp_mono", "$odd:names"]`)
	daemon := run(t, session)
	client := testrig.DialOSC(t, daemon.OSC)
	want := map[string]map[int]float32{}
	for n, plugin := range daemon.Status(t).Plugins {
		want[plugin.ID] = map[int]float32{}
		for _, port := range plugin.Ports {
			if !port.Output {
				want[plugin.ID][port.Number] = float32(n*32+port.Number+1) / 4096
				client.Send(t, "/dssi/"+plugin.ID+"/control", port.Number, want[plugin.ID][port.Number])
			}
		}
	}
	client.Send(t, "/host/save")
	testrig.Eventually(t, "the session is saved", func() bool {
		text, _ := os.ReadFile(session)
		return strings.Contains(string(text), "controls")
	})
	daemon.Stop(t, syscall.SIGTERM)
	plugins := environment(t).StartDaemon(t, "--driver", "null", "--no-state", session).Status(t).Plugins
	for _, plugin := range plugins {
		for _, port := range plugin.Ports {
			if !port.Output && port.Value != want[plugin.ID][port.Number] {
				t.Errorf("%s: port %d, %q, came back as %v", plugin.ID, port.Number, port.Name, port.Value)
			}
		}
	}
	if len(plugins) != 5 || len(want) != 5 {
		t.Errorf("%d plugins under %d ids", len(plugins), len(want))
	}
}

func TestARealSynthsProgramAndControllerMapsShowOnItsPorts(t *testing.T) {
	t.Parallel()
	daemon := run(t, testrig.WriteFile(t, "rig.yaml", "tracks: [{plugins: [{id: x, plugin: xsynth-dssi}]}]"))
	client, before := testrig.DialOSC(t, daemon.OSC), daemon.Plugin(t, "x").Controls
	client.Send(t, "/dssi/x/midi", osc.MIDI{0, 0xc0, 3, 0})
	awaitPlugin(t, daemon, "x", "shows the program's controls", func(p control.Plugin) bool {
		return p.Program.Number == 3 && !maps.Equal(p.Controls, before)
	})
	client.Send(t, "/dssi/x/midi", osc.MIDI{0, 0xb0, 5, 127})
	awaitPlugin(t, daemon, "x", "has its glide at the top", func(p control.Plugin) bool { return p.Controls["Glide Rate"] == 1 })
}
