// Package host is the supervisor: it holds the one true state of a rig, takes
// the commands of package control, and joins the parts that keep the rig playing.
//
//	enginelife   starts an engine, and the next when that dies
//	slots        keeps each plugin loaded and in step
//	planner      keeps the engine's plan, knobs and scenes in step
//	statesaver   writes the state file
//	snapshots    writes the plugins' own states
//	record       hands out the master
//
// A change of value goes into the live session and on to the engine (player.go).
// A change of structure makes a new live session (commit.go), which the engine
// then follows (engine.go). Start-up and recovery are that path with a fresh engine.
package host

import (
	"context"
	"errors"
	"sync"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/media/smf"
	"dssihost/internal/supervisor/enginelife"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/notices"
	"dssihost/internal/supervisor/planner"
	"dssihost/internal/supervisor/record"
	"dssihost/internal/supervisor/rig"
	"dssihost/internal/supervisor/slots"
	"dssihost/internal/supervisor/statelock"
	"dssihost/internal/supervisor/statesaver"
	"dssihost/session"
)

// exitTimeout is how long isolated processes have to end. One that hangs dies with this one.
const exitTimeout = time.Second

// Options override the session. Zero leaves a choice to it.
type Options struct {
	Name, Driver          string
	Rate, Period, Threads int
	StatePath             string
	NoState               bool
	Song                  *smf.Song
	Loop                  bool
	// PortNames, if set, renames the audio ports. One renamed to "" is left out.
	PortNames func(string) string
}

// Host implements control.Host.
type Host struct {
	loader  *rig.Loader
	options Options
	quit    context.Context // ended by Quit
	onQuit  context.CancelFunc

	// These have locks of their own.
	board *notices.Board
	saver *statesaver.Saver
	tap   *record.Tap

	lock    *statelock.Lock // guards the rest
	life    *enginelife.Life
	slots   *slots.Set
	planner *planner.Planner

	base *session.Session // as the file says
	live *rig.Rig
	// state is the difference of live from base, or nil if that must be worked out again.
	state *session.State
	// usingFile is set during a Save or a Reload, which take turns.
	usingFile bool
	arrivals  arrivals
	transport transportState
	learning  string
	ready     func()
	// doubtedAt is the rate for which controls were last held against their ranges.
	doubtedAt int
}

var _ control.Host = (*Host)(nil)

// New reads a rig and its state. Nothing plays until Run.
func New(loader *rig.Loader, options Options, machine enginelife.Machine) (*Host, error) {
	h := &Host{loader: loader, options: options, board: new(notices.Board), lock: statelock.New()}
	h.quit, h.onQuit = context.WithCancel(context.Background())
	h.tap = record.NewTap(loader.Folder, h.board)
	h.saver = statesaver.New(func() *session.State {
		defer h.lock.Hold()()
		return h.changes()
	}, h.board)
	h.life = enginelife.New(h.lock, h.board, engineRig{h}, machine, h.tap.Hear)
	h.slots = slots.NewSet(h.lock, slotOwner{h}, machine.Spawn, loader.Folder)
	h.planner = planner.New(h.lock, h.slots, options.PortNames)
	h.transport = transportState{life: h.life, board: h.board, hasSong: options.Song != nil}
	if err := h.open(); err != nil {
		h.Close()
		return nil, err
	}
	return h, nil
}

// Run plays until ctx ends or Quit is called, and then saves the state. It
// calls ready once, when all plugins have loaded and the ports are connected.
func (h *Host) Run(ctx context.Context, ready func()) error {
	ctx, cancel := context.WithCancel(ctx)
	defer context.AfterFunc(h.quit, cancel)()
	var saving sync.WaitGroup
	saving.Go(func() { h.saver.Run(ctx) })

	h.lock.Lock()
	h.ready = sync.OnceFunc(ready)
	err := h.life.Run(ctx)
	h.life.Sync()
	h.lock.Unlock()

	cancel()
	saving.Wait()
	err = errors.Join(err, h.saver.Save())
	h.stopEngines()
	err = errors.Join(err, h.slots.States.Flush())
	if h.tap.Path() != "" {
		err = errors.Join(err, h.tap.Stop())
	}
	return err
}

func (h *Host) stopEngines() {
	defer h.lock.Hold()()
	h.life.Stop()
	h.lock.WaitAtMost(exitTimeout, h.slots.Idle)
}

// Close lets another daemon have the state file. Call it after Run.
func (h *Host) Close() {
	if h.slots.States != nil {
		h.slots.States.Close()
	}
	h.saver.Close()
}

// Quit implements control.Host.
func (h *Host) Quit() { h.onQuit() }

// Subscribe implements control.Observer.
func (h *Host) Subscribe(notify func(control.Change)) (cancel func()) {
	return h.board.Subscribe(notify)
}

// Listen implements control.Observer.
func (h *Host) Listen(hear func(control.Audio)) (cancel func()) { return h.tap.Listen(hear) }

// Record implements control.Host.
func (h *Host) Record(path string) (string, error) {
	if engine, waiting := h.engine(); engine == nil {
		return "", control.Conflict("there is nothing to record yet: %s", waiting)
	}
	return h.tap.Record(path)
}

// StopRecording implements control.Host.
func (h *Host) StopRecording() error { return h.tap.Stop() }

// OpenPanel implements control.Host.
func (h *Host) OpenPanel() error {
	engine, waiting := h.engine()
	if engine == nil {
		return control.Conflict("no audio device is open: %s", waiting)
	}
	if err := engine.OpenPanel(); err != nil {
		return control.Conflict("%w", err)
	}
	return nil
}

// engine takes the lock. It returns nil, and why, unless audio runs.
func (h *Host) engine() (engine engineproc.Engine, waiting string) {
	defer h.lock.Hold()()
	return h.life.Engine(), h.life.Waiting()
}
