package lv2state

// Debian's plugins.

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/test/testrig"
)

const (
	calf = "http://calf.sourceforge.net/plugins/"
	lsp  = "http://lsp-plug.in/plugins/lv2/"
	eg   = "http://lv2plug.in/plugins/eg-"

	organ   = "http://gareus.org/oss/lv2/b_synth"
	synthv1 = "http://synthv1.sourceforge.net/lv2"

	soundFont = "/usr/share/sounds/sf2/TimGM6mb.sf2"
)

// notes are those that LSP's sampler and drumkv1 listen to.
var notes = []testrig.Message{testrig.At(3000, 0x90, 57, 100), testrig.At(8000, 0x90, 36, 100)}

// playing is a session whose plugin p has these settings.
func playing(settings string) string {
	input := ""
	if strings.Contains(settings, "convolv") || strings.Contains(settings, "impulse") {
		input = "input: [1], "
	}
	return `tracks: [{name: keys, ` + input + `plugins: [{id: p, ` + settings + `}]}]`
}

func (r *rig) sound() testrig.Audio { return r.render(notes) }

// expectSound allows for LSP's convolver, which rounds differently in each run.
func (r *rig) expectSound(want testrig.Audio) {
	r.t.Helper()
	testrig.SameAudio(r.t, r.sound(), want, 1e-5)
}

func expectDifferent(t *testing.T, a, b testrig.Audio) {
	t.Helper()
	if !(a.Peak() > 0.001) || slices.Equal(a.Channels[0], b.Channels[0]) {
		t.Fatalf("the sound peaks at %v, and must differ from one that peaks at %v", a.Peak(), b.Peak())
	}
}

var fileLoaders = map[string]struct {
	bundle, plugin, key string
	font                bool
	// asText is for one whose state has a path as mere text, which does not move with it.
	asText bool
}{
	"eg-sampler":      {bundle: "eg-sampler.lv2", plugin: eg + "sampler", key: "sample"},
	"zeroconvolv":     {bundle: "zeroconvo.lv2", plugin: "http://gareus.org/oss/lv2/zeroconvolv#Mono", key: "http://gareus.org/oss/lv2/zeroconvolv#ir"},
	"LSP's convolver": {bundle: "lsp-plugins.lv2", plugin: lsp + "impulse_responses_mono, controls: {cs: 1}", key: "ifn"},
	"LSP's sampler":   {bundle: "lsp-plugins.lv2", plugin: lsp + "sampler_mono", key: lsp + "sampler_mono/ports#sf_0"},
	"samplv1":         {bundle: "samplv1.lv2", plugin: "http://samplv1.sourceforge.net/lv2", key: "P101_SAMPLE_FILE"},
	"drumkv1":         {bundle: "drumkv1.lv2", plugin: "http://drumkv1.sourceforge.net/lv2", key: "P101_SAMPLE_FILE"},
	"a-fluidsynth":    {bundle: "a-fluidsynth.lv2", plugin: "urn:ardour:a-fluidsynth", key: "sf2file", font: true},
	"Calf's":          {bundle: "calf.lv2", plugin: calf + "Fluidsynth", key: "urn:calf:soundfont", font: true, asText: true},
}

// writeSound puts a soundfont or a sample in the session's folder, and returns its name.
func (r *rig) writeSound(font bool) string {
	file, source := "kit/my é.wav", testrig.WriteWAV(r.t, rate, testrig.Sine(rate, 4000, 440, 0.25))
	if font {
		file, source = "kit/my é.sf2", soundFont
	}
	r.write(file, read(source))
	return file
}

func TestRealPluginsAtRestLeaveTheDiskAlone(t *testing.T) {
	r := newRig(t, "", "b_synth", "synthv1.lv2", "gx_livelooper.lv2", "lsp-plugins.lv2", "calf.lv2",
		"eg-sampler.lv2", "zeroconvo.lv2", "samplv1.lv2", "drumkv1.lv2", "a-fluidsynth.lv2")
	plugins := []string{organ, synthv1, calf + "Monosynth", "http://guitarix.sourceforge.net/plugins/gx_livelooper_#_livelooper_"}
	for _, c := range fileLoaders {
		plugins = append(plugins, fmt.Sprintf("%s, configure: {%q: %q}", c.plugin, c.key, r.writeSound(c.font)))
	}
	r.edit(withClock("tracks: [{plugins: [{plugin: " + strings.Join(plugins, "}]}, {plugins: [{plugin: ") + "}]}]"))
	d := r.start()
	states := func() map[string]string {
		d.awaitRounds(1)
		found := files(t, r.stateFolder(""))
		maps.DeleteFunc(found, func(path, _ string) bool { return strings.HasPrefix(path, r.stateFolder("clock")) })
		return found
	}
	before := states()
	for path, now := range states() {
		if now != before[path] {
			t.Errorf("%s is written again and again", path)
		}
	}
	if tapes, _ := os.ReadDir(d.Home + "/gxloops"); len(tapes) > 0 || len(before) < 2*len(fileLoaders) {
		t.Errorf("the looper has left %v, and the states are %d files and folders", tapes, len(before))
	}
	d.expectWell()
}

func TestRealPluginsKeepTheirFiles(t *testing.T) {
	t.Parallel()
	for name, c := range fileLoaders {
		t.Run(name, func(t *testing.T) {
			bare := "plugin: " + c.plugin
			r := newRig(t, playing(bare), c.bundle)
			file := r.writeSound(c.font)
			junk := "kit/junk" + file[len(file)-4:]
			r.write(junk, "no sound")
			want := r.beside(playing(fmt.Sprintf("%s, configure: {%q: %q}", bare, c.key, r.path(file)))).sound()
			expectDifferent(t, want, r.sound())

			d := r.start()
			d.ctl("configure", "p", c.key, file)
			d.refuses("there is no file", "configure", "p", c.key, "kit/gone.wav")
			d.refuses("is damaged", "configure", "p", c.key, junk)
			r.awaitText(r.stateFile("p"), `"keys":{`)
			d.expectWell()
			d.kill()

			moved := t.TempDir() + "/100% moved"
			testrig.Must(t, os.Rename(r.folder, moved))
			r.folder = moved
			if !c.asText {
				r.beside(playing(fmt.Sprintf("%s, state: %q", bare, r.stateFolder("p")))).expectSound(want)
			}
			d = r.start("--rate", "44100")
			d.ctl("preset", "p", "--save", "Mine")
			d.expectWell()
			d.stop()
			r.expectSound(want)
			r.beside(playing(bare + ", program: Mine")).expectSound(want)

			r.move(file, "away")
			r.expectRefused("p: ", "there is no file")
		})
	}
}

func TestAFileThatAPluginTurnsDownLeavesTheLastOne(t *testing.T) {
	r := newRig(t, playing("plugin: "+eg+"sampler, configure: {sample: hit.wav}"), "eg-sampler.lv2")
	r.write("hit.wav", read(testrig.WriteWAV(t, rate, testrig.Sine(rate, 4000, 440, 0.25))))
	r.write("cut.wav", "RIFF")
	want, d := r.sound(), r.start()
	d.refuses(`the plugin cannot load "`+r.path("cut.wav"), "configure", "p", "sample", "cut.wav")
	d.expectWell()
	d.stop()
	r.expectSound(want)
	r.write("hit.wav", "RIFF")
	r.expectRefused(`the plugin cannot load "` + r.path("hit.wav"))
}

// The sample is a pipe, so it takes as long to load as the test likes.
func TestALargeSampleInterruptsNothing(t *testing.T) {
	r := newRig(t, withClock(playing("plugin: "+eg+"sampler")), "eg-sampler.lv2")
	testrig.Must(t, syscall.Mkfifo(r.path("large.wav"), 0o644))
	d := r.start()
	loading := r.launch("ctl", "--url", d.HTTP, "configure", "p", "sample", "large.wav")
	var pipe *os.File
	testrig.Eventually(t, "the plugin opens its sample", func() bool {
		pipe, _ = os.OpenFile(r.path("large.wav"), os.O_WRONLY|syscall.O_NONBLOCK, 0)
		return pipe != nil
	})
	d.ctl("plugins", "restart", "clock")
	d.awaitRounds(1)
	if loading.Exited() {
		t.Error("ctl has not waited for the sample")
	}
	_, err := pipe.WriteString(read(testrig.WriteWAV(t, rate, testrig.Sine(rate, 400, 440, 0.25))))
	testrig.Must(t, errors.Join(err, pipe.Close()))
	if code := loading.Wait(t); code != 0 {
		t.Errorf("ctl ended with %d", code)
	}
	r.awaitText(r.stateFile("p"), "large.wav")
	d.expectWell()
}

func TestATuningMayComeBeforeItsSwitch(t *testing.T) {
	const synth = "plugin: " + synthv1
	r := newRig(t, playing(synth+", configure: {P204_TUNING_SCALE_FILE: fifths.scl, P201_TUNING_ENABLED: on}"), "synthv1.lv2")
	r.write("fifths.scl", "Fifths\n2\n700.0\n2/1\n")
	expectDifferent(t, r.sound(), r.beside(playing(synth)).sound())
}

func TestRealParametersSurviveAKill(t *testing.T) {
	r := newRig(t, playing("plugin: "+eg+"params"), "eg-params.lv2")
	r.write("a file", "")
	d := r.start()
	saved := []string{}
	for key, c := range map[string][2]string{
		"int": {"-7", `"-7"^^xsd:int`}, "long": {"5000000001", `"5000000001"^^xsd:long`}, "float": {"0.5", `"0.5"^^xsd:float`},
		"double": {"3", `"3"^^xsd:double`}, "bool": {"true", "true"}, "string": {`a "b"`, `"a \"b\""`}, "path": {"a file", "<../../a%20file>"},
	} {
		d.ctl("configure", "p", key, c[0])
		saved = append(saved, "#"+key+"> "+c[1])
	}
	r.awaitText(r.stateFile("p"), saved...)
	d.kill()
	other := r.beside(playing(fmt.Sprintf("plugin: %sparams, state: %q", eg, r.stateFolder("p"))))
	other.start().stop()
	testrig.MustSay(t, read(other.stateFile("p")), slices.DeleteFunc(saved, func(line string) bool { return line[:5] == "#path" })...)
	testrig.MustSay(t, read(other.stateFile("p")), r.folder+"/a%20file>")
}

func TestRealPluginsKeepSettingsThatAreNoControls(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		bundle, plugin string
		change         []string
	}{
		"synthv1's tuning": {"synthv1.lv2", synthv1 + ", configure: {P201_TUNING_ENABLED: on}", []string{"configure", "p", "P202_TUNING_REF_PITCH", "400"}},
		"a Calf preset":    {"calf.lv2", calf + "Monosynth", []string{"preset", "p", "Boom Bass"}},
		"an mda preset":    {"mda.lv2", "http://drobilla.net/plugins/mda/EPiano", []string{"preset", "p", "Bright"}},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, playing("plugin: "+c.plugin), c.bundle)
			before := r.sound()
			d := r.start()
			r.awaitText(r.stateFile("p"), "Preset")
			first := read(r.stateFile("p"))
			d.ctl(c.change...)
			testrig.Eventually(t, "the change is saved", func() bool { return read(r.stateFile("p")) != first })
			d.kill()
			want := r.sound()
			expectDifferent(t, want, before)
			d = r.start()
			d.ctl("plugins", "isolate", "p", "on")
			d.expectWell()
			d.stop()
			r.expectSound(want)
			r.beside(playing(fmt.Sprintf("plugin: %s, state: %q", strings.Split(c.plugin, ",")[0], r.stateFolder("p")))).expectSound(want)
		})
	}
}

// The organ's noise differs from one render to the next.
func TestASoundfontPlayerKeepsTheInstrumentThatMIDIChose(t *testing.T) {
	const trumpet = 56
	session := playing("plugin: urn:ardour:a-fluidsynth, configure: {sf2file: " + soundFont + "}")
	r := newRig(t, session, "a-fluidsynth.lv2")
	want := r.render(append([]testrig.Message{testrig.At(0, 0xc0, trumpet)}, notes...))
	expectDifferent(t, want, r.sound())
	d := r.start()
	d.midi("p", 0xc0, trumpet)
	r.awaitText(r.stateFile("p"), "urn:dssihost:programs")
	d.kill()
	r.start().stop() // what was restored is saved again
	r.expectSound(want)
}

func TestAnOrganKeepsItsDrawbars(t *testing.T) {
	r := newRig(t, playing("plugin: "+organ), "b_synth")
	before := r.sound().Peak()
	d := r.start()
	for drawbar := range 9 {
		d.midi("p", 0xb0, 70+drawbar, 127)
	}
	r.awaitText(r.stateFile("p"), "upper.drawbar16=127", "upper.drawbar513=127", "upper.drawbar8=127")
	d.kill()
	d = r.start()
	d.expectWell()
	d.stop()
	if after := r.sound().Peak(); !(after < before/4) {
		t.Errorf("with its drawbars in it peaks at %v, and before at %v", after, before)
	}
}

func TestZynAddSubFXKeepsItsPreset(t *testing.T) {
	const zyn, preset = "plugin: http://zynaddsubfx.sourceforge.net", "Arpeggios: 0001-Arpeggio1.xiz"
	r := newRig(t, playing(zyn+`, program: "`+preset+`"`), "ZynAddSubFX.lv2*")
	r.wrapper = []string{"unshare", "--net", "--map-root-user"} // it listens on every interface
	want := r.sound()
	expectDifferent(t, want, r.beside(playing(zyn)).sound())
	for range 2 {
		d := r.start("--http", "off")
		r.awaitText(r.stateFile("p"), "Arpeggio1</string>")
		d.kill()
		if log := d.Stderr.String(); strings.Contains(log, "warning") {
			t.Error(log)
		}
	}
	r.expectSound(want)
}

func TestARenderSoundsAsTheDaemonDid(t *testing.T) {
	r := newRig(t, playing("plugin: "+eg+"sampler"), "eg-sampler.lv2")
	r.write("hit.wav", read(testrig.WriteWAV(t, rate, testrig.Sine(rate, 4000, 440, 0.25))))
	jack := testrig.StartJACK(t, testrig.JACKOptions{Sync: true})
	r.Env = slices.Concat(r.Env, jack.Env)
	d, ear := r.start("--driver", "jack"), jack.StartProbe(t, 2)
	ear.Attach(t, d.Status(t).Name)
	d.ctl("configure", "p", "sample", "hit.wav")
	d.ctl("configure", "p", "gain", "--", "-6")
	heard := testrig.Audio{Rate: rate, Channels: ear.Play(t, testrig.Script{Frames: rate / 4, MIDI: notes}).Audio}
	d.stop()
	expectDifferent(t, heard, r.render(notes, "--no-state"))
	r.expectSound(heard)
}
