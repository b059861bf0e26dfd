package enginelife

import (
	"runtime"
	"slices"

	"dssihost/internal/driver/midiport"
	"dssihost/internal/driver/portname"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/session"
)

// inputChoice is which MIDI inputs an engine opens. Windows has no graph for a
// patchbay to work on, and an input that is open there is closed to other programs.
type inputChoice struct {
	wanted, sent []string
	engine       engineproc.Engine // that was sent them
}

// inputPatterns returns what the rules connect to a client's MIDI input. No rules ask for everything.
func inputPatterns(connections []session.Connection, client string) (patterns []string) {
	if connections == nil {
		return []string{"*"}
	}
	for _, rule := range connections {
		if portname.Match(rule.To, midiport.InName) || portname.Match(rule.To, client+":"+midiport.InName) {
			patterns = append(patterns, rule.From)
		}
	}
	return patterns
}

// chooseInputs tells an engine what it has not heard yet. It lets go of the lock.
func (l *Life) chooseInputs(engine engineproc.Engine) {
	c := &l.inputs
	if runtime.GOOS != "windows" || c.engine == engine && slices.Equal(c.wanted, c.sent) {
		return
	}
	patterns := c.wanted
	c.engine, c.sent = engine, patterns
	l.lock.Unlocked(func() { _ = engine.ChooseMIDIInputs(patterns) }) // if it has died, the next is told
}
