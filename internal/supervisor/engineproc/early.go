package engineproc

import (
	"os/exec"
	"sync/atomic"

	"dssihost/internal/protocol/wire"
)

// early is a process that has been started before anyone has asked for it.
type early struct {
	withTap bool
	started chan struct{}
	command *exec.Cmd
	link    *wire.Link
	err     error
}

var waiting atomic.Pointer[early]

// StartEarly gets the first engine's process under way while the rig is still
// being read. One that Spawn never takes ends with this process.
func StartEarly(withTap bool) {
	e := &early{withTap: withTap, started: make(chan struct{})}
	waiting.Store(e)
	go func() {
		defer close(e.started)
		e.command, e.link, e.err = wire.Spawn(withTap)
	}()
}

func spawn(withTap bool) (*exec.Cmd, *wire.Link, error) {
	if e := waiting.Load(); e != nil && e.withTap == withTap && waiting.CompareAndSwap(e, nil) {
		<-e.started
		return e.command, e.link, e.err
	}
	return wire.Spawn(withTap)
}
