package host

// One slow plugin holds up no other, and nothing that waits for it is lost.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/test/fakeengine"
	"dssihost/session"
)

const twoSynths = `
tracks:
  - {name: left, midi: {channel: 1}, plugins: [{id: a, plugin: synth}]}
  - {name: right, midi: {channel: 2}, plugins: [{id: b, plugin: organ}]}
scene_select: {channel: 16}
scenes:
  - {name: verse, tracks: {left: {gain: -3}}, plugins: {a: {program: Piano, controls: {Level: 1}}}}
  - {name: chorus, tracks: {left: {gain: -6}}, plugins: {a: {program: Organ, controls: {Level: 2}}}}
`

func (s show) add(track, ref string) func() error {
	return func() error {
		_, err := s.AddPlugin(track, session.NewPlugin(ref), -1)
		return err
	}
}

func (s show) restartA() error { return s.Restart("a") }

func TestASlowScanHoldsUpNothing(t *testing.T) {
	withShow(t, twoSynths, func(s show) {
		s.SetDelay("organ", fakeengine.Scan, slow)
		s.quickly("restarting another plugin", s.restartA)
		finish := s.begin(s.Reload)
		s.quickly("a value", func() error { return s.Set(0, "a/Level", 7) })
		s.quickly("adding another plugin", s.add("left", "effect"))
		finish()
		s.pass(quick)
		s.checkPlaysItsState()
		if status := s.Status(); status.Engine.Restarts != 0 || len(status.Plugins) != 3 || s.heard(0).Controls[fakeengine.Level] != 7 {
			t.Errorf("the reload has lost something: %+v", status)
		}
	})
}

func TestASlowLoadHoldsUpNoOtherEdit(t *testing.T) {
	withShow(t, twoSynths, func(s show) {
		s.SetDelay("effect", fakeengine.Load, slow)
		finish := s.begin(s.add("right", "effect"))
		s.quickly("restarting another plugin", s.restartA)
		s.quickly("capturing a scene", func() error { return s.CaptureScene("solo") })
		s.heard(0)
		s.heard(1)
		if waiting := s.Playing().Slots[2]; waiting.Knobs[plan.Absent] != 1 {
			t.Errorf("the effect cuts its track off while it loads: %+v", waiting)
		}
		finish()
		s.heard(2)
		s.pass(quick)
		s.checkPlaysItsState()
	})
}

func TestAPluginPlaysOnUntilItsSlowSuccessorHasLoaded(t *testing.T) {
	withShow(t, twoSynths, func(s show) {
		s.SetDelay("sampler", fakeengine.Load, slow)
		s.write(strings.Replace(twoSynths, "plugin: organ", "plugin: sampler", 1))
		finish, finishAgain := s.begin(s.Reload), s.begin(s.Reload)
		if label := s.heard(1).Label; label != "organ" {
			t.Errorf("%s plays", label)
		}
		finish()
		finishAgain()
		if label := s.heard(1).Label; label != "sampler" {
			t.Errorf("%s plays", label)
		}
	})
}

func TestASlowPluginHoldsUpNoOtherAfterACrash(t *testing.T) {
	withShow(t, twoSynths, func(s show) {
		s.SetDelay("synth", fakeengine.Load, slow)
		s.Kill(s.Playing().PID)
		s.pass(quick)
		s.heard(1)
	})
}

func TestSoundIsBackSoonAfterAPanic(t *testing.T) {
	const text = `tracks: [{name: t, plugins: [{id: a, plugin: synth}, {id: b, plugin: group}, {id: c, plugin: group}, {id: d, plugin: effect}]}]`
	configure := func(s show, id string) func() error {
		return func() error {
			answer, err := s.Configure(0, id, "load", "big")
			<-answer
			return err
		}
	}
	for name, c := range map[string]struct {
		command func(s show) func() error
		resets  [4]int // once all has come to rest
	}{
		"another loads":          {func(s show) func() error { return s.add("t", "organ") }, [...]int{1, 1, 1, 1}},
		"one of a group is busy": {func(s show) func() error { return configure(s, "b") }, [...]int{1, 0, 0, 1}},
		"an effect is busy":      {func(s show) func() error { return configure(s, "d") }, [...]int{1, 1, 1, 1}},
	} {
		t.Run(name, func(t *testing.T) {
			withShow(t, text, func(s show) {
				s.SetDelay("organ", fakeengine.Load, slow)
				s.SetDelay("group", fakeengine.Configure, slow)
				s.SetDelay("effect", fakeengine.Configure, slow)
				finish := s.begin(c.command(s))
				s.Panic()
				s.pass(quick)
				for place := range c.resets {
					s.heard(place)
				}
				finish()
				s.pass(quick)
				for place, want := range c.resets {
					if got := s.heard(place).Resets; got != want {
						s.t.Errorf("plugin %d was reset %d times, want %d", place, got, want)
					}
				}
			})
		})
	}
}

func TestAPanicReloadsAnEffectWithNoResetUnlessThatWouldBeSlow(t *testing.T) {
	for name, slowCommand := range map[string]func(s show) func() error{
		"nothing is slow":      nil,
		"another of it loads":  func(s show) func() error { return s.add("t", "echo") },
		"it is being replaced": func(s show) func() error { return s.restartA },
	} {
		withShow(t, `tracks: [{name: t, plugins: [synth, {id: a, plugin: echo}]}]`, func(s show) {
			if slowCommand != nil {
				s.SetDelay("echo", fakeengine.Load, slow)
				defer s.begin(slowCommand(s))()
			}
			s.Panic()
			s.pass(quick)
			if isNew := s.heard(1).Resets == 0; isNew != (slowCommand == nil) {
				t.Errorf("%s: a new instance plays: %v", name, isNew)
			}
		})
	}
}

func TestNaNIsClearedWhileAnotherPluginLoads(t *testing.T) {
	withShow(t, twoSynths, func(s show) {
		s.SetDelay("effect", fakeengine.Load, slow)
		defer s.begin(s.add("right", "effect"))()
		s.PutOutNaN(0)
		s.pass(quick)
		if resets := s.heard(0).Resets; resets != 1 {
			t.Errorf("it was reset %d times", resets)
		}
	})
}

func TestASceneChosenDuringASlowReloadHasItsNewValues(t *testing.T) {
	for name, choose := range map[string]func(s show){
		"by name": func(s show) { s.must(s.SelectScene("chorus")) },
		"by MIDI": func(s show) { s.MIDI(0xcf, 1) },
	} {
		for _, current := range []string{"verse", "chorus"} {
			t.Run(name+" from "+current, func(t *testing.T) {
				withShow(t, twoSynths, func(s show) {
					s.must(s.SelectScene(current))
					s.SetDelay("sampler", fakeengine.Load, slow)
					s.write(strings.NewReplacer("plugin: organ", "plugin: sampler", "gain: -6", "gain: -9", "Organ", "Strings", "Level: 2", "Level: 3").Replace(twoSynths))
					finish := s.begin(s.Reload)
					check := func() {
						s.pass(quick)
						if a, gain := s.heard(0), s.Playing().Tracks[0][plan.Gain]; gain != -9 || a.Program.Number != 2 || a.Controls[fakeengine.Level] != 3 {
							s.t.Errorf("%+v plays at %v dB", a, gain)
						}
					}
					choose(s)
					check()
					finish()
					check()
					s.checkPlaysItsState()
				})
			})
		}
	}
}

func TestSceneChangesWithNoDriverAreBoundedAndTheLastWins(t *testing.T) {
	withShow(t, twoSynths, func(s show) {
		s.SetDriver(false)
		s.pass(quick)
		for range 2500 {
			s.must(s.SelectScene("next"))
		}
		s.must(s.SelectProgram(0, "a", session.Program{Number: 2}))
		if waiting := s.longestQueue(); waiting > 2 {
			t.Errorf("%d commands wait", waiting)
		}
		s.SetDriver(true)
		s.pass(slow)
		if a := s.heard(0); a.Program.Number != 2 || a.Controls[fakeengine.Level] != 2 {
			t.Errorf("%+v plays", a)
		}
		s.checkPlaysItsState()
	})
}

func (s show) longestQueue() (longest int) {
	defer s.lock.Hold()()
	for _, slot := range s.slots.All() {
		longest = max(longest, slot.Waiting())
	}
	return longest
}

func TestEveryValueOfAConfigureKeyArrivesOnceAndInOrder(t *testing.T) {
	for name, before := range map[string]func(s show){
		"while it plays":  func(show) {},
		"before it loads": func(s show) { s.Kill(s.Playing().PID); s.pass(quick / 20) },
	} {
		t.Run(name, func(t *testing.T) {
			withShow(t, twoSynths, func(s show) {
				before(s)
				var want []session.Setting
				var answers []<-chan control.Configured
				for value := range 50 {
					answer, err := s.Configure(0, "a", "step", strconv.Itoa(value))
					s.must(err)
					want, answers = append(want, session.Setting{Key: "step", Value: strconv.Itoa(value)}), append(answers, answer)
				}
				for _, answer := range answers {
					s.must((<-answer).Err)
				}
				if got := s.heard(0).Configured; !slices.Equal(got, want) {
					s.t.Errorf("it got %v", got)
				}
			})
		})
	}
}

func TestNotesEndWhenTheirNoteOffsDoNotFitInTheQueue(t *testing.T) {
	withShow(t, twoSynths, func(s show) {
		s.SetDelay("synth", fakeengine.Configure, slow)
		_, err := s.Configure(0, "a", "load", "big")
		s.must(err)
		for s.Status().DroppedEvents == 0 {
			for range 1000 {
				s.must(s.SendMIDI("a", []byte{0x90, 60, 100}))
			}
		}
		s.must(s.SendMIDI("a", []byte{0x80, 60, 0}))
		s.pass(slow + quick)
		if notes := s.heard(0).Notes; len(notes) > 0 {
			t.Errorf("%d notes hang", len(notes))
		}
	})
}

func TestNotesEndWhenTheirPluginMovesToAnotherTrack(t *testing.T) {
	for _, during := range []bool{false, true} {
		t.Run(fmt.Sprint("played during the move: ", during), func(t *testing.T) {
			withShow(t, twoSynths, func(s show) {
				moved := make(chan error)
				s.MIDI(0x90, 60, 100)
				go func() { moved <- s.MovePlugin("a", "right", 0) }()
				for during && s.Playing().Slots[0].Track == 0 {
					s.MIDI(0x90, 62, 100)
					s.pass(quick / 1000)
				}
				s.must(<-moved)
				s.MIDI(0x80, 60, 0)
				if notes := s.heard(0).Notes; len(notes) > 0 {
					s.t.Errorf("notes %v hang", notes)
				}
			})
		})
	}
}

func TestAProgramOfAnEditWinsOverANameThatStillWaits(t *testing.T) {
	withShow(t, twoSynths, func(s show) {
		s.SetDelay("synth", fakeengine.Load, slow)
		finish := s.begin(s.restartA)
		s.must(s.SelectProgram(0, "a", session.Program{Name: "Organ"}))
		s.write(strings.Replace(twoSynths, "plugin: synth", "plugin: synth, program: 0", 1))
		s.must(s.Reload())
		finish()
		s.pass(quick)
		s.checkPlaysItsState()
	})
}
