// Package engineproc is the supervisor's end of an engine process: requests and
// commands go out, reports come in, and a watchdog says who is to blame when it dies.
package engineproc

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"sync"
	"sync/atomic"
	"time"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

const (
	// maxBacklog is how many bytes of commands an engine may leave unread.
	maxBacklog   = 64 << 20
	exitPatience = 3 * time.Second
	// drainPatience is for a pipe that something a plugin has forked keeps open.
	drainPatience = 100 * time.Millisecond
)

// ErrGone is the answer of an engine that has died or been closed.
var ErrGone = errors.New("the engine has stopped")

// Listener hears an engine. Each function is called by one goroutine at a time, and may be nil.
type Listener struct {
	// Report's reader is valid until it returns.
	Report func(*Engine, wire.Kind, *wire.Reader)
	// Audio gets the master, interleaved, after SetTap. lost says that some is missing before it.
	Audio func(samples []float32, lost bool)
	// Died is called before any request fails. It is not called after Close.
	Died func(*Engine, Death)
}

// Engine is one process. Its methods are safe for concurrent use.
type Engine struct {
	listener Listener
	command  *exec.Cmd
	link     *wire.Link
	done     chan struct{} // closed by wait

	lock     sync.Mutex
	outbox   wire.Writer
	backlog  int // bytes of commands in outbox
	verdict  *Death
	closing  bool
	unmapped bool // the box is gone
	posted   chan struct{}
	groups   map[plan.ID]plan.ID // by instance

	lanes   lanes
	pulses  atomic.Uint64
	opened  atomic.Bool
	offline atomic.Bool
	flush   chan struct{}
}

// Spawn starts an engine. Only one with Listener.Audio has a tap.
func Spawn(listener Listener) (*Engine, error) {
	command, link, err := spawn(listener.Audio != nil)
	if err != nil {
		return nil, fmt.Errorf("cannot start an engine: %w", err)
	}
	e := &Engine{listener: listener, command: command, link: link, done: make(chan struct{}), posted: make(chan struct{}, 1), flush: make(chan struct{})}
	e.groups = map[plan.ID]plan.ID{}
	e.lanes.init()
	go e.write()
	go e.wait()
	return e, nil
}

// PID returns the process's ID.
func (e *Engine) PID() int { return e.command.Process.Pid }

// Done is closed once the process has ended.
func (e *Engine) Done() <-chan struct{} { return e.done }

// Gone reports whether the process has ended.
func (e *Engine) Gone() bool {
	select {
	case <-e.done:
		return true
	default:
		return false
	}
}

// Close lets the engine close its driver, and returns once it has ended.
func (e *Engine) Close() { e.end(exitPatience) }

// Kill is Close for an engine that has no device to let go of.
func (e *Engine) Kill() { e.end(0) }

func (e *Engine) end(patience time.Duration) {
	e.lock.Lock()
	e.closing = true
	e.lock.Unlock()
	e.link.Out.Close()
	select {
	case <-e.done:
	case <-time.After(patience):
		_ = e.command.Process.Kill() // it may have just ended
		<-e.done
	}
}

// Send queues a command, and never waits.
func (e *Engine) Send(command wire.Command) { e.SendMIDI(command, nil) }

// SendMIDI is Send for OpMIDI.
func (e *Engine) SendMIDI(command wire.Command, message []byte) {
	e.post(wire.KindCommand, 0, func(w *wire.Writer) {
		if wire.Put(w, command); command.Op == wire.OpMIDI {
			wire.PutList(w, message)
		}
	})
}

func (e *Engine) post(kind wire.Kind, call uint32, body func(*wire.Writer)) {
	e.lock.Lock()
	defer e.lock.Unlock()
	before := len(e.outbox.Bytes)
	e.outbox.Begin(kind, call)
	body(&e.outbox)
	e.outbox.End()
	if kind == wire.KindCommand {
		if e.backlog += len(e.outbox.Bytes) - before; e.backlog > maxBacklog {
			e.outbox.Reset()
			e.condemnLocked(Death{What: "took no more commands"})
		}
	}
	select {
	case e.posted <- struct{}{}:
	default:
	}
}

func (e *Engine) write() {
	var batch []byte
	for {
		select {
		case <-e.posted:
		case <-e.done:
			return
		}
		e.lock.Lock()
		batch, e.outbox.Bytes, e.backlog = e.outbox.Bytes, batch[:0], 0
		e.lock.Unlock()
		_, _ = e.link.Out.Write(batch) // wait deals with an engine that is gone
	}
}

func (e *Engine) read() {
	in := bufio.NewReaderSize(e.link.In, 64<<10)
	var header wire.Header
	var body []byte
	for {
		if _, err := io.ReadFull(in, wire.AsBytes(&header)); err != nil {
			return
		}
		isAnswer := header.Kind == wire.KindDone || header.Kind == wire.KindFailed
		if int(header.Size) > cap(body) || isAnswer {
			body = make([]byte, max(header.Size, 64)) // large enough to be aligned
		}
		if _, err := io.ReadFull(in, body[:header.Size]); err != nil {
			return
		}
		message := &wire.Reader{Bytes: body[:header.Size]}
		if isAnswer {
			e.lanes.answer(header, message)
			body = nil
			continue
		}
		if header.Kind == wire.KindPulse {
			e.pulses.Add(1)
		}
		if e.listener.Report != nil {
			e.listener.Report(e, header.Kind, message)
		}
	}
}

// wait sees the process out: its last reports, then its death, then done.
func (e *Engine) wait() {
	exited, drained := make(chan struct{}), make(chan struct{})
	var watching sync.WaitGroup
	watching.Go(func() { e.watch(exited) })
	go func() {
		defer close(drained)
		e.read()
	}()
	_ = e.command.Wait() // postMortem reads the status
	close(exited)
	select {
	case <-drained:
	case <-time.After(drainPatience):
		e.link.In.Close()
		<-drained
	}
	watching.Wait()
	e.lock.Lock()
	closing, verdict := e.closing, e.verdict
	e.lock.Unlock()
	if !closing && e.listener.Died != nil {
		e.listener.Died(e, postMortem(e.link.Box, e.command.ProcessState, verdict))
	}
	e.lock.Lock()
	e.unmapped = true
	e.lock.Unlock()
	e.link.Close()
	close(e.done)
}

func (e *Engine) condemn(death Death) {
	e.lock.Lock()
	defer e.lock.Unlock()
	e.condemnLocked(death)
}

func (e *Engine) condemnLocked(death Death) {
	if e.verdict == nil {
		e.verdict = &death
		_ = e.command.Process.Kill() // it may have just ended
	}
}
