package host

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/test/fakeengine"
	"dssihost/session"
)

var seeds = flag.Uint64("seeds", 150, "how many random evenings TestAnyEveningEndsInStep plays")

// evening does random things to a show.
type evening struct {
	show
	*rand.Rand
	commands sync.WaitGroup // those that take a while, which overlap
}

func pick[T any](e *evening, choices ...T) T { return choices[e.IntN(len(choices))] }

func (e *evening) label() string {
	return pick(e, "synth", "organ", "group", "sampler", "effect", "echo")
}
func (e *evening) id() string    { return pick(e, "a", "b", "c", "d", "e") }
func (e *evening) track() string { return pick(e, "left", "right", "extra") }
func (e *evening) scene() string { return pick(e, "verse", "chorus", "solo") }

func (e *evening) file() string {
	return fmt.Sprintf(`
tracks:
  - {name: left, gain: %d, midi: {channel: 1}, plugins: [{id: a, plugin: %s, program: %d, controls: {%s: %d}}, {id: c, plugin: effect}]}
  - {name: right, midi: {channel: 2}, plugins: [{id: b, plugin: %s, isolate: %v, configure: {%s: v%d}}]}
mappings: [{cc: 1, to: a/Level}, {cc: 2, to: a/Tone}, {cc: 3, to: left/gain}, {cc: 4, to: c/mix}]
scene_select: {channel: 16}
scenes:
  - {name: verse, tracks: {left: {gain: %d}}, plugins: {a: {program: %s, controls: {Level: %d}}}}
  - {name: chorus, tracks: {right: {mute: %v}}, plugins: {b: {program: %d, controls: {Tone: %d}}, c: {bypass: true}}}
`, -e.IntN(3), pick(e, "synth", "synth", "group"), e.IntN(3), pick(e, "Tone", "Level"), e.IntN(3), pick(e, "organ", "organ", "group", "sampler"),
		e.IntN(4) == 0, pick(e, "x", "x", "y"), e.IntN(3), -e.IntN(3), pick(e, "Piano", "Organ"), e.IntN(3), e.IntN(2) == 0, e.IntN(3), e.IntN(3))
}

// do takes a refusal, since commands name things at random, but no other error.
func (e *evening) do(err error) {
	if err != nil && !errors.Is(err, control.ErrNotFound) && !errors.Is(err, control.ErrInvalid) && !errors.Is(err, control.ErrConflict) {
		e.t.Errorf("a command failed: %v", err)
	}
}

func (e *evening) play() {
	id, track, number := e.id(), e.track(), e.IntN(3)
	pick(e,
		func() { e.do(e.Set(0, id+pick(e, "/Tone", "/Level"), float64(e.IntN(100)))) },
		func() { e.do(e.Set(0, pick(e, track+"/gain", track+"/mute", id+"/bypass"), float64(number))) },
		func() { e.do(e.SelectProgram(0, id, session.Program{Number: number})) },
		func() { e.do(e.SelectProgram(0, id, session.Program{Name: fakeengine.Programs[number].Name})) },
		func() { e.do(e.SelectScene(pick(e, e.scene(), "next"))) },
		func() { e.do(e.SendMIDI(id, []byte{0x90, 60, 100})) },
		func() {
			_, err := e.Configure(0, id, pick(e, "x", "y", "GLOBAL:z"), strconv.Itoa(e.IntN(100)))
			e.do(err)
		},
		func() { e.MIDI(0xb0, byte(1+e.IntN(4)), byte(e.IntN(128))) },
		func() { e.MIDI(pick[byte](e, 0xc0, 0xc1, 0xcf, 0xcf), byte(number)) },
	)()
}

func (e *evening) edit() {
	id, track, scene, isolate := e.id(), e.track(), e.scene(), e.IntN(2) == 0
	added := session.NewPlugin(e.label())
	added.ID = id
	if e.IntN(4) == 0 {
		e.write(e.file())
	}
	command := pick(e,
		func() error { _, err := e.AddPlugin(track, added, -1); return err },
		func() error { return e.RemovePlugin(id) },
		func() error { return e.MovePlugin(id, track, 0) },
		func() error { return e.Isolate(id, isolate) },
		func() error { return e.Restart(id) },
		func() error { return e.AddTrack(session.NewTrack(track), 0) },
		func() error { return e.RemoveTrack("extra") },
		func() error { return e.CaptureScene(scene) },
		func() error { return e.RemoveScene(scene) },
		e.Reload, e.Reload,
	)
	e.commands.Go(func() { e.do(command()) })
}

func (e *evening) mishap() {
	pick(e,
		func() { e.Crash(e.IntN(4)) },
		func() { e.PutOutNaN(e.IntN(4)) },
		e.Panic,
		func() {
			if running := e.Running(); len(running) > 0 {
				e.Kill(pick(e, running...))
			}
		},
		func() { e.SetDriver(e.IntN(3) > 0) },
		func() {
			e.SetDelay(e.label(), pick(e, fakeengine.Scan, fakeengine.Load, fakeengine.Configure), pick(e, 0, quick/4, time.Second))
		},
	)()
}

// After any order of edits, scenes, crashes and slow loads, what plays is the
// state. All along the status is true, and queues stay short.
func TestAnyEveningEndsInStep(t *testing.T) {
	for seed := range *seeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			e := &evening{Rand: rand.New(rand.NewPCG(seed, 1))}
			withShow(t, e.file(), func(s show) {
				e.show = s
				for range 4 {
					e.playSong()
				}
			})
		})
	}
}

func (e *evening) playSong() {
	const steps = 25
	for range steps {
		pick(e, e.play, e.play, e.play, e.edit, e.mishap)()
		e.pass(pick(e, 0, 0, time.Millisecond/2, 3*time.Millisecond, 20*time.Millisecond, quick))
		e.checkPIDs()
		if waiting := e.longestQueue(); waiting > 2*steps {
			e.t.Errorf("%d commands wait for one plugin", waiting)
		}
	}
	e.SetDriver(true)
	e.commands.Wait()
	e.pass(quick) // the report of the last mishap may still be on its way
	atRest := func() bool {
		e.lock.Lock()
		idle := e.slots.Idle()
		e.lock.Unlock()
		return idle && e.longestQueue() == 0 && !slices.ContainsFunc(e.Status().Plugins, func(p control.Plugin) bool {
			return p.State == control.PluginLoading || p.State == control.PluginMuted
		})
	}
	for began := time.Now(); !atRest(); e.pass(quick) {
		if time.Since(began) > time.Minute {
			e.t.Fatalf("it never comes to rest: %+v", e.Status())
		}
	}
	e.pass(time.Second)
	e.checkPlaysItsState()
}
