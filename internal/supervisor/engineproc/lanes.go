package engineproc

import (
	"sync"
	"time"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

// driverTimeout is for requests that call no plugin. A plugin's calls are timed by the watchdog.
const driverTimeout = 15 * time.Second

// No library can take all lanes, and nothing but resets those for resets. So
// however slow one plugin is, the others load, and sound again after a panic.
const (
	lanesPerLibrary = 8
	resetLanes      = 8
	otherLanes      = wire.Lanes - 1 - resetLanes
)

type answer struct {
	kind wire.Kind
	body *wire.Reader
}

// places has room for so many holders.
type places chan struct{}

func (p places) take() (leave func()) {
	p <- struct{}{}
	return func() { <-p }
}

// lanes hands out the engine's control threads, the lowest first, so that few are ever started.
type lanes struct {
	own, resets, others places // own is lane 0
	answers             [wire.Lanes]chan answer

	lock      sync.Mutex
	busy      [wire.Lanes]bool
	libraries map[string]places
	instances map[plan.ID]loadedInstance
}

type loadedInstance struct {
	group   plan.ID
	library places
}

func newLanes() *lanes {
	l := &lanes{
		own: make(places, 1), resets: make(places, resetLanes), others: make(places, otherLanes),
		libraries: map[string]places{}, instances: map[plan.ID]loadedInstance{},
	}
	for lane := range l.answers {
		l.answers[lane] = make(chan answer, 1)
	}
	return l
}

func (l *lanes) note(load wire.Load, path string) {
	l.lock.Lock()
	defer l.lock.Unlock()
	if l.libraries[path] == nil {
		l.libraries[path] = make(places, lanesPerLibrary)
	}
	l.instances[load.Instance] = loadedInstance{group: load.Group, library: l.libraries[path]}
}

func (l *lanes) instance(id plan.ID) loadedInstance {
	l.lock.Lock()
	defer l.lock.Unlock()
	return l.instances[id]
}

func (l *lanes) take() (lane uint32) {
	l.lock.Lock()
	defer l.lock.Unlock()
	for lane = 1; l.busy[lane]; lane++ {
	}
	l.busy[lane] = true
	return lane
}

func (l *lanes) leave(lane uint32) {
	l.lock.Lock()
	defer l.lock.Unlock()
	l.busy[lane] = false
}

func (l *lanes) answer(header wire.Header, body *wire.Reader) {
	select {
	case l.answers[header.Call%wire.Lanes] <- answer{header.Kind, body}:
	default: // nobody asked
	}
}

// askPlugin makes a request of an instance.
func (p *process) askPlugin(id plan.ID, kind wire.Kind, body func(*wire.Writer)) (*wire.Reader, error) {
	defer p.lanes.instance(id).library.take()()
	return p.askAmong(p.lanes.others, kind, body)
}

func (p *process) askAmong(room places, kind wire.Kind, body func(*wire.Writer)) (*wire.Reader, error) {
	defer room.take()()
	lane := p.lanes.take()
	defer p.lanes.leave(lane)
	return p.exchange(lane, kind, body)
}

// ask makes a request that calls no plugin.
func (p *process) ask(kind wire.Kind, body func(*wire.Writer)) (*wire.Reader, error) {
	defer p.lanes.own.take()()
	if !p.offline.Load() {
		timeout := time.AfterFunc(driverTimeout, func() { p.killFor(Death{What: "got no answer from its audio driver"}) })
		defer timeout.Stop()
	}
	return p.exchange(0, kind, body)
}

func (p *process) exchange(lane uint32, kind wire.Kind, body func(*wire.Writer)) (*wire.Reader, error) {
	if Gone(p) {
		return nil, ErrGone
	}
	p.post(kind, lane, body)
	select {
	case got := <-p.lanes.answers[lane]:
		if got.kind == wire.KindFailed {
			return nil, readFailure(got.body)
		}
		return got.body, nil
	case <-p.done:
		return nil, ErrGone
	}
}
