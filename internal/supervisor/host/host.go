// Package host is the supervisor: it holds the one true state of a rig, and
// keeps an engine playing it.
//
// A change of value goes into the live session and on to the engine
// (player.go). A change of structure makes a new live session (commit.go),
// which the engine is then brought to (converge.go). Start-up and recovery are
// the same path with a fresh engine (supervise.go). Each plugin has a slot,
// whose worker makes the slow calls in order (slot.go, work.go, load.go).
package host

import (
	"cmp"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/media/smf"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/compile"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/patchbay"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// defaultRate stands in until a driver has told its own.
const defaultRate = 48000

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
	source  *rig.Loader
	options Options
	offline *Offline // nil when it plays live

	// edit lets one change of structure, or one engine start, happen at a time. It is taken before mu.
	edit sync.Mutex
	// mu guards all below. It is never held while waiting for an engine.
	mu      sync.Mutex
	settled *sync.Cond // a slot has loaded, or its worker has stopped

	base   *session.Session // as the file says
	live   *rig.Rig
	layout *compile.Result

	slots     map[string]*slot // by id
	retiring  []*slot          // still in the engine's plan
	instances map[plan.ID]*slot
	groups    map[compile.Group]*group
	installed installed
	ids       struct{ instances, groups, strips, lines, scenes idPool }
	serial    uint32

	engine     engineproc.Engine // nil unless audio runs
	opened     engineproc.Opened
	settings   settings // those that engine was opened with
	supervisor supervisor
	bay        *patchbay.Bay
	gauges     gauges
	transport  transportState
	learning   string
	replanning bool
	panics     int // since plugins were last reset

	keeper      keeper
	tap         tap
	troubles    [troubleKinds]string
	subscribers listeners[control.Change]
}

var _ control.Host = (*Host)(nil)

// New reads a rig and its state. Nothing plays until Run.
func New(source *rig.Loader, options Options) (*Host, error) {
	h := newHost(source, options)
	base, err := h.readBase()
	if err != nil {
		return nil, err
	}
	state, err := h.openState()
	if err == nil {
		err = h.adopt(base, state)
	}
	if err != nil {
		h.Close()
		return nil, err
	}
	return h, nil
}

func newHost(source *rig.Loader, options Options) *Host {
	h := &Host{
		source: source, options: options,
		slots: map[string]*slot{}, instances: map[plan.ID]*slot{}, groups: map[compile.Group]*group{},
	}
	h.settled = sync.NewCond(&h.mu)
	h.supervisor.init()
	h.keeper.changed = make(chan struct{}, 1)
	return h
}

// readBase reads the session file, which must have no problem but missing plugins.
func (h *Host) readBase() (*session.Session, error) {
	base, problems, err := compile.Read(h.source)
	if err != nil {
		return nil, err
	}
	if len(problems) > 0 {
		return nil, append(problems, h.source.Locate(base.Missing())...)
	}
	return base.Session, nil
}

// adopt makes a session file, with the changes that are remembered, the live rig.
func (h *Host) adopt(base *session.Session, state *session.State) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.rebase(base, state)
}

func (h *Host) rebase(base *session.Session, state *session.State) error {
	live, overruled := state.Apply(base)
	if err := h.commit(live); err != nil {
		return fmt.Errorf("the session and its live changes do not fit together: %w", err)
	}
	h.base = base
	for _, sentence := range overruled {
		slog.Info(sentence)
	}
	for _, problem := range h.live.Problems() {
		slog.Warn("a live change has no effect: " + problem.Message)
	}
	return nil
}

// unlocked lets go of mu while it waits.
func (h *Host) unlocked(wait func()) {
	h.mu.Unlock()
	defer h.mu.Lock()
	wait()
}

// later calls do under mu.
func (h *Host) later(delay time.Duration, do func()) {
	time.AfterFunc(delay, func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		do()
	})
}

// send drops a command while there is no engine: the next one starts from the state.
func (h *Host) send(command wire.Command) {
	if h.engine != nil {
		h.engine.Send(command)
	}
}

func (h *Host) nextSerial() uint32 {
	h.serial++
	return h.serial
}

// sync waits until the state holds all that the engine has changed.
func (h *Host) sync() {
	if engine := h.engine; engine != nil {
		h.unlocked(func() { _ = engine.Sync() }) // one that has died has nothing more to tell
	}
}

func (h *Host) rate() int { return cmp.Or(h.opened.Rate, h.options.Rate, defaultRate) }

// Subscribe implements control.Observer.
func (h *Host) Subscribe(notify func(control.Change)) (cancel func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	remove := h.subscribers.add(notify)
	return func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		remove()
	}
}

func (h *Host) emit(change control.Change) { h.subscribers.tell(change) }

func (h *Host) emitStatus() { h.emit(control.Change{Kind: control.ChangeStatus}) }
