package host

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"dssihost/internal/test/fakeengine"
	"dssihost/session"
)

// snapshotTime is how much of a plugin's own state a crash may cost.
const snapshotTime = 2*time.Second + 20*time.Millisecond

func (s show) expectState(place int, want string) {
	s.t.Helper()
	if state := s.heard(place).State; state != want {
		s.t.Errorf("plugin %d has the state %q, want %q", place, state, want)
	}
}

func (s show) crash() {
	s.Kill(s.Playing().PID)
	s.pass(time.Second)
}

func (s show) choose(preset string) { s.must(s.SelectProgram(0, "a", session.Program{Name: preset})) }

func TestACrashCostsEachPluginTwoSecondsOfState(t *testing.T) {
	for count := 1; count <= 5; count++ {
		withShow(t, "tracks: ["+strings.Repeat("{plugins: [sampler]},", count)+"]", func(s show) {
			for round := range 3 {
				s.pass(snapshotTime)
				for place := range count {
					s.SetOwnState(place, fmt.Sprint(round, place))
				}
				s.pass(snapshotTime)
				s.crash()
				for place := range count {
					s.expectState(place, fmt.Sprint(round, place))
				}
			}
		})
	}
}

func TestARestartCostsNoStateEvenDuringASnapshot(t *testing.T) {
	for delay := 1990 * time.Millisecond; delay < 2010*time.Millisecond; delay += time.Millisecond / 2 {
		withShow(t, `tracks: [{plugins: [{id: a, plugin: sampler}]}]`, func(s show) {
			s.pass(delay)
			s.SetOwnState(0, "latest")
			s.must(s.Restart("a"))
			s.expectState(0, "latest")
		})
	}
}

const keys = `tracks: [{plugins: [{id: a, plugin: keys, program: Organ}]}, {plugins: [{id: b, plugin: synth}]}]`

func TestASnapshotComesAfterItsPresetOnly(t *testing.T) {
	withShow(t, keys, func(s show) {
		s.expectState(0, "Organ")
		s.SetOwnState(0, "changed")
		s.choose("Piano") // it has only controls
		s.pass(snapshotTime)
		s.crash()
		s.expectState(0, "changed")

		s.choose("Strings")
		s.crash()
		s.expectState(0, "Strings")
	})
}

func TestAPresetThatTheSessionDropsTakesItsStateAlong(t *testing.T) {
	withShow(t, keys, func(s show) {
		s.write(strings.Replace(keys, ", program: Organ", "", 1))
		s.must(s.Reload())
		s.expectState(0, "")
	})
}

func TestASlowPresetHoldsUpOnlyItsPluginAndTheLastOneWins(t *testing.T) {
	withShow(t, keys, func(s show) {
		s.SetDelay("keys", fakeengine.Restore, slow)
		s.MIDI(0xc0, 2)
		s.pass(quick)
		s.quickly("another plugin's restart", func() error { return s.Restart("b") })
		s.MIDI(0xc0, 1)
		s.pass(quick)
		s.quickly("a control", func() error { return s.Set(0, "a/Tone", 7) })
		s.pass(3 * slow)
		s.expectState(0, "Organ")
		if tone := s.heard(0).Controls[fakeengine.Tone]; tone != 7 {
			s.t.Errorf("the tone is %v", tone)
		}
		s.checkPlaysItsState()
	})
}

func TestAStateThatDoesNotLoadIsKeptUntilItDoes(t *testing.T) {
	withShow(t, keys, func(s show) {
		s.SetOwnState(0, "precious")
		s.SetFault("precious", "a file has gone")
		s.must(s.Restart("a"))
		s.SetOwnState(0, "makeshift")
		s.pass(slow)
		s.crash()
		if problems := s.Status().Problems; len(problems) != 1 || !strings.Contains(problems[0], "a: its saved state has not loaded: a file has gone") {
			s.t.Errorf("the problems are %q", problems)
		}
		s.SetFault("precious", "")
		s.must(s.Reload())
		s.expectState(0, "precious")
		if problems := s.Status().Problems; len(problems) > 0 {
			s.t.Errorf("the problems are %q", problems)
		}
	})
}

func TestAnotherPresetWithStateEndsTheProblemWithOne(t *testing.T) {
	withShow(t, keys, func(s show) {
		s.SetFault("Strings", "a file has gone")
		for _, c := range []struct {
			preset   string
			problems int
		}{{"Strings", 1}, {"Organ", 0}, {"Strings", 1}, {"Piano", 1}} { // the last has only controls
			s.choose(c.preset)
			s.pass(quick)
			if problems := s.Status().Problems; len(problems) != c.problems {
				s.t.Errorf("with %s the problems are %q", c.preset, problems)
			}
		}
	})
}
