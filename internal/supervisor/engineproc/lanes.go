package engineproc

import (
	"sync"
	"time"

	"dssihost/internal/protocol/wire"
)

// driverPatience is for requests that call no plugin. A plugin's calls are timed by the watchdog.
const driverPatience = 15 * time.Second

// Failure is an engine's refusal, or the loss of its driver.
type Failure struct {
	Kind wire.Failure
	Text string
}

func (f Failure) Error() string { return f.Text }

// ReadFailure reads the body of a KindFailed or a KindLost.
func ReadFailure(body *wire.Reader) Failure {
	return Failure{Kind: wire.Get[wire.Failure](body), Text: string(wire.GetText(body))}
}

type answer struct {
	kind wire.Kind
	body *wire.Reader
}

// lanes hands out the engine's control threads, the lowest first, so that few are ever started.
type lanes struct {
	own     sync.Mutex    // lane 0
	room    chan struct{} // one place for each of the others
	lock    sync.Mutex
	busy    [wire.Lanes]bool
	answers [wire.Lanes]chan answer
}

func (l *lanes) init() {
	l.room = make(chan struct{}, wire.Lanes-1)
	for lane := range l.answers {
		l.answers[lane] = make(chan answer, 1)
	}
}

func (l *lanes) take() (lane uint32) {
	l.room <- struct{}{}
	l.lock.Lock()
	defer l.lock.Unlock()
	for lane = 1; l.busy[lane]; lane++ {
	}
	l.busy[lane] = true
	return lane
}

func (l *lanes) leave(lane uint32) {
	l.lock.Lock()
	l.busy[lane] = false
	l.lock.Unlock()
	<-l.room
}

func (l *lanes) answer(header wire.Header, body *wire.Reader) {
	select {
	case l.answers[header.Call%wire.Lanes] <- answer{header.Kind, body}:
	default: // nobody asked
	}
}

// askPlugin makes a request that calls a plugin.
func (e *Engine) askPlugin(kind wire.Kind, body func(*wire.Writer)) (*wire.Reader, error) {
	lane := e.lanes.take()
	defer e.lanes.leave(lane)
	return e.exchange(lane, kind, body)
}

// ask makes a request that calls none.
func (e *Engine) ask(kind wire.Kind, body func(*wire.Writer)) (*wire.Reader, error) {
	e.lanes.own.Lock()
	defer e.lanes.own.Unlock()
	if !e.offline.Load() {
		timeout := time.AfterFunc(driverPatience, func() { e.condemn(Death{What: "got no answer from its audio driver"}) })
		defer timeout.Stop()
	}
	return e.exchange(0, kind, body)
}

func (e *Engine) exchange(lane uint32, kind wire.Kind, body func(*wire.Writer)) (*wire.Reader, error) {
	if e.Gone() {
		return nil, ErrGone
	}
	e.post(kind, lane, body)
	select {
	case got := <-e.lanes.answers[lane]:
		if got.kind == wire.KindFailed {
			return nil, ReadFailure(got.body)
		}
		return got.body, nil
	case <-e.done:
		return nil, ErrGone
	}
}
