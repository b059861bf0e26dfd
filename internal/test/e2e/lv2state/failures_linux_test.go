package lv2state

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

func TestABadValueIsRefusedAndChangesNothing(t *testing.T) {
	r := newRig(t, memoryWith("configure: {sample: mine.txt, int: 5}"))
	r.write("mine.txt", "17")
	d := r.start()
	d.refuses(`there is no file "`+r.path("gone.txt"), "configure", "m", "sample", "gone.txt")
	d.refuses("whole number", "configure", "m", "int", "1.5")
	d.refuses(`did you mean "sample"`, "configure", "m", "sampel", "mine.txt")
	d.refuses("only `state` or a preset", "configure", "m", "urn:dssihost:probe:memory#chunk", "1")
	d.refuses("unknown key", "configure", "m", "urn:no:such", "1")
	d.ctl("configure", "m", "urn:no:such", "--remove")
	d.expect("m", numbers{"sample": 17, "int": 5})
	d.expectWell()
	d = d.again()
	d.await("m", numbers{"sample": 17, "int": 5})
	d.expectWell()
}

func TestAMissingFileCostsNoState(t *testing.T) {
	t.Parallel()
	for name, mend := range map[string]func(d daemon){
		"it comes back": func(d daemon) {
			d.move("away.txt", "mine.txt")
			d.ctl("reload")
		},
		"another is set": func(d daemon) { d.ctl("configure", "m", "sample", "away.txt") },
		"another is in the session": func(d daemon) {
			d.reload(withClock(memoryWith("configure: {sample: away.txt}")))
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, withClock(memoryWith("configure: {sample: mine.txt}")))
			r.write("mine.txt", "17")
			d := r.start()
			d.teach("m", everyType)
			d.stop()
			r.move("mine.txt", "away.txt")
			saved, missing := read(r.stateFile("m")), `there is no file "`+r.path("mine.txt")
			r.expectRefused("m: ", missing)
			d = r.start()
			d.awaitProblem(missing)
			d.awaitRounds(1)
			if now := read(r.stateFile("m")); now != saved {
				t.Errorf("the state was\n%s\nand is\n%s", saved, now)
			}
			mend(d)
			d.awaitNoProblem()
			d.expect("m", everyType)
			d.await("m", numbers{"sample": 17})
			d.teach("m", numbers{"int": 4})
			d.stop()
			r.expectRendered(98)
		})
	}
}

func TestADamagedStateIsReportedAndKept(t *testing.T) {
	t.Parallel()
	for name, damage := range map[string]func(string) string{
		"cut short": func(text string) string { return text[:strings.Index(text, "memory#chunk")] },
		"zeros":     func(text string) string { return string(make([]byte, len(text))) },
		"mistyped":  func(text string) string { return strings.Replace(text, `"4"^^`, `"4^^`, 1) },
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, oneMemory)
			d := r.start()
			d.teach("m", everyType)
			d.stop()
			const file = "rig.state.d/m/state.ttl"
			whole := read(r.path(file))
			r.write(file, damage(whole))
			r.expectRefused(file + " is damaged")
			d = r.start()
			d.awaitProblem(file + " is damaged")
			d = d.again()
			if read(r.path(file)) != damage(whole) {
				t.Error("the file was replaced")
			}

			r.write(file, whole)
			d.ctl("plugins", "restart", "m")
			d.expect("m", everyType)
			d.expectWell()
		})
	}
}

func TestADamagedStateCanBeGivenUp(t *testing.T) {
	t.Parallel()
	for name, giveUp := range map[string]func(d daemon){
		"for a preset": func(d daemon) {
			d.ctl("preset", "m", "Warm")
			d.awaitText(d.stateFile("m")+".bak", "no Turtle")
		},
		"by deleting it": func(d daemon) {
			testrig.Must(d.t, os.RemoveAll(d.stateFolder("m")))
			d.ctl("plugins", "restart", "m")
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, oneMemory)
			r.write("rig.state.d/m/state.ttl", "no Turtle")
			d := r.start()
			d.awaitProblem("is damaged", "delete "+r.stateFolder("m"))
			giveUp(d)
			d.awaitNoProblem()
			d.teach("m", numbers{"int": 7})
			d.awaitSaved("m", 7)
		})
	}
}

// obeyModes matters when the tests are run by root.
func (r *rig) obeyModes() {
	if os.Getuid() == 0 {
		r.wrapper = []string{"setpriv", "--bounding-set", "-dac_override", "--inh-caps", "-dac_override"}
	}
}

// lockFolders makes those below one read-only, until the test ends.
func (r *rig) lockFolders(top string) (unlock func()) {
	r.tool("chmod", "-R", "a-w", top)
	unlock = func() { r.tool("chmod", "-R", "u+w", top) }
	r.t.Cleanup(unlock)
	return unlock
}

func TestAReadOnlySessionKeepsItsStatesElsewhere(t *testing.T) {
	r := newRig(t, oneMemory)
	r.obeyModes()
	d := r.start()
	d.teach("m", everyType)
	d.stop()
	unlock := r.lockFolders(r.folder)
	d = r.start()
	d.await("m", everyType)
	d.teach("m", numbers{"int": 4})
	d = d.again()
	d.await("m", numbers{"int": 4, "made": 27})
	d.expectWell()
	d.stop()
	r.expectRendered(83)

	unlock()
	d = r.start()
	d.await("m", numbers{"int": 4, "made": 27})
	d.teach("m", numbers{"int": 5})
	d.stop()
	r.expectRendered(84)
}

func TestAStateThatCannotBeWrittenIsReportedAndTriedAgain(t *testing.T) {
	t.Parallel()
	for _, key := range []string{"long", "made"} {
		t.Run(key, func(t *testing.T) {
			r := newRig(t, oneMemory)
			r.obeyModes()
			d := r.start()
			d.awaitSaved("m", 1)
			unlock := r.lockFolders(r.stateFolder("m"))
			d.teach("m", numbers{key: 9})
			d.awaitProblem("the state of m is not being kept", "permission denied")
			unlock()
			d.awaitNoProblem()
			d.teach("m", numbers{"int": 2})
			d.awaitSaved("m", 2)
			d.kill()
			r.expectRendered(13)
		})
	}
}

func TestAPresetThatCannotBeWrittenSaysWhy(t *testing.T) {
	r := newRig(t, oneMemory)
	r.obeyModes()
	presets := filepath.Join(r.Home, ".lv2")
	testrig.Must(t, os.Mkdir(presets, 0o555))
	d := r.start()
	d.refuses("permission denied", "preset", "m", "--save", "Mine")
	d.teach("m", numbers{"made": 9})
	d.refuses("permission denied", "preset", "m", "--save", "Mine")
}

const crashAndMemory = `tracks: [{plugins: [{id: c, plugin: @crash}]}, {plugins: [{id: m, plugin: @memory}]}]`

func TestACrashInAStateCallCostsNoState(t *testing.T) {
	t.Parallel()
	for name, crash := range map[string]func(d daemon){
		"work": func(d daemon) { d.midi("c", 0xb0, 20, 2) },
		"save": func(d daemon) {
			d.midi("c", 0xb0, 20, 3)
			d.awaitProblem("c: it crashed", "in saving its state", "restart the plugin")
		},
		"restore": func(d daemon) { d.refuses("crashed", "configure", "c", "urn:dssihost:probe:crash#now", "1") },
	} {
		t.Run(name, func(t *testing.T) {
			d := newRig(t, withClock(crashAndMemory)).start()
			d.teach("m", everyType)
			d.awaitRounds(1)
			crash(d)
			d.AwaitPlugin(t, "c", control.PluginRunning, 1)
			d.AwaitPlugin(t, "m", control.PluginRunning, 0)
			d.expect("m", everyType)
			d.ctl("plugins", "restart", "c")
			d.awaitNoProblem()
		})
	}
}

func TestAStateThatCrashesItsPluginIsLeftOut(t *testing.T) {
	r := newRig(t, crashAndMemory)
	const state = prefixes + `<> a pset:Preset ; lv2:appliesTo <urn:dssihost:probe:crash> ; state:state [ <urn:dssihost:probe:crash#now> 1 ] .`
	r.write("rig.state.d/c/state.ttl", state)
	r.expectRefused("crashed", "in restoring its state")
	d := r.start()
	d.awaitProblem("c: its saved state is left out", "crashed")
	d.AwaitPlugin(t, "c", control.PluginRunning, 1)
	d.stop()
	if now := read(r.stateFile("c")); now != state {
		t.Errorf("the state is now %s", now)
	}
}
