package host

import (
	"testing"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/test/fakeengine"
	"dssihost/session"
)

func TestTheStatusNeverShowsAProcessThatHasEnded(t *testing.T) {
	const text = `tracks: [{plugins: [{id: a, plugin: group, isolate: true}, {id: b, plugin: group}, {id: c, plugin: effect}]}]`
	for _, id := range []string{"a", "c"} {
		withShow(t, text, func(s show) {
			s.Kill(s.plugin(id).PID)
			for range 1000 {
				s.checkPIDs()
				s.pass(quick / 1000)
			}
			s.checkPlaysItsState()
		})
	}
}

func TestAPluginThatKeepsCrashingIsIsolatedAndThenSwitchedOff(t *testing.T) {
	withShow(t, twoSynths, func(s show) {
		for crashes := 1; crashes <= 5; crashes++ {
			s.Crash(0)
			s.pass(time.Second)
			s.checkPlaysItsState()
			a := s.plugin("a")
			if a.Restarts != crashes || a.Isolated != (crashes >= 2) || (a.State == control.PluginOff) != (crashes == 5) {
				t.Errorf("after %d crashes it is %+v", crashes, a)
			}
		}
		if restarts := s.Status().Engine.Restarts; restarts != 2 || s.plugin("b").Restarts != 0 {
			t.Errorf("the engine was started again %d times, and b is %+v", restarts, s.plugin("b"))
		}
		s.must(s.Restart("a"))
		s.heard(0)
	})
}

func TestAPluginsOwnStateOutlivesItsInstance(t *testing.T) {
	withShow(t, `tracks: [{plugins: [{id: a, plugin: sampler}]}]`, func(s show) {
		for name, lose := range map[string]func(){
			"a crash":   func() { s.Kill(s.Playing().PID) },
			"a restart": func() { s.must(s.Restart("a")) },
			"isolation": func() { s.must(s.Isolate("a", true)) },
		} {
			s.SetOwnState(0, name)
			s.pass(slow)
			lose()
			s.pass(quick)
			if state := s.heard(0).State; state != name {
				t.Errorf("after %s it has the state %q", name, state)
			}
		}
	})
}

// The report of a MIDI change is on its way when a newer command is given.
func TestAnOldReportUndoesNoNewerCommand(t *testing.T) {
	const text = twoSynths + "mappings: [{cc: 1, to: a/Level}, {cc: 2, to: right/gain}]"
	for name, c := range map[string]struct {
		midi    []byte
		command func(s show) error
		holds   func(s show) bool
	}{
		"a control": {[]byte{0xb0, 1, 127}, func(s show) error { return s.Set(0, "a/Level", 5) }, func(s show) bool { return s.heard(0).Controls[fakeengine.Level] == 5 }},
		"a knob":    {[]byte{0xb0, 2, 64}, func(s show) error { return s.Set(0, "right/gain", -5) }, func(s show) bool { return s.Playing().Tracks[1][plan.Gain] == -5 }},
		"a program": {[]byte{0xc0, 1}, func(s show) error { return s.SelectProgram(0, "a", session.Program{Number: 2}) }, func(s show) bool { return s.heard(0).Program.Number == 2 }},
		"a scene":   {[]byte{0xcf, 1}, func(s show) error { return s.SelectScene("verse") }, func(s show) bool { return s.Playing().Scene == 0 }},
	} {
		t.Run(name, func(t *testing.T) {
			for delay := time.Duration(0); delay < 12*time.Millisecond; delay += time.Millisecond / 2 {
				withShow(t, text, func(s show) {
					s.MIDI(c.midi...)
					s.pass(delay)
					s.must(c.command(s))
					s.pass(quick)
					s.checkPlaysItsState()
					if !c.holds(s) {
						s.t.Errorf("the command is lost if it comes %v after the MIDI", delay)
					}
				})
			}
		})
	}
}

func TestASceneIsPlayedThoughMIDIHasJustChosenIt(t *testing.T) {
	withShow(t, twoSynths, func(s show) {
		s.MIDI(0xcf, 1)
		s.must(s.Set(0, "left/gain", 1))
		s.must(s.SelectScene("chorus"))
		s.pass(quick)
		s.checkPlaysItsState()
	})
}
