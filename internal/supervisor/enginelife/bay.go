package enginelife

import (
	"slices"

	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/patchbay"
	"dssihost/session"
)

// Bay is a patchbay.Bay. Only Restore and Close wait.
type Bay interface {
	SetRules(connections []session.Connection, master []string)
	OnListener(tell func())
	Hold()
	Restore()
	Close()
}

func (l *Life) openBay(onJACK bool) {
	old, options := l.bay, patchbay.Options{Client: l.settings.Name, JACK: onJACK, Sequencer: true}
	if old != nil && options == l.bayOptions {
		return
	}
	if old != nil {
		l.lock.Unlocked(old.Close)
	}
	l.bay, l.bayOptions = l.machine.OpenBay(options), options
	// The faders and lamps of a controller that has just been connected must catch up.
	l.bay.OnListener(func() { l.lock.Go(func() { l.Send(wire.Command{Op: wire.OpFeedBack}) }) })
}

// SetRules says what the engine's ports are to be connected to.
func (l *Life) SetRules(connections []session.Connection, master []string) {
	l.rules = connections
	l.bay.SetRules(connections, master)
	l.inputs.wanted = inputPatterns(connections, l.settings.Name)
}

// Connect lets go of the lock until the ports of a new engine are connected.
func (l *Life) Connect() { l.lock.Unlocked(l.bay.Restore) }

// ConnectAhead makes the connections of the next rules, and keeps those of the last, so
// that an input has its signal before it fades in. It may let go of the lock.
func (l *Life) ConnectAhead(connections []session.Connection, master []string, newInputs bool) {
	same := slices.EqualFunc(l.rules, connections, func(a, b session.Connection) bool { return a.From == b.From && a.To == b.To })
	if len(connections) > 0 && (newInputs || !same) { // the default connects no input
		l.bay.SetRules(slices.Concat(l.rules, connections), master)
		l.Connect()
	}
}
