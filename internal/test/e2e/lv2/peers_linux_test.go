package lv2

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

// process has another host work on a file.
func (r rig) process(tool string, input testrig.Audio, args ...string) testrig.Audio {
	r.t.Helper()
	output := filepath.Join(r.t.TempDir(), "peer.wav")
	command := exec.Command(testrig.Need(r.t, tool), append([]string{"-i", testrig.WriteWAV(r.t, rate, input.Channels...), "-o", output}, args...)...)
	command.Env = append(os.Environ(), r.Env...)
	if log, err := command.CombinedOutput(); err != nil {
		r.t.Fatalf("%v: %v\n%s", command.Args, err, log)
	}
	return testrig.ReadAudio(r.t, output)
}

func (r rig) lv2apply(uri string, input testrig.Audio, control, value string) testrig.Audio {
	r.t.Helper()
	return r.process("lv2apply", input, "-c", control, value, uri)
}

func (r rig) lv2file(uri string, input testrig.Audio, args ...string) testrig.Audio {
	r.t.Helper()
	return r.process("lv2file", input, append(args, "-b", strconv.Itoa(period), "--ignore-clipping", uri)...)
}

func (r rig) effect(plugin string, input testrig.Audio) testrig.Audio {
	r.t.Helper()
	session := fmt.Sprintf(`{audio: {channels: %d}, tracks: [{input: [%s], plugins: [%s]}]}`,
		len(input.Channels), strings.Join([]string{"1", "2"}[:len(input.Channels)], ", "), plugin)
	return r.render(session, period, testrig.Script{Frames: input.Frames(), Audio: input.Channels})
}

func TestEffectsMatchLV2ApplyAndLV2File(t *testing.T) {
	t.Parallel()
	mono, stereo := audio(noise(1, rate/2)), audio(noise(1, rate/2), noise(2, rate/2))
	for bundle, c := range map[string]struct {
		uri            string
		input          testrig.Audio
		control, value string
	}{
		"eg-amp.lv2":  {eg + "amp", mono, "gain", "-6"},
		"amp-swh.lv2": {"http://plugin.org.uk/swh-plugins/amp", mono, "gain", "-6"},
		"mda.lv2":     {mda + "Overdrive", stereo, "drive", "0.7"},
		"fomp.lv2":    {"http://drobilla.net/plugins/fomp/reverb", stereo, "delay", "0.05"},
		"calf.lv2":    {calf + "Reverb", stereo, "decay_time", "2"},
	} {
		t.Run(bundle, func(t *testing.T) {
			t.Parallel()
			r := newRig(t, bundle)
			got := r.effect(fmt.Sprintf("{plugin: %s, controls: {%s: %s}}", c.uri, c.control, c.value), c.input)
			sameSound(t, got, r.lv2apply(c.uri, c.input, c.control, c.value), 0)
			sameSound(t, got, r.lv2file(c.uri, c.input, "-p", c.control+":"+c.value), 0)
			if slices.Equal(got.Channels[0], r.effect(c.uri, c.input).Channels[0]) {
				t.Errorf("%s changes nothing", c.control)
			}
		})
	}
}

func TestAnEffectsPresetMatchesLV2File(t *testing.T) {
	t.Parallel()
	r, input := newRig(t, "calf.lv2"), audio(noise(1, rate/2), noise(2, rate/2))
	sameSound(t, r.effect(`{plugin: `+calf+`Reverb, program: Large Empty Hall}`, input), r.lv2file(calf+"Reverb", input, "-P", "Large Empty Hall"), 0)
}

// jalv plays a script through a plugin in that host, once it has taken a preset, if one is given.
func (r rig) jalv(script testrig.Script, preset string, latency int, args ...string) testrig.Audio {
	t := r.t
	t.Helper()
	jack := testrig.StartJACK(t, testrig.JACKOptions{Period: period, Sync: true})
	probe, client := jack.StartProbe(t, 2), "jalv-"+jack.Name
	command := jack.Command(t, "stdbuf", append([]string{"-o0", testrig.Need(t, "jalv"), "-x", "-n", client}, args...)...)
	command.Env = append(command.Env, r.Env...)
	keys, err := command.StdinPipe()
	testrig.Must(t, err)
	jalv := testrig.Start(t, command)
	defer jalv.Wait(t)
	defer keys.Close()
	prompts := 1
	if preset != "" {
		_, err = io.WriteString(keys, "presets\npreset "+preset+"\n") // it knows no preset until it has listed them
		testrig.Must(t, err)
		prompts = 3
	}
	testrig.Eventually(t, "jalv is ready", func() bool { return strings.Count(jalv.Stdout.String(), "> ") >= prompts })
	// jalv tells the server of a new latency from its audio thread, which locks a synchronous server up if a client joins just then.
	testrig.Eventually(t, "jalv has the plugin's latency", func() bool {
		if latency == 0 || strings.Contains(jalv.Stdout.String(), fmt.Sprintf("latency = %d.", latency)) {
			return true
		}
		_, err := io.WriteString(keys, "monitors\n")
		testrig.Must(t, err)
		return false
	})

	var outputs []string
	for lines := range slices.Chunk(strings.Split(strings.TrimSpace(jack.Run(t, "jack_lsp", "-p", "-t", client)), "\n"), 3) {
		port, output, midi := lines[0], strings.Contains(lines[1], "output"), strings.Contains(lines[2], "midi")
		switch {
		case output && !midi:
			outputs = append(outputs, port)
		case !output && midi:
			jack.Connect(t, "probe-out:midi_out", port)
		case !output:
			jack.Connect(t, "probe-out:out_1", port)
		}
	}
	jack.Connect(t, outputs[0], "probe-in:in_1")
	jack.Connect(t, outputs[len(outputs)-1], "probe-in:in_2")
	var heard testrig.Audio
	testrig.Eventually(t, "jalv's worker has loaded the sound", func() bool {
		heard = audio(probe.Play(t, script).Audio...)
		return heard.Peak() > 0
	})
	return heard
}

func TestSynthsMatchJalv(t *testing.T) {
	t.Parallel()
	const denormal = 1e-36 // jalv does not flush them, and they round into the last of a release
	script := testrig.Script{Frames: 50 * period, MIDI: phrase(60)}
	for index := range script.MIDI {
		script.MIDI[index].Frame += 500
	}
	// An idle JX10's LFO moves on in a block with any event, and it is chance whether jalv's first block has a position.
	afterAnEvent := testrig.Script{Frames: script.Frames, MIDI: append([]testrig.Message{at(0, 0xb0, 102, 0)}, script.MIDI...)}
	for name, c := range map[string]struct{ plugin, program, preset string }{
		"EPiano":   {plugin: "EPiano"},
		"Piano":    {plugin: "Piano"},
		"JX10":     {plugin: "JX10"},
		"DX10":     {plugin: "DX10"},
		"a preset": {"EPiano", ", program: Bright", mda + "presets#EPiano-bright"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var want testrig.Audio
			if !t.Run("jalv", func(t *testing.T) { want = newRig(t, "mda.lv2").jalv(script, c.preset, 0, mda+c.plugin) }) {
				return
			}
			r, session := newRig(t, "mda.lv2"), `tracks: [{plugins: [{plugin: `+mda+c.plugin+c.program+`}]}]`
			ours, rendered := script, r.render(session, period, script)
			if c.plugin == "JX10" && !slices.Equal(rendered.Channels[0][:1000], want.Channels[0][:1000]) {
				ours, rendered = afterAnEvent, r.render(session, period, afterAnEvent)
			}
			sameSound(t, rendered, want, denormal)
			sameSound(t, playOnJACK(r, session, period, ours), want, denormal)
		})
	}
}

// writeState writes a folder, as jalv does, in which a key of a plugin has a value in Turtle.
func writeState(t *testing.T, uri, key, value string) string {
	t.Helper()
	return filepath.Dir(testrig.WriteFile(t, "state.ttl", fmt.Sprintf(`<> a <http://lv2plug.in/ns/ext/presets#Preset> ;
	<http://lv2plug.in/ns/lv2core#appliesTo> <%s> ; <http://lv2plug.in/ns/ext/state#state> [ <%s> %s ] .`, uri, key, value)))
}

func TestFilesMatchJalv(t *testing.T) {
	t.Parallel()
	const frames = 25 * period
	for bundle, c := range map[string]struct {
		uri, key, setting string
		script            testrig.Script
		latency           int // jalv leaves it in
	}{
		"eg-sampler.lv2": {eg + "sampler", eg + "sampler#sample", "sample", testrig.Script{Frames: frames, MIDI: []testrig.Message{at(300, 0x90, 60, 100)}}, 0},
		"zeroconvo.lv2":  {x42 + "zeroconvolv#Mono", x42 + "zeroconvolv#ir", x42 + "zeroconvolv#ir", testrig.Script{Frames: frames, Audio: [][]float32{noise(1, 3000)}}, 64},
	} {
		t.Run(bundle, func(t *testing.T) {
			t.Parallel()
			file := testrig.WriteWAV(t, rate, noise(2, 400))
			state := writeState(t, c.uri, c.key, "<file://"+file+">")
			var want []float32
			if !t.Run("jalv", func(t *testing.T) {
				want = newRig(t, bundle).jalv(c.script, "", c.latency, "-l", state, c.uri).Channels[0][c.latency:]
			}) {
				return
			}
			for _, setUp := range []string{fmt.Sprintf("state: %q", state), fmt.Sprintf("configure: {%s: %q}", c.setting, file)} {
				r, session := newRig(t, bundle), fmt.Sprintf(`tracks: [{input: [1], plugins: [{plugin: %s, %s}]}]`, c.uri, setUp)
				for _, play := range []player{playInRender, playOnJACK} {
					sameSound(t, audio(play(r, session, period, c.script).Channels[0][:len(want)]), audio(want), 0)
				}
			}
		})
	}
}
