package lv2

import (
	"fmt"
	"net/http"
	"slices"
	"syscall"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
	"dssihost/osc"
)

const scenes = `
tracks: [{midi: {channel: 1}, plugins: [@memory]}]
scenes:
  - {name: warm, plugins: {memory: {program: Warm, controls: {gain: 1}}}}
  - {name: quiet, fade: 0.01, plugins: {memory: {controls: {gain: 0.25}}}}
  - {name: off, plugins: {memory: {bypass: true}}}
scene_select: {channel: 16}`

func TestScenesSetPresetsAndControls(t *testing.T) {
	t.Parallel()
	levels := []float32{32. / 128, 8. / 128, 0}
	r := newRig(t)
	left := r.render(scenes, period, testrig.Script{Frames: 9000, MIDI: []testrig.Message{at(0, 0xcf, 0), at(3000, 0xcf, 1), at(6000, 0xcf, 2)}}).Channels[0]
	l := r.onJACK(scenes, period)
	for scene, level := range levels {
		expectSteady(t, left[scene*3000+2*settled:scene*3000+2500], level)
		l.send(at(0, 0xcf, byte(scene)))
		l.awaitLevel(level)
	}
	l.expectNoFault()
}

func TestAProgramChangeSelectsAPreset(t *testing.T) {
	t.Parallel()
	const session, cold = `tracks: [{plugins: [@memory]}]`, 2 * 70. / 128
	r := newRig(t)
	l := r.onJACK(session, period)
	programs := l.Plugin(t, "memory").Programs
	change := at(1000, 0xc0, byte(programs[slices.IndexFunc(programs, func(p control.Program) bool { return p.Name == "Cold" })].Number))
	l.send(change)
	l.awaitLevel(cold)
	l.await("memory", readings{"gain": 2})
	testrig.Eventually(t, "the status names it", func() bool {
		program := l.Plugin(t, "memory").Program
		return program != nil && program.Name == "Cold"
	})

	left := r.render(session, period, testrig.Script{Frames: 4000, MIDI: []testrig.Message{change}}).Channels[0]
	expectSteady(t, left[:3*period], 3./128)
	expectSteady(t, left[3000:], cold)
}

func TestACapturedSceneComesBack(t *testing.T) {
	t.Parallel()
	l := newRig(t).onJACK(`{tracks: [{plugins: [@controls, @clock]}], scenes: [{name: other, plugins: {controls: {controls: {level: 0.5, cv_in: 0.25}}}}]}`, period)
	l.Set(t, "controls/level", 0.25)
	l.Do(t, http.MethodPut, "scenes/mine", "")
	l.Do(t, http.MethodPost, "scene", `{"scene": "other"}`)
	l.osc.Send(t, "/transport/tempo", 77)
	l.awaitLevel(0.75)
	l.await("clock", readings{"tempo_seen": 77})
	l.Do(t, http.MethodPost, "scene", `{"scene": "mine"}`)
	l.awaitLevel(0.375)
	l.await("clock", readings{"tempo_seen": 77})
	l.await("controls", readings{"fired": 0, "enabled_seen": 1})
}

func TestLearningAKnob(t *testing.T) {
	t.Parallel()
	l := newRig(t).onJACK(`tracks: [{plugins: [{plugin: @controls, controls: {cv_in: 0}}]}]`, period)
	l.Do(t, http.MethodPut, "learn", `{"target": "controls/level"}`)
	l.send(at(0, 0xb0, 70, 1), at(300, 0xb0, 70, 2))
	testrig.Eventually(t, "it is learned", func() bool { return len(l.Status(t).Mappings) == 1 })
	for value, level := range map[byte]float32{0: -1, 127: 1} {
		l.send(at(0, 0xb0, 70, value))
		l.awaitLevel(level)
		l.await("controls", readings{"level": level})
	}
}

func TestIsolationChangesNoSample(t *testing.T) {
	t.Parallel()
	play := func(t *testing.T, isolate bool) testrig.Audio {
		l := newRig(t, "mda.lv2").onJACK(fmt.Sprintf(`tracks:
  - {pan: -1, plugins: [{plugin: @transpose, isolate: %[1]v}, {id: piano, plugin: %[2]sEPiano, program: Bright, isolate: %[1]v}]}
  - {pan: 1, input: [1], plugins: [{plugin: @delay_fixed, isolate: %[1]v}, {plugin: @memory, configure: {Count: 9}, isolate: %[1]v}]}`, isolate, mda), period)
		if status := l.Status(t); (l.Plugin(t, "piano").PID != status.Engine.PID) != isolate {
			t.Errorf("with isolate: %v the plugins are %+v", isolate, status.Plugins)
		}
		l.jack.Run(t, "jack_freewheel", "y") // no deadline, which a busy machine could miss
		defer l.jack.Run(t, "jack_freewheel", "n")
		return l.play(testrig.Script{Frames: oddFrames, Audio: [][]float32{testrig.Ramp(oddFrames)}, MIDI: phrase(60)})
	}
	var together, apart testrig.Audio
	if t.Run("together", func(t *testing.T) { together = play(t, false) }) && t.Run("apart", func(t *testing.T) { apart = play(t, true) }) {
		sameSound(t, audio(apart.Channels[0]), audio(together.Channels[0]), 0)
		sameSound(t, audio(apart.Channels[1]), audio(together.Channels[1]), 0)
	}
}

func TestAnIsolatedPluginHasItsWorkerPositionAndLog(t *testing.T) {
	t.Parallel()
	l := newRig(t).onJACK(`tracks: [{plugins: [{plugin: @worker, isolate: true}, {plugin: @chatty, isolate: true}, {plugin: @clock, isolate: true}]}]`, 2048)
	l.send(at(0, 0x90, 60, 64))
	l.osc.Send(t, "/transport/tempo", 77)
	l.await("worker", readings{"answers": 1})
	l.await("chatty", readings{"mapped": 1})
	l.await("clock", readings{"bpm": 77, "tempo_seen": 77})
	l.expectNoFault()
	l.Stop(t, syscall.SIGTERM)
	testrig.MustSay(t, l.Stderr.String(), chatter...)
}

func TestAPluginThatCrashesIsBlamedAndComesBack(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		fault   byte
		isolate bool
	}{"in run": {1, false}, "in its worker": {2, false}, "isolated": {2, true}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			session := fmt.Sprintf(`tracks: [{plugins: [{plugin: @crash, isolate: %v}]}, {plugins: [@controls]}]`, c.isolate)
			l := newRig(t).startOn(testrig.JACKOptions{Period: 1024}, session) // a synchronous server stalls when a client dies
			l.Set(t, "crash/level", 0.5)
			l.awaitLevel(0.625)
			l.osc.Send(t, "/dssi/crash/midi", osc.MIDI{0, 0xb0, 20, c.fault})
			l.AwaitPlugin(t, "crash", control.PluginRunning, 1)
			l.AwaitPlugin(t, "controls", control.PluginRunning, 0)
			l.awaitLevel(0.625)
			if restarts := l.Status(t).Engine.Restarts; (restarts == 0) != c.isolate {
				t.Errorf("the engine has restarted %d times", restarts)
			}
		})
	}
}

func TestAReloadTouchesOnlyWhatDiffers(t *testing.T) {
	t.Parallel()
	const session = `tracks: [{pan: -1, plugins: [%s]}, {pan: 1, plugins: [@worker]}]`
	l := newRig(t, "mda.lv2").onJACK(fmt.Sprintf(session, "@memory"), period)
	l.osc.Note(t, "worker", 1, 32)
	l.await("worker", readings{"answers": 1})
	l.awaitFrames(settled)
	l.probe.Begin(t, testrig.Script{})
	for _, step := range []struct {
		plugins string
		want    readings
	}{
		{"{plugin: @memory, controls: {gain: 0.25}}", readings{"gain": 0.25, "int": 1}},
		{"{plugin: @memory, program: Warm}", readings{"gain": 0.5, "int": 10}},
		{"{plugin: @memory, program: Warm, configure: {Count: 4}}, " + mda + "EPiano, @blocks_fixed", readings{"int": 4, "float": 20}},
		{"{plugin: @memory, program: Warm, configure: {Count: 6}}", readings{"int": 6, "float": 20}},
		{"{plugin: @memory, program: Warm}", readings{"int": 10, "float": 20}},
	} {
		l.reload(fmt.Sprintf(session, step.plugins))
		l.await("memory", step.want)
	}
	expectSteady(t, l.probe.Stop(t).Audio[1], 0.25)
	l.awaitLevel(0.5 * 32 / 128)
	l.expectNoFault()
}

func TestAPanicResetsPluginsByTheRules(t *testing.T) {
	t.Parallel()
	l := newRig(t).onJACK(`tracks: [{plugins: [@memory, @delay_fixed]}, {mute: true, plugins: [@notes, @worker, @clock]}]`, 100)
	l.send(at(0, 0x90, 60, 100), at(0, 0xb0, 20, 30))
	l.await("notes", readings{"held": 1})
	l.Do(t, http.MethodPost, "panic", "")
	l.await("notes", readings{"held": 0})
	l.await("clock", readings{"positions": 2}) // activate may have made it forget
	l.awaitLevel(0.25)
	l.expectNoFault()
}
