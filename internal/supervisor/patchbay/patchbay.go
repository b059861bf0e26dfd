// Package patchbay keeps the engine's ports connected. It applies the session's
// rules whenever a port appears, leaves alone what the user removes by hand,
// and brings back what the user made by hand after a crash or a new server.
//
// It runs in the supervisor. One goroutine does all the work, in passes: scan
// each Graph, apply the rules, learn what changed, connect what is missing.
package patchbay

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"dssihost/session"
)

const (
	idlePass = 500 * time.Millisecond
	busyPass = 5 * time.Millisecond
	// restoreTime bounds the wait for links that are refused, or ports that never show.
	restoreTime = 500 * time.Millisecond
	// stuckTime bounds the wait for a server that does not answer.
	stuckTime = 2 * time.Second
)

// Options says whose ports to keep connected, and where.
type Options struct {
	Client          string // the engine's client name
	JACK, Sequencer bool
	// Managed leaves JACK's connections to a session manager, which saves them
	// itself: only rules that were written are applied.
	Managed bool
}

// name is that of the bay's own clients. A session manager wants each to start with the engine's.
func (o Options) name() string {
	if o.Managed {
		return o.Client + "-patchbay"
	}
	return "dssihost-patchbay"
}

// Bay is a running patchbay. Its methods are safe for concurrent use.
type Bay struct {
	jack, sequencer *linker
	noDefaults      bool

	mutex    sync.Mutex
	rules    rules
	held     bool
	restores []restore
	listened atomic.Pointer[func()]

	wake      chan struct{}
	closeOnce sync.Once
	closing   chan struct{} // Close closes it
	closed    chan struct{} // run closes it
}

// restore is a call of Restore that waits. A pass closes done.
type restore struct {
	deadline time.Time
	done     chan struct{}
}

// Start returns a Bay that is on Hold until the first Restore.
func Start(options Options) *Bay {
	linkerIf := func(wanted bool, open func(Options) (Graph, error)) *linker {
		if !wanted {
			return nil
		}
		return newLinker(func() (Graph, error) { return open(options) })
	}
	b := start(linkerIf(options.JACK, openJACK), linkerIf(options.Sequencer, openSequencer))
	// On the sequencer too, or a keyboard that the manager connects through JACK would play twice.
	b.noDefaults = options.Managed && options.JACK
	return b
}

func start(jack, sequencer *linker) *Bay {
	b := &Bay{
		jack:      jack,
		sequencer: sequencer,
		held:      true,
		wake:      make(chan struct{}, 1),
		closing:   make(chan struct{}),
		closed:    make(chan struct{}),
	}
	go b.run()
	return b
}

// SetRules replaces the rules, and removes the links that only the old ones
// asked for. Nil asks for the default: master, the short names of the master's
// ports, goes to the speakers, and hardware MIDI comes in.
func (b *Bay) SetRules(connections []session.Connection, master []string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if connections == nil && b.noDefaults {
		connections = []session.Connection{}
	}
	b.rules = rules{slices.Clone(connections), slices.Clone(master)}
	nudge(b.wake)
}

// OnListener has tell called whenever midi_out gets a new link. It must not block.
func (b *Bay) OnListener(tell func()) { b.listened.Store(&tell) }

// Hold says that the engine has died or is about to go, so that the loss of its
// links is not taken for the user's wish. It returns at once.
func (b *Bay) Hold() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.held = true
	nudge(b.wake)
}

// Restore says that a new engine has its ports, and returns once they are connected.
func (b *Bay) Restore() {
	done := make(chan struct{})
	b.mutex.Lock()
	b.held = false
	b.restores = append(b.restores, restore{time.Now().Add(restoreTime), done})
	b.mutex.Unlock()
	nudge(b.wake)
	select {
	case <-done:
	case <-b.closed:
	case <-time.After(stuckTime):
	}
}

// Close ends the work and leaves the links as they are.
func (b *Bay) Close() {
	b.closeOnce.Do(func() { close(b.closing) })
	select {
	case <-b.closed:
	case <-time.After(stuckTime):
	}
}

func nudge(channel chan<- struct{}) {
	select {
	case channel <- struct{}{}:
	default:
	}
}

func (b *Bay) linkers() []*linker {
	return slices.DeleteFunc([]*linker{b.jack, b.sequencer}, func(l *linker) bool { return l == nil })
}

func (b *Bay) run() {
	defer close(b.closed)
	// The pause grows, so that a link that is refused for long costs little.
	for pause := idlePass; ; {
		if !b.pass() {
			pause = idlePass
		} else if pause == idlePass {
			pause = busyPass
		} else {
			pause = min(pause+busyPass, removedAfter/2)
		}
		select {
		case <-b.wake:
			pause = idlePass
		case <-b.jack.changed():
		case <-b.sequencer.changed():
		case <-time.After(pause):
		case <-b.closing:
			for _, l := range b.linkers() {
				l.close()
			}
			return
		}
	}
}

// pass reports whether another should follow soon.
func (b *Bay) pass() (busy bool) {
	// Only a scan that began after a Restore can answer it, but a Hold counts
	// even if it came during the scan.
	_, wasHeld, restores := b.orders()
	var bridges []Port
	for _, l := range b.linkers() {
		if !l.scan(wasHeld || len(restores) > 0) {
			continue
		}
		if tell := b.listened.Load(); tell != nil && l.newListener {
			l.newListener = false
			(*tell)()
		}
		rules, held, waiting := b.orders()
		wanted := rules.links(filter(l.ports, func(p Port) bool { return !bridged(p, bridges) }))
		l.learn(wanted)
		bridges = l.bridges(wanted)
		if wasHeld || held || len(waiting) > 0 {
			l.ignoreMissing()
		}
		if !wasHeld && !held {
			busy = l.apply(wanted, time.Now()) || busy || len(restores) > 0 && !l.seesEngine()
		}
	}
	b.answer(restores, busy)
	return busy
}

func (b *Bay) orders() (r rules, held bool, waiting []restore) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.rules, b.held, slices.Clone(b.restores)
}

func (b *Bay) answer(restores []restore, busy bool) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	for _, r := range restores {
		if busy && time.Now().Before(r.deadline) {
			return
		}
		close(r.done)
		b.restores = b.restores[1:]
	}
}
