package oscapi

import (
	"fmt"
	"sync/atomic"
	"time"
)

const (
	maxErrands = 64
	// errandPatience is how long later messages wait for an errand that they may depend on.
	errandPatience = 100 * time.Millisecond
	// errandCloseWait bounds Close, which a reload of large soundfonts would hold up.
	errandCloseWait = time.Second
)

// errands runs the commands that may take seconds, one at a time and in order,
// while notes and controls go on.
type errands struct {
	queue   chan errand
	pending atomic.Int32
	stopped chan struct{} // closed by the goroutine that runs them
}

type errand struct {
	path string
	run  func() error
	done chan struct{}
}

func (e *errands) start(stop <-chan struct{}, complaints *complaints) {
	e.queue, e.stopped = make(chan errand, maxErrands), make(chan struct{})
	go func() {
		defer close(e.stopped)
		for {
			select {
			case <-stop:
				return
			case next := <-e.queue:
				if err := next.run(); err != nil {
					complaints.add("The OSC command "+next.path+" failed", err)
				}
				e.pending.Add(-1)
				close(next.done)
			}
		}
	}()
}

// add queues an errand. If none is ahead of it, it waits up to patience for its end.
func (e *errands) add(path string, patience time.Duration, run func() error) error {
	next := errand{path: path, run: run, done: make(chan struct{})}
	first := e.pending.Add(1) == 1
	select {
	case e.queue <- next:
	default:
		e.pending.Add(-1)
		return fmt.Errorf("%d slow commands are waiting already", maxErrands)
	}
	if first && patience > 0 {
		select {
		case <-next.done:
		case <-time.After(patience):
		}
	}
	return nil
}

func (e *errands) wait() {
	if e.stopped == nil {
		return
	}
	select {
	case <-e.stopped:
	case <-time.After(errandCloseWait):
	}
}
