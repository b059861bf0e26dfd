// Package enginelife keeps an engine running. One is started (start.go), follows
// the rig until it dies or its driver is lost (life.go), and the next is started
// from the same state. The ports' connections (bay.go) and the counts in the
// status (reports.go) carry on from one to the next.
//
// One goroutine, in Run, does all that to the engine, so no two plans are ever
// on their way at once. Every function is called under the rig's lock. Those
// that let go of it say so.
package enginelife

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/notices"
	"dssihost/internal/supervisor/patchbay"
	"dssihost/internal/supervisor/statelock"
	"dssihost/session"
)

const (
	retryDelay = 300 * time.Millisecond
	// Engines that each last less than shortLife are started ever more slowly, after the first few.
	shortLife       = 2 * time.Second
	quickRestarts   = 8
	maxRestartDelay = 5 * time.Second
)

const restarting = "the engine to start again"

// Rig is what the engines play. It is called under the lock.
type Rig interface {
	Settings() Settings
	// Setup comes before each engine is opened.
	Setup() wire.Setup
	// Install gives an engine that is open what it needs to start. It lets go of the lock.
	Install(engineproc.Engine) error
	// Attach says that the engine plays, and Detach that it no longer does, or never will.
	Attach(engineproc.Engine)
	Detach()
	// AwaitSaved comes between Detach and the engine's end. It lets go of the lock.
	AwaitSaved()

	// CanFollow reports whether Follow is due, after Changed. Whoever makes it so notifies the lock.
	CanFollow() bool
	// Follow brings the engine to the rig, or says why only a new one will do. It lets go of the lock.
	Follow() (reopen string)

	Report(*engineproc.Report)
	// Died comes after Detach.
	Died(engineproc.Death)
}

// Machine is the outside world, for which tests have stand-ins.
type Machine struct {
	Spawn   engineproc.Spawner
	OpenBay func(patchbay.Options) Bay
}

// RealMachine starts processes, and joins JACK and the ALSA sequencer.
var RealMachine = Machine{Spawn: engineproc.Spawn, OpenBay: func(options patchbay.Options) Bay { return patchbay.Start(options) }}

// Version numbers the changes of a rig's structure.
type Version uint64

// Life is the engines of one rig.
type Life struct {
	lock    *statelock.Lock
	board   *notices.Board
	rig     Rig
	machine Machine
	hear    func(samples []float32, lost bool)

	engine   engineproc.Engine // nil unless audio runs
	starting *attempt          // nil unless one is being started
	settings Settings          // that it was opened with
	opened   engineproc.Opened
	// chosen is the driver that auto took at first, and keeps.
	chosen   string
	fatal    fatalDevices
	waiting  string
	starts   int
	stopping bool

	wanted, applied Version

	bay        Bay
	bayOptions patchbay.Options
	rules      []session.Connection
	inputs     inputChoice
	gauges     gauges
}

// New starts nothing. hear gets the master, and is called without the lock.
func New(lock *statelock.Lock, board *notices.Board, rig Rig, machine Machine, hear func(samples []float32, lost bool)) *Life {
	return &Life{lock: lock, board: board, rig: rig, machine: machine, hear: hear, waiting: "the engine to start"}
}

// Engine is nil unless audio runs.
func (l *Life) Engine() engineproc.Engine { return l.engine }

// Opened is what the last engine settled on, and Settings what was asked of it.
func (l *Life) Opened() (engineproc.Opened, Settings) { return l.opened, l.settings }

// Waiting says what is awaited. It is empty while audio runs.
func (l *Life) Waiting() string {
	if l.engine != nil && !l.engine.Alive() {
		return restarting
	}
	return l.waiting
}

// Send drops a command while there is no engine: the next one starts from the session.
func (l *Life) Send(command wire.Command, message ...byte) {
	if l.engine != nil {
		l.engine.Send(command, message...)
	}
}

// Sync lets go of the lock until the session holds all that the engine has changed.
func (l *Life) Sync() {
	if engine := l.engine; engine != nil {
		l.lock.Unlocked(func() { _ = engine.Sync() }) // one that has died has nothing more to tell
	}
}

// Changed says that the engine needs a new plan.
func (l *Life) Changed() Version {
	l.wanted++
	l.lock.Notify()
	return l.wanted
}

// Await lets go of the lock until a change plays, or no engine is there to play it.
func (l *Life) Await(version Version) {
	l.lock.WaitUntil(func() bool { return l.applied >= version || l.engine == nil && l.starting == nil || l.stopping })
}

// Latest is the last Version.
func (l *Life) Latest() Version { return l.wanted }

// Run lets go of the lock until ctx ends, or the first engine fails for good. The last engine plays on until Stop.
func (l *Life) Run(ctx context.Context) error {
	defer context.AfterFunc(ctx, func() {
		defer l.lock.Hold()()
		l.stopping = true
		l.lock.Notify()
	})()
	for shortLives, delay := 0, time.Duration(0); ; {
		l.lock.Unlocked(func() {
			select {
			case <-time.After(delay):
			case <-ctx.Done():
			}
		})
		if ctx.Err() != nil {
			return nil
		}
		engine, err := l.startAvoidingFatalDevices()
		if err != nil {
			if !l.worthRetrying(err) {
				return err
			}
			delay = retryDelay
			continue
		}
		born := time.Now()
		l.follow(engine)
		if l.engine == engine {
			return nil
		}
		l.close(engine)
		shortLives++
		if time.Since(born) > shortLife {
			shortLives = 0
		}
		delay = min(retryDelay*time.Duration(max(shortLives-quickRestarts, 0)), maxRestartDelay)
	}
}

// worthRetrying says what is awaited. Once a rig has played, it always is.
func (l *Life) worthRetrying(err error) bool {
	if failure, _ := errors.AsType[engineproc.Failure](err); failure.Kind == wire.Failed && l.starts == 0 {
		return false
	}
	if l.waiting != err.Error() {
		l.waiting = err.Error()
		slog.Warn("waiting: " + err.Error())
		l.board.EmitStatus()
	}
	return true
}

// follow keeps an engine up with the rig, until it is detached or Run is to end.
func (l *Life) follow(engine engineproc.Engine) {
	ended := func() bool { return l.engine != engine || l.stopping }
	for {
		l.chooseInputs(engine)
		l.lock.WaitUntil(func() bool {
			return ended() || l.applied != l.wanted && (l.rig.Settings() != l.settings || l.rig.CanFollow())
		})
		if ended() {
			return
		}
		version, reopen := l.wanted, "the audio settings have changed"
		if l.rig.Settings() == l.settings {
			reopen = l.rig.Follow()
		}
		if reopen != "" {
			l.Sync()
		}
		if reopen != "" && l.engine == engine {
			slog.Info(reopen + "; opening the driver again")
			l.detach()
		}
		l.applied = version
		l.lock.Notify()
	}
}

// detach gives up the engine, which Run then closes and replaces.
func (l *Life) detach() {
	l.bay.Hold()
	l.engine, l.waiting = nil, restarting
	l.gauges.carryOver()
	l.rig.Detach()
	l.lock.Notify()
	l.board.EmitStatus()
}

func (l *Life) close(engine engineproc.Engine) {
	if engine.Alive() {
		l.rig.AwaitSaved()
	}
	l.lock.Unlocked(engine.Close)
}

// Stop closes the last engine and the patchbay, after Run. It lets go of the lock.
func (l *Life) Stop() {
	if engine := l.engine; engine != nil {
		l.detach()
		l.close(engine)
	}
	if l.bay != nil {
		l.lock.Unlocked(l.bay.Close)
	}
}
