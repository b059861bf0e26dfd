package lv2state

// Sounds that other hosts have saved, and other hosts with the sounds that we save.

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

const prefixes = `@prefix lv2: <http://lv2plug.in/ns/lv2core#> .
@prefix memory: <urn:dssihost:probe:memory#> .
@prefix pset: <http://lv2plug.in/ns/ext/presets#> .
@prefix state: <http://lv2plug.in/ns/ext/state#> .
`

// memoryState is a preset's file with that int, and a gain of 0.5.
func memoryState(number int) string {
	return prefixes + fmt.Sprintf(`<> a pset:Preset ; lv2:appliesTo <urn:dssihost:probe:memory> ;
	lv2:port [ lv2:symbol "gain" ; pset:value 0.5 ] ; state:state [ memory:int %d ] .`, number)
}

func (r *rig) tool(name string, args ...string) string {
	r.t.Helper()
	command := exec.Command(name, args...)
	command.Env = append(os.Environ(), r.Env...)
	output, err := command.CombinedOutput()
	if err != nil {
		r.t.Fatalf("%v: %v\n%s", command.Args, err, output)
	}
	return string(output)
}

func TestStateOpensWhatLilvSaves(t *testing.T) {
	r := newRig(t, "")
	r.write("kit/a b.txt", "17")
	r.write("source.ttl", strings.Replace(memoryState(60), "] .", "; memory:sample <kit/a%20b.txt> ] .", 1))
	save := testrig.CompileC(t, "testdata/save.c", "-l:liblilv-0.so.0")
	r.tool(save, r.path("source.ttl"), r.path("jalv folder"), "state.ttl")
	r.tool(save, r.path("source.ttl"), r.path("My é.lv2"), "My é.ttl")
	r.write("edited.ttl", "\ufeff"+strings.ReplaceAll(read(r.path("source.ttl")), "\n", "\r\n"))
	for _, state := range []string{"edited.ttl", "jalv folder", "jalv folder/", "jalv folder/state.ttl", "My é.lv2", "My é.lv2/My é.ttl", r.path("My é.lv2")} {
		r.edit(memoryWith(fmt.Sprintf("state: %q", state)))
		r.expectRendered(77 * 0.5)
	}
}

func TestSetUpOrder(t *testing.T) {
	r := newRig(t, "")
	r.write("mine.ttl", strings.Replace(memoryState(60), "] .", `; memory:bool true ] .`, 1))
	for settings, sum := range map[string]float32{
		"mix: 1":                               1 + 2,
		"state: mine.ttl":                      (60 + 1 + 2) * 0.5,
		"state: mine.ttl, controls: {gain: 1}": 60 + 1 + 2,
		"state: mine.ttl, program: Cold":       (30 + 1 + 40) * 2,
		"state: mine.ttl, program: Cold, configure: {int: 5}, controls: {gain: 1}": 5 + 1 + 40,
	} {
		r.edit(memoryWith(settings))
		r.expectRendered(sum)
	}
}

func TestStateRefusesWhatItCannotOpen(t *testing.T) {
	r := newRig(t, "")
	r.write("other.ttl", strings.Replace(memoryState(1), "probe:memory>", "probe:slow>", 1))
	r.write("noise.ttl", "\x00\x01 no Turtle")
	r.write("cut.ttl", strings.TrimSuffix(memoryState(60), "0 ] ."))
	r.write("empty/readme", "")
	r.write("gone.ttl", strings.Replace(memoryState(1), "] .", "; memory:sample <gone.txt> ] .", 1))
	for state, phrase := range map[string]string{
		"other.ttl":              "is for another plugin, urn:dssihost:probe:slow",
		"noise.ttl":              "noise.ttl is damaged",
		"cut.ttl":                "cut.ttl is damaged",
		"empty":                  "has neither a state.ttl nor a manifest.ttl",
		"nowhere":                "there is no file or folder " + r.path("nowhere"),
		"gone.ttl":               `there is no file "` + r.path("gone.txt"),
		r.Folder + "/probes.lv2": "has 2 presets for this plugin",
	} {
		r.edit(memoryWith(fmt.Sprintf("state: %q", state)))
		r.expectRefused("m: ", phrase)
	}
}

func TestAnotherStateReplacesTheSnapshotAndKeepsACopy(t *testing.T) {
	r := newRig(t, memoryWith("state: mine.ttl"))
	r.write("mine.ttl", memoryState(60))
	d := r.start()
	d.teach("m", numbers{"int": 61})
	d.Set(t, "m/mix", 0.5)
	d.ctl("save")
	d = d.again()
	d.await("m", numbers{"int": 61, "gain": 0.5})

	d.reload(memoryWith("state: mistyped.ttl"))
	d.awaitProblem("mistyped.ttl")
	d.reload(memoryWith("state: mine.ttl"))
	d.expect("m", numbers{"int": 61})

	d.stop()
	r.write("mine.ttl", memoryState(70))
	d = r.start()
	d.await("m", numbers{"int": 70})
	d.awaitSaved("m", 70)
	testrig.MustSay(t, read(r.stateFile("m")+".bak"), `memory#int> "61"`)

	d.reload(oneMemory)
	d.expect("m", numbers{"int": 1, "gain": 1})
}

// expectInJalv has that host play a memory probe, once it has obeyed commands.
func (r *rig) expectInJalv(jack *testrig.JACK, sum float32, commands string, args ...string) {
	r.t.Helper()
	probe, client := jack.StartProbe(r.t, 1), "state-"+jack.Name
	defer probe.Close()
	command := jack.Command(r.t, "jalv", append(append([]string{"-x", "-n", client}, args...), "urn:dssihost:probe:memory")...)
	command.Env = append(command.Env, r.Env...)
	keys, err := command.StdinPipe()
	testrig.Must(r.t, err)
	defer testrig.Start(r.t, command).Wait(r.t)
	defer keys.Close()
	_, err = io.WriteString(keys, commands)
	testrig.Must(r.t, err)
	testrig.Eventually(r.t, "jalv has its output", func() bool { return strings.Contains(jack.Run(r.t, "jack_lsp"), client+":out") })
	testrig.Eventually(r.t, "jalv plays", func() bool { return jack.Command(r.t, "jack_connect", client+":out", "probe-in:in_1").Run() == nil })
	testrig.Eventually(r.t, fmt.Sprint("jalv plays the sum ", sum), func() bool {
		return probe.Play(r.t, testrig.Script{Frames: 256}).Audio[0][255]*128 == sum
	})
}

func TestOtherHostsOpenOurStateAndOurPreset(t *testing.T) {
	const name = `Größe "1" / 100%`
	r := newRig(t, memoryWith("configure: {sample: kit/a b.txt}, controls: {gain: 0.5}"))
	r.write("kit/a b.txt", "17")
	d := r.start()
	d.teach("m", everyType)
	d.ctl("preset", "m", "--save", name)
	d.stop()
	testrig.MustSay(t, r.tool(testrig.Need(t, "lv2info"), "urn:dssihost:probe:memory"), name)

	jack := testrig.StartJACK(t, testrig.JACKOptions{Sync: true})
	r.expectInJalv(jack, 97*0.5, "", "-l", r.stateFolder("m"))
	presets, _ := filepath.Glob(r.Home + "/.lv2/*/state.ttl")
	testrig.Must(t, os.RemoveAll(r.stateFolder("m")))
	r.expectInJalv(jack, 97*0.5, "presets\npreset file://"+strings.Join(presets, "")+"\n")
}
