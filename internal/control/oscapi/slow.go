package oscapi

import (
	"fmt"
	"sync/atomic"
	"time"
)

const (
	maxSlowCommands = 64
	// slowCommandTimeout is how long later messages wait for a slow command that they may depend on.
	slowCommandTimeout = 100 * time.Millisecond
	// slowCommandCloseWait bounds Close, which a reload of large soundfonts would hold up.
	slowCommandCloseWait = time.Second
)

// slowCommands runs the commands that may take seconds, one at a time and in order,
// while notes and controls go on.
type slowCommands struct {
	queue   chan slowCommand
	pending atomic.Int32
	stopped chan struct{} // closed by the goroutine that runs them
}

type slowCommand struct {
	path string
	run  func() error
	done chan struct{}
}

func (e *slowCommands) start(stop <-chan struct{}, complaints *complaints) {
	e.queue, e.stopped = make(chan slowCommand, maxSlowCommands), make(chan struct{})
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

// add queues a slow command. If none is ahead of it, it waits up to timeout for its end.
func (e *slowCommands) add(path string, timeout time.Duration, run func() error) error {
	next := slowCommand{path: path, run: run, done: make(chan struct{})}
	first := e.pending.Add(1) == 1
	select {
	case e.queue <- next:
	default:
		e.pending.Add(-1)
		return fmt.Errorf("%d slow commands are waiting already", maxSlowCommands)
	}
	if first && timeout > 0 {
		select {
		case <-next.done:
		case <-time.After(timeout):
		}
	}
	return nil
}

func (e *slowCommands) wait() {
	if e.stopped == nil {
		return
	}
	select {
	case <-e.stopped:
	case <-time.After(slowCommandCloseWait):
	}
}
