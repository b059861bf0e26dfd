package render

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/test/testrig"
)

// oldOutput returns a file that exists, and a check that its folder is still as it was.
func oldOutput(t *testing.T) (path string, untouched func()) {
	path = testrig.WriteFile(t, "out.wav", "an earlier take")
	folder := filepath.Dir(path)
	if err := os.WriteFile(filepath.Join(folder, "main.wav"), []byte("an earlier stem"), 0o644); err != nil {
		t.Fatal(err)
	}
	before := snapshot(t, folder)
	return path, func() {
		t.Helper()
		if after := snapshot(t, folder); !maps.Equal(before, after) {
			t.Errorf("the folder now holds %.40q", after)
		}
	}
}

func TestAFailureSaysWhyAndLeavesTheOldFiles(t *testing.T) {
	source, song := writeWAV(t, hiss(1, 3*rate)), testrig.WriteMIDI(t, testrig.MIDITrack{}.Note(0, 9, 1, 60, 99))
	with := func(plugin string) string {
		return writeSession(t, "tracks:\n  - name: main\n    input: [1]\n    plugins: [{plugin: valve}, "+plugin+"]")
	}
	damaged := shell(t, `sox "$1" -b 16 in.flac && printf junk | dd of=in.flac bs=1 seek=100000 conv=notrunc && cat in.flac`, source)
	for name, test := range map[string]struct {
		env  testrig.Env
		args []string
		code int
		says string
	}{
		"a crash midway":      {nil, []string{with(`{id: fuzz, plugin: "@faulty", controls: {Fault: 1, After: 2}}`), "--input", source}, 1, "fuzz (faulty.so:faulty) crashed"},
		"a crash at the tail": {nil, []string{with(`{id: fuzz, plugin: "@faulty", controls: {Fault: 3, After: 5}}`), "--input", source}, 1, "fuzz (faulty.so:faulty) called exit"},
		"a crash on loading":  {testrig.Env{"FAULTY=activate:abort"}, []string{with(`{id: fuzz, plugin: "@faulty"}`), "--input", source}, 1, "fuzz (faulty.so:faulty) crashed"},
		"a refusal to load":   {testrig.Env{"FAULTY=instantiate:null"}, []string{with(`{id: fuzz, plugin: "@faulty"}`), "--input", source}, 1, "will not load"},
		"a missing plugin":    {nil, []string{with("{plugin: nonesuch}"), "--input", source}, 1, `"nonesuch" is not installed`},
		"a missing program":   {nil, []string{with(`{plugin: "@probe", program: Tuba}`), "--midi", song}, 1, "Tuba"},
		"a missing input":     {nil, []string{unity, "--input", "nowhere.wav"}, 1, "cannot read nowhere.wav"},
		"a damaged input":     {nil, []string{unity, "--input", testrig.WriteFile(t, "in.flac", string(damaged))}, 1, "in.flac"},
		"MIDI as audio":       {nil, []string{unity, "--input", song}, 1, "give it to --midi"},
		"audio as MIDI":       {nil, []string{unity, "--midi", source}, 1, "not a Standard MIDI File"},
		"nothing to play":     {nil, []string{unity}, 2, "add --midi FILE or --input FILE"},
		"another rate":        {nil, []string{unity, "--input", source, "--rate", "44100"}, 2, "does not resample"},
		"a wrong tail":        {nil, []string{unity, "--input", source, "--tail", "-1"}, 2, "--tail is auto, or seconds"},
		"a wrong format":      {nil, []string{unity, "--input", source, "--format", "u8"}, 2, "f32, s16, s24 or s32"},
		"a stem as the mix":   {nil, []string{writeSession(t, "tracks: [{name: out}]"), "--midi", song}, 2, "both the mix and track"},
	} {
		t.Run(name, func(t *testing.T) {
			output, untouched := oldOutput(t)
			result := test.env.Run(t, append([]string{"render", "-o", output, "--stems", filepath.Dir(output)}, test.args...)...)
			if result.Code != test.code || result.Stdout != "" {
				t.Errorf("exit code %d, want %d; it printed %q", result.Code, test.code, result.Stdout)
			}
			testrig.MustSay(t, result.Stderr, test.says)
			untouched()
		})
	}
}

func TestASignalLeavesTheOldFiles(t *testing.T) {
	start, _ := os.ReadFile(writeWAV(t, hiss(1, 5*rate)))
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL} {
		t.Run(signal.String(), func(t *testing.T) {
			output, untouched := oldOutput(t)
			command := testrig.Env(nil).Command(t, "render", unity, "--input", "-", "-o", output)
			input, _ := command.StdinPipe()
			process := testrig.Start(t, command)
			// The pipe takes this much only once audio flows. It then stays open.
			if _, err := input.Write(start[:len(start)-4]); err != nil {
				t.Fatal(err)
			}
			if code := process.Stop(t, signal); signal == syscall.SIGKILL {
				run(t, unity, "-o", output) // the next render, though it fails, clears up
			} else if code != 1 || !strings.Contains(process.Stderr.String(), "interrupted") {
				t.Errorf("exit code %d", code)
			}
			untouched()
		})
	}
}

func TestAnOutputThatTakesNoMoreIsAFailure(t *testing.T) {
	output, untouched := oldOutput(t)
	const start = `"$0" render sine.so:sine_fcac --tail 60 --stems "$(dirname "$1")" `
	testrig.MustSay(t, string(shell(t, `ulimit -f 10000; ! `+start+`-o "$1" 2>&1`, output)), "cannot write "+output+": file too large")
	testrig.MustSay(t, string(shell(t, `! `+start+`-o - 2>log | head -c 99 >/dev/null && cat log`, output)), "cannot write standard output: broken pipe")
	untouched()
}

func TestAPluginsComplaintIsShown(t *testing.T) {
	session := writeSession(t, "tracks: [{name: a, plugins: [{plugin: fluidsynth-dssi, configure: {load: /nowhere/piano.sf2}}]}]")
	testrig.MustSay(t, run(t, session, "--tail", "0.1", "-o", os.DevNull).Stderr, "FluidSynth-DSSI: load:", "piano.sf2")
}
