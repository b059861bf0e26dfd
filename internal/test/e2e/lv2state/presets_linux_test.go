package lv2state

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

// The memory probe's presets are programs 0 and 1.
var cold, warm = numbers{"gain": 2, "int": 30, "sample": 40}, numbers{"gain": 0.5, "int": 10, "float": 20}

func (d daemon) expectProgram(id, name string) {
	d.t.Helper()
	if program := d.Plugin(d.t, id).Program; program == nil || program.Name != name {
		d.t.Errorf("the program is %v, want %s", program, name)
	}
}

func TestPresetsArePrograms(t *testing.T) {
	t.Parallel()
	const scenes = "\nscenes: [{name: first, plugins: {m: {program: Cold}}}, {name: second, plugins: {m: {program: Warm}}}]"
	for name, choose := range map[string]func(d daemon, number int){
		"ctl":     func(d daemon, number int) { d.ctl("preset", "m", []string{"cold", "Warm"}[number]) },
		"MIDI":    func(d daemon, number int) { d.midi("", 0xc0, number) },
		"a scene": func(d daemon, number int) { d.ctl("scene", []string{"first", "second"}[number]) },
	} {
		for _, isolate := range []string{"isolate: false", "isolate: true"} {
			t.Run(name+", "+isolate, func(t *testing.T) {
				d := newRig(t, memoryWith(isolate)+scenes).start()
				choose(d, 0)
				d.await("m", cold)
				choose(d, 1)
				d.await("m", warm)
				d.teach("m", numbers{"int": 11})
				d.expectWell()
				d = d.again()
				d.await("m", numbers{"gain": 0.5, "int": 11, "float": 20, "sample": 40})
				d.expectProgram("m", "Warm")
				d.expectRendered((11 + 20 + 40) * 0.5)
			})
		}
	}
}

func TestValuesThatTheUserSetComeAfterAPreset(t *testing.T) {
	r := newRig(t, memoryWith("program: Warm, configure: {int: 5, sample: mine.txt}, controls: {gain: 1.5}"))
	r.write("mine.txt", "17")
	d := r.start()
	d.await("m", numbers{"gain": 1.5, "int": 5, "float": 20, "sample": 17})
	d.ctl("preset", "m", "Cold")
	d.Set(t, "m/gain", 0.25)
	d.teach("m", numbers{"long": 1}) // it waits behind the preset
	want := numbers{"gain": 0.25, "int": 5, "sample": 17}
	d.await("m", want)
	d = d.again()
	d.await("m", want)
	d.expectWell()
	d.expectRendered((5+1+20+17)*2, testrig.At(1000, 0xc0, 1), testrig.At(2000, 0xc0, 0))
}

func TestARenderChangesPresetsWithinTheBlock(t *testing.T) {
	left := newRig(t, oneMemory).render([]testrig.Message{testrig.At(6400, 0xc0, 0)}).Channels[0]
	if before, after := left[6399]*128, left[6400]*128; before != 3 || after != (30+40)*2 {
		t.Errorf("the sum goes from %v to %v", before, after)
	}
}

func TestASavedPresetIsAProgramEverywhere(t *testing.T) {
	r := newRig(t, memoryWith("program: Warm, configure: {sample: mine.txt}"))
	// The session is in the home, whose .lv2 is a link.
	r.folder = r.Home
	testrig.Must(t, os.Symlink(t.TempDir(), r.path(".lv2")))
	r.edit(memoryWith("program: Warm, configure: {sample: mine.txt}"))
	r.write("mine.txt", "17")
	d := r.start()
	d.teach("m", everyType)
	d.Set(t, "m/gain", 0.25)
	d.ctl("preset", "m", "--save", "A first")
	d.expectProgram("m", "Warm")
	d.ctl("preset", "m", "Cold")
	d.await("m", numbers{"gain": 2, "int": 30})
	d.ctl("preset", "m", "A first")
	d.await("m", everyType)
	d.await("m", numbers{"gain": 0.25})
	r.beside(memoryWith("program: A first")).expectRendered(97 * 0.25)

	d.teach("m", numbers{"made": 30})
	d.ctl("preset", "m", "--save", "A first")
	d.refuses("choose another name", "preset", "m", "--save", "warm")
	d.expectWell()
	d.stop()
	testrig.Must(t, os.RemoveAll(r.stateFolder("m")))
	r.beside(memoryWith("program: A first")).expectRendered(100 * 0.25)
	bundles, _ := filepath.Glob(r.path(".lv2/*"))
	if len(bundles) != 1 {
		t.Fatalf("the presets are %q", bundles)
	}
	r.beside(memoryWith("state: ~/.lv2/" + filepath.Base(bundles[0]))).expectRendered(100 * 0.25)
}

func TestPresetsKeepTheirSoundsWhenTheirNumbersShift(t *testing.T) {
	t.Parallel()
	for _, isolate := range []string{"isolate: false", "isolate: true"} {
		t.Run(isolate, func(t *testing.T) {
			d := newRig(t, memoryWith(isolate)).start()
			var first string
			for number, name := range []string{"A", "B", "C"} {
				d.teach("m", numbers{"int": float32(50 + number)})
				d.ctl("preset", "m", "--save", name)
				if bundles, _ := filepath.Glob(d.Home + "/.lv2/*"); first == "" {
					first = bundles[0]
				}
			}
			d.teach("m", numbers{"int": 50})
			d.ctl("preset", "m", "--save", "A") // saving it again shifts none
			session := memoryWith(isolate+", program: 3") + "\nscenes: [{name: last, plugins: {m: {program: C}}}]"
			d.reload(session)
			d.await("m", numbers{"int": 51})
			testrig.Must(t, os.RemoveAll(first)) // C now has B's number
			d.ctl("reload")
			d.expect("m", numbers{"int": 51})
			d.expectProgram("m", "B")
			d.ctl("scene", "last")
			d.await("m", numbers{"int": 52})
		})
	}
}

func TestAPresetThatHasGoneLeavesItsSound(t *testing.T) {
	d := newRig(t, oneMemory).start()
	d.teach("m", numbers{"int": 50})
	d.ctl("preset", "m", "--save", "Mine")
	d.ctl("preset", "m", "Mine")
	d.stop()
	testrig.Must(t, os.RemoveAll(d.Home+"/.lv2"))
	d = d.start()
	d.awaitProblem("Mine")
	d.await("m", numbers{"int": 50})
	d.ctl("preset", "m", "Warm")
	d.await("m", warm)
	d.awaitNoProblem()
}

func TestASlowRestoreInterruptsNoOtherTrack(t *testing.T) {
	t.Parallel()
	for probe, meanwhile := range map[string]float32{"slow": 0, "slow_safe": 0.25} {
		t.Run(probe, func(t *testing.T) {
			r := newRig(t, `tracks: [{pan: -1, plugins: [{id: s, plugin: @`+probe+`}]}, {pan: 1, plugins: [{id: m, plugin: @memory}]}]`)
			fuse, jack := testrig.NewFuse(t), testrig.StartJACK(t, testrig.JACKOptions{Sync: true})
			r.Env = slices.Concat(r.Env, fuse.Env(), jack.Env)
			d, ear := r.start("--driver", "jack"), jack.StartProbe(t, 2)
			ear.Attach(t, d.Status(t).Name)
			d.expect("s", numbers{"level": 0.25})
			usual := ear.Play(t, testrig.Script{Frames: 256}).Audio

			ear.Begin(t, testrig.Script{})
			letGo := fuse.Hold(t)
			d.ctl("preset", "s", "Loud")
			fuse.AwaitBurnt(t)
			d.teach("m", numbers{"int": 1, "bool": 0})
			d.ctl("preset", "m", "--save", "Meanwhile")
			until := d.Status(t).Engine.Cycles + rate/256 // past the watchdog's patience with a run
			testrig.Eventually(t, "a second has been played", func() bool { return d.Status(t).Engine.Cycles > until })
			held := ear.Stop(t).Audio
			ear.Begin(t, testrig.Script{})
			letGo()
			d.expect("s", numbers{"level": 0.5})
			other := append(held[1], ear.Stop(t).Audio[1]...)

			if low, high := slices.Min(other), slices.Max(other); low != usual[1][0] || high != low || low == 0 {
				t.Errorf("the other track goes from %v to %v, and was %v", low, high, usual[1][0])
			}
			if got := held[0][len(held[0])-1] / usual[0][0] * 0.25; got != meanwhile {
				t.Errorf("its own level was %v meanwhile, want %v", got, meanwhile)
			}
			d.AwaitPlugin(t, "s", control.PluginRunning, 0)
			d.expectWell()
		})
	}
}
