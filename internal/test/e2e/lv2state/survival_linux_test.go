package lv2state

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

// everyType adds up to 82, with the default sample.
var everyType = numbers{"int": 3, "long": 4, "float": 5, "double": 6, "bool": 1, "string": 7, "chunk": 8, "vector": 9, "urid": 10, "made": 27}

func TestStateOfEveryTypeSurvives(t *testing.T) {
	t.Parallel()
	ctl := func(args ...string) func(daemon) daemon {
		return func(d daemon) daemon {
			d.ctl(args...)
			return d
		}
	}
	for name, event := range map[string]func(d daemon) daemon{
		"kill -9": func(d daemon) daemon {
			d.awaitRounds(1)
			d.kill()
			return d.start()
		},
		"a crash of the engine": func(d daemon) daemon {
			d.awaitRounds(1)
			testrig.Must(d.t, syscall.Kill(d.Status(d.t).Engine.PID, syscall.SIGKILL))
			testrig.Eventually(d.t, "a new engine plays", func() bool { return d.Status(d.t).Engine.Restarts == 1 })
			d.AwaitPlugin(d.t, "m", control.PluginRunning, 0)
			return d
		},
		"a crash in isolation": func(d daemon) daemon {
			d.ctl("plugins", "isolate", "m", "on")
			testrig.Must(d.t, syscall.Kill(d.Plugin(d.t, "m").PID, syscall.SIGKILL))
			d.AwaitPlugin(d.t, "m", control.PluginRunning, 1)
			return d
		},
		"a clean stop":        func(d daemon) daemon { return d.again() },
		"a start at 44100 Hz": func(d daemon) daemon { return d.again("--rate", "44100") },
		"a new rate while it plays": func(d daemon) daemon {
			d.reload("audio: {rate: 96000}\n" + withClock(oneMemory))
			testrig.Eventually(d.t, "the rate has changed", func() bool { return d.Status(d.t).Rate == 96000 })
			d.AwaitPlugin(d.t, "m", control.PluginRunning, 0)
			return d
		},
		"isolation on and off": func(d daemon) daemon {
			d.ctl("plugins", "isolate", "m", "on")
			d.expect("m", everyType)
			d.teach("m", numbers{"int": 99})
			d.ctl("plugins", "isolate", "m", "off")
			d.expect("m", numbers{"int": 99})
			d.teach("m", numbers{"int": 3})
			return d
		},
		"a restart": ctl("plugins", "restart", "m"),
		"a reload":  ctl("reload"),
		"a save":    ctl("save"),
		"a panic":   ctl("panic"),
		"a move":    ctl("plugins", "move", "m", "clock"),
		"a move and a save": func(d daemon) daemon {
			d.ctl("tracks", "add", "other")
			d.ctl("plugins", "move", "m", "other")
			d.ctl("save")
			return d
		},
	} {
		t.Run(name, func(t *testing.T) {
			d := newRig(t, withClock(oneMemory)).start()
			d.teach("m", everyType)
			d = event(d)
			d.expect("m", everyType)
			d = d.again()
			d.await("m", everyType)
			d.expectWell()
		})
	}
}

func TestParametersOfEveryTypeSurviveAKill(t *testing.T) {
	r := newRig(t, oneMemory)
	r.write("kit/a b.txt", "17")
	d := r.start()
	for _, set := range [][2]string{
		{"int", "11"}, {"Long count", "5000000000"}, {"float", "0.25"}, {"double", "1.5"}, {"bool", "on"}, {"string", `13 "é" \`},
		{"urn:dssihost:probe:memory#urid", "urn:number#14"}, {"sample", "kit/a b.txt"},
	} {
		d.ctl("configure", "m", set[0], set[1])
	}
	want := numbers{"int": 11, "long": 5e9, "float": 0.25, "double": 1.5, "bool": 1, "string": 13, "urid": 14, "sample": 17}
	d.await("m", want)
	r.awaitText(r.path("rig.state.yaml"), "a b.txt")
	d.kill()
	d = r.start()
	d.await("m", want)
	d.expectWell()
}

func TestARemovedKeyGoesBackToWhatCameBeforeIt(t *testing.T) {
	t.Parallel()
	for settings, before := range map[string]float32{"mix: 1": 1, "program: Warm": 10, "state: mine.ttl": 60} {
		t.Run(settings, func(t *testing.T) {
			r := newRig(t, memoryWith(settings+", configure: {int: 5}"))
			r.write("mine.ttl", memoryState(60))
			d := r.start()
			d.await("m", numbers{"int": 5})
			d.teach("m", numbers{"chunk": 8, "float": 9})
			d.ctl("configure", "m", "int", "--remove")
			want := numbers{"int": before, "chunk": 8, "float": 9}
			d.expect("m", want)
			d.again().await("m", want)
		})
	}
}

func TestAKillAtAnyMomentLeavesAWholeState(t *testing.T) {
	d := newRig(t, oneMemory).start()
	d.teach("m", everyType)
	for round := range 6 {
		d.ctl("configure", "m", "long", fmt.Sprint(round))
		d.Do(t, "PUT", "plugins/m/program", `{"name": "Warm"}`)
		d.Do(t, "POST", "plugins/m/restart", "") // which has it saved now
		if round == 0 {
			d.awaitSaved("m", 10)
		}
		d.kill()
		d = d.start()
		d.await("m", numbers{"int": 10, "chunk": 8, "made": 27})
		d.expectWell()
	}
}

func TestAFolderCanBeMoved(t *testing.T) {
	r := newRig(t, "")
	top := r.folder
	r.folder = filepath.Join(top, "first")
	r.edit(oneMemory)
	r.write("kit é/100% #1.txt", "17")
	r.write("sounds/mine.ttl", strings.Replace(memoryState(60), "] .", "; memory:sample <../kit%20%C3%A9/100%25%20%231.txt> ] .", 1))
	r.edit(memoryWith("state: sounds/mine.ttl"))
	d := r.start()
	d.teach("m", everyType)
	d.stop()
	for _, c := range []struct{ folder, link string }{{"my rig", ""}, {"50%25 Größe #2 ?", ""}, {"deep/er/日本", "link to it"}, {"last", ""}} {
		real, _ := filepath.EvalSymlinks(r.folder)
		r.folder = filepath.Join(top, c.folder)
		testrig.Must(t, os.MkdirAll(filepath.Dir(r.folder), 0o755))
		testrig.Must(t, os.Rename(real, r.folder))
		if c.link != "" {
			testrig.Must(t, os.Symlink(r.folder, filepath.Join(top, c.link)))
			r.folder = filepath.Join(top, c.link)
		}
		r.expectRendered(97 * 0.5)
		d = r.start()
		d.await("m", everyType)
		d.await("m", numbers{"sample": 17})
		d.expectWell()
		d.stop()
	}
}

func TestAStateFollowsItsPluginWhenDefaultIDsShift(t *testing.T) {
	const a, b, c = `{name: a, plugins: [@memory]}`, `{name: b, plugins: [@memory]}`, `{name: c, plugins: [@memory]}`
	d := newRig(t, "tracks: ["+a+", "+b+"]").start()
	onTrack := func(name string) string {
		for _, plugin := range d.Status(t).Plugins {
			if plugin.Track == name {
				return plugin.ID
			}
		}
		return ""
	}
	expect := func(ints numbers) {
		t.Helper()
		for track, number := range ints {
			d.expect(onTrack(track), numbers{"int": number})
		}
	}
	d.teach(onTrack("a"), numbers{"int": 11})
	d.teach(onTrack("b"), numbers{"int": 22})
	d.stop()
	d.edit("tracks: [" + c + ", " + a + ", " + b + "]")
	d = d.start()
	expect(numbers{"a": 11, "b": 22, "c": 1})
	d.reload("tracks: [" + b + "]")
	expect(numbers{"b": 22})
	d = d.again()
	expect(numbers{"b": 22})
	d.reload("tracks: [" + a + ", " + b + "]")
	expect(numbers{"a": 11, "b": 22})
}

func TestOnlyRemovingAPluginForgetsItsState(t *testing.T) {
	d := newRig(t, oneMemory).start()
	d.teach("m", everyType)
	d.reload("tracks: [{name: keys}]")
	d.reload(oneMemory)
	d.expect("m", everyType)

	d.ctl("plugins", "remove", "m")
	d.ctl("plugins", "add", "keys", "urn:dssihost:probe:memory", "--id", "m")
	d.expect("m", numbers{"int": 1, "made": 0})
	d = d.again()
	d.await("m", numbers{"int": 1, "made": 0})
	d.ctl("plugins", "remove", "m")
	d.stop()
	if left, _ := filepath.Glob(d.stateFolder("*")); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestAStateOutlivesThePluginsAbsence(t *testing.T) {
	d := newRig(t, oneMemory).start()
	d.teach("m", everyType)
	d.stop()
	link, away := filepath.Join(d.Folder, "probes.lv2"), d.path("away")
	testrig.Must(t, os.Rename(link, away))
	d = d.start()
	d.AwaitPlugin(t, "m", control.PluginMissing, 0)
	testrig.Must(t, os.Rename(away, link))
	d.ctl("reload")
	d.await("m", everyType)
}

func TestRenderAndCheckUseTheStateAndWriteNothing(t *testing.T) {
	r := newRig(t, oneMemory)
	d := r.start()
	d.teach("m", everyType)
	d.stop()
	temporary := t.TempDir()
	r.Env = append(r.Env, "TMPDIR="+temporary)
	before := files(t, r.folder)
	r.expectRendered(82)
	if result := r.Run(t, "check", r.session()); result.Code != 0 {
		t.Errorf("check gives %+v", result)
	}
	if left := r.render(nil, "--no-state").Channels[0]; left[0]*128 != 3 {
		t.Errorf("with no state the sum is %v", left[0]*128)
	}
	d = r.start("--no-state")
	d.await("m", numbers{"int": 1})
	d.teach("m", numbers{"made": 5})
	d.ctl("plugins", "restart", "m")
	d.expect("m", numbers{"made": 5})
	d.stop()
	if after, left := files(t, r.folder), files(t, temporary); !maps.Equal(before, after) || len(left) > 1 {
		t.Errorf("the folder was %q and is %q, and %q is left", before, after, left)
	}
}

func TestMadeFilesDoNotPileUp(t *testing.T) {
	d := newRig(t, withClock(oneMemory)).start()
	for made := range 3 {
		d.teach("m", numbers{"made": float32(made + 1)})
		d.awaitRounds(0)
	}
	d.stop()
	if made, _ := filepath.Glob(d.stateFolder("m") + "/files-*"); len(made) > 2 {
		t.Errorf("the made files are in %q", made)
	}
	d.expectRendered(6)
}
