package stage

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/test/testrig"
)

// steady has a held note and a long echo on the left. Whatever is added plays on the right.
const steady = `
tracks:
  - name: left
    pan: -1
    input: [1]
    plugins:
      - {id: held, plugin: $probe}
      - {id: echo, plugin: "delay.so:delay_5s", controls: {0: 0.25, 1: 1}}
`

func TestReloadsDropNoSampleAndDoNotClick(t *testing.T) {
	t.Parallel()
	l := onJACK(t, steady)
	l.osc.Note(t, "held", 60, 127)
	l.awaitControl("held", "Notes", 1)
	const loop, echo = 1 << 16, rate / 4
	ramp := testrig.Ramp(loop)
	l.probe.Begin(t, testrig.Script{Loop: loop, Audio: [][]float32{ramp}})
	for _, added := range []string{
		"  - {name: right, pan: 1, plugins: [$source]}",
		"  - {name: right, pan: 1, plugins: [$source, {plugin: amp.so:amp_stereo, controls: {Gain: 0.5}}]}",
		"  - {name: right, pan: 1, to: bus, plugins: [$source]}\n  - {name: bus, gain: -6}",
		"  - {name: right, pan: 1, sends: {bus: -6}, plugins: [$source]}\n  - {name: bus, gain: -6}",
		"  - {name: right, pan: 1, gain: -3, plugins: [\"$shapes:in0_out2\"]}\n  - {name: own, to: direct, input: [2]}",
		"  - {name: renamed, pan: 1, plugins: [\"$shapes:in0_out2\"]}",
		"",
	} {
		l.reload(steady + added)
		l.awaitCycles(3)
	}
	heard := l.probe.Stop(t)
	for frame := echo; frame < len(heard.Audio[0]); frame++ {
		if got, want := heard.Audio[0][frame], 1+ramp[(frame-echo)%loop]; got != want {
			t.Fatalf("frame %d is %v, want %v", frame, got, want)
		}
	}
	right := heard.Audio[1]
	expectSmooth(t, right, 4) // the fades of a plugin, its track and its route multiply
	if peak := testrig.Loudest(right); peak < 1 || right[len(right)-1] != 0 {
		t.Errorf("what was added peaks at %v, and ends at %v", peak, right[len(right)-1])
	}
}

func TestAGroupGrowsAndShrinksUnderAHeldNote(t *testing.T) {
	t.Parallel()
	const one = "tracks:\n  - {plugins: [{id: held, plugin: $multi}]}\n"
	l := onJACK(t, one)
	l.osc.Note(t, "held", 60, 127)
	for _, size := range []int{3, 2, 1} {
		l.reload(one + strings.Repeat("  - {plugins: [$multi]}\n", size-1))
		l.awaitControl("held", "Group", float32(size))
	}
	expectSteady(t, l.listen(2).Audio[0], 1)
	if restarts := l.Status(t).Engine.Restarts; restarts != 0 {
		t.Errorf("the plugin stopped the engine %d times", restarts)
	}
}

func TestAFileWithErrorsLeavesTheRigPlaying(t *testing.T) {
	t.Parallel()
	const good = "tracks:\n  - plugins:\n    - {id: a, plugin: hexter}\n"
	l := onNull(t, good)
	for text, want := range map[string]string{
		"":                         "tracks",
		"tracks: [":                "rig.yaml:1",
		good + "    gian: 3":       `did you mean "gain"`,
		good + "    - gverbb":      "rig.yaml:4",
		good + "    to: elsewhere": "elsewhere",
		strings.Replace(good, "hexter", "hexterr", 1): "hexter.so",
	} {
		l.write(text)
		if refusal := l.try("POST", "reload", ""); !strings.Contains(refusal, want) {
			t.Errorf("%q is answered with %q, want %q in it", text, refusal, want)
		}
		if status := l.Status(t); len(status.Problems) != 1 || len(status.Plugins) != 1 || status.Plugins[0].State != "running" {
			t.Errorf("after %q the problems are %q, and there are %d plugins", text, status.Problems, len(status.Plugins))
		}
	}
	l.reload(good)
	if len(l.Status(t).Problems) > 0 {
		t.Error("the problem outlives its cause")
	}
}

func TestAPluginThatWasMissingAtStartDoesNotBlockReloads(t *testing.T) {
	t.Parallel()
	l := onNull(t, "tracks: [{plugins: [not_installed]}]")
	l.reload("tracks: [{plugins: [not_installed], gain: -3}]")
	if gain := l.Status(t).Tracks[0].Gain; gain != -3 {
		t.Errorf("the gain is %v", gain)
	}
}

func TestEveryWayToReload(t *testing.T) {
	t.Parallel()
	rig := func(gain float64) string { return fmt.Sprintf("tracks: [{name: t, gain: %v}]", gain) }
	l := onNull(t, rig(0))
	awaitGain := func(gain float64) {
		t.Helper()
		l.await("the file is read again", func() bool { return l.Status(t).Tracks[0].Gain == gain })
	}
	l.osc.Send(t, "/track/t/pan", 0.5)
	l.write(rig(-1))
	l.Signal(syscall.SIGHUP)
	awaitGain(-1)
	l.write(rig(-2))
	l.osc.Send(t, "/host/reload")
	awaitGain(-2)
	l.Stop(t, syscall.SIGTERM)

	l = start(t, nil, l.path, "--driver", "null", "--watch")
	l.write(rig(-3))
	awaitGain(-3)
	for _, gain := range []float64{-4, -5} { // as editors save
		if err := os.Rename(testrig.WriteFile(t, "new", rig(gain)), l.path); err != nil {
			t.Fatal(err)
		}
		awaitGain(gain)
	}
	if pan := l.Status(t).Tracks[0].Pan; pan != 0.5 {
		t.Errorf("a live change was lost: pan is %v", pan)
	}
}

func TestAReloadGivesAPluginOnlyWhatDiffers(t *testing.T) {
	t.Parallel()
	log := filepath.Join(t.TempDir(), "log")
	rig := func(settings string) string {
		return "tracks: [{plugins: [{id: p, plugin: $probe, " + settings + "}]}]"
	}
	l := start(t, testrig.Env{"PROBE_LOG=" + log}, writeSession(t, rig("program: Half, controls: {Gain: 2}")), "--driver", "null")
	before, _ := os.ReadFile(log)
	l.reload(rig("program: 1"))
	l.awaitControl("p", "Gain", 0.5)
	l.reload(rig("program: Quarter"))
	l.awaitControl("p", "Gain", 0.25)
	after, _ := os.ReadFile(log)
	if calls := string(after[len(before):]); !regexp.MustCompile(`^1 program \d+ 0 5\n$`).MatchString(calls) {
		t.Errorf("the plugin was given:\n%s", calls)
	}
}

func TestAThousandReloadsCostNoCollectionAndNoMemory(t *testing.T) {
	t.Parallel()
	const base = "mappings: [{cc: 7, to: t/gain}]\nscenes: [{name: s}]\ntracks:\n  - {name: t, gain: -%d, plugins: [{id: held, plugin: $probe}]}\n"
	nowhere := t.TempDir() // a reload looks for new plugins, which is not what is tested
	l := start(t, testrig.Env{"DSSI_PATH=" + nowhere, "LADSPA_PATH=" + nowhere, "XDG_CACHE_HOME=" + t.TempDir()}, writeSession(t, fmt.Sprintf(base, 0)), "--driver", "null", "--period", "64")
	l.osc.Note(t, "held", 60, 127)
	reload := func(count int) (engine, supervisor int) {
		for round := range count {
			text := fmt.Sprintf(base, round%7)
			if round%20 < 10 {
				text += "  - {name: more, sends: {t: 0}, plugins: [$multi, $delay]}"
			}
			l.reload(text)
		}
		l.awaitCycles(1)
		return testrig.ProcNumber(l.Status(t).Engine.PID, "RssAnon"), testrig.ProcNumber(l.Command.Process.Pid, "RssAnon")
	}
	engine, supervisor := reload(100)
	before := l.Status(t).Engine
	engineAfter, supervisorAfter := reload(1000)
	after := l.Status(t).Engine
	t.Logf("engine %d to %d kB, its heap %d to %d bytes; supervisor %d to %d kB", engine, engineAfter, before.HeapBytes, after.HeapBytes, supervisor, supervisorAfter)
	if after.GCCycles != before.GCCycles || after.PID != before.PID || after.HeapBytes > before.HeapBytes+64<<10 {
		t.Errorf("the engine went from %+v to %+v", before, after)
	}
	if engineAfter > engine+2<<10 || supervisorAfter > supervisor+8<<10 {
		t.Error("memory has grown")
	}
	l.awaitControl("held", "Notes", 1)
}
