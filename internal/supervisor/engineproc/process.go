package engineproc

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"dssihost/internal/protocol/wire"
)

const (
	// maxBacklog is how many bytes of commands an engine may leave unread.
	maxBacklog   = 64 << 20
	maxKeptBatch = 16 << 20
	exitTimeout  = 3 * time.Second
	// drainTimeout is for a pipe that something a plugin has forked keeps open.
	drainTimeout = 100 * time.Millisecond
)

// process is a real Engine.
type process struct {
	listener Listener
	command  *exec.Cmd
	link     *wire.Link
	lanes    *lanes
	done     chan struct{} // closed by wait
	posted   chan struct{}
	flush    chan struct{}

	lock     sync.Mutex
	outbox   wire.Writer
	backlog  int // bytes of commands in outbox
	verdict  *Death
	closing  bool
	unmapped bool // the box is gone

	opened, offline atomic.Bool
	// reporting is set while the listener has a report, and so the engine's next ones must wait.
	reporting atomic.Bool
}

// Spawn is the Spawner of real engines.
func Spawn(listener Listener) (Engine, error) {
	command, link, err := spawn(listener.Audio != nil)
	if err != nil {
		return nil, fmt.Errorf("cannot start an engine: %w", err)
	}
	p := &process{
		listener: listener, command: command, link: link, lanes: newLanes(),
		done: make(chan struct{}), posted: make(chan struct{}, 1), flush: make(chan struct{}),
	}
	go p.write()
	go p.wait()
	return p, nil
}

func (p *process) PID() int { return p.command.Process.Pid }

// Alive asks the system, since the goroutine in wait may not have had its turn yet.
func (p *process) Alive() bool {
	return !Gone(p) && !errors.Is(p.command.Process.Signal(syscall.Signal(0)), os.ErrProcessDone)
}

func (p *process) Done() <-chan struct{} { return p.done }

func (p *process) Close() { p.end(exitTimeout) }

func (p *process) Kill() { p.end(0) }

func (p *process) end(timeout time.Duration) {
	p.lock.Lock()
	p.closing = true
	p.lock.Unlock()
	p.link.Out.Close()
	select {
	case <-p.done:
	case <-time.After(timeout):
		_ = p.command.Process.Kill() // it may have just ended
		<-p.done
	}
}

func (p *process) Send(command wire.Command, message ...byte) {
	p.post(wire.KindCommand, 0, func(w *wire.Writer) {
		wire.Put(w, command)
		if command.Op == wire.OpMIDI {
			wire.PutList(w, message)
		}
	})
}

func (p *process) post(kind wire.Kind, call uint32, body func(*wire.Writer)) {
	p.lock.Lock()
	defer p.lock.Unlock()
	before := len(p.outbox.Bytes)
	p.outbox.Begin(kind, call)
	body(&p.outbox)
	p.outbox.End()
	if kind == wire.KindCommand {
		p.backlog += len(p.outbox.Bytes) - before
		if p.backlog > maxBacklog {
			p.outbox.Reset()
			p.killLocked(Death{What: "took no more commands"})
		}
	}
	select {
	case p.posted <- struct{}{}:
	default:
	}
}

func (p *process) write() {
	var batch []byte
	for {
		select {
		case <-p.posted:
		case <-p.done:
			return
		}
		p.lock.Lock()
		batch, p.outbox.Bytes, p.backlog = p.outbox.Bytes, batch[:0], 0
		p.lock.Unlock()
		_, _ = p.link.Out.Write(batch) // wait deals with an engine that is gone
		// A long song's copy is freed now, or each new engine would add one.
		if cap(batch) > maxKeptBatch {
			batch = nil
			debug.FreeOSMemory()
		}
	}
}

func (p *process) read() {
	in := bufio.NewReaderSize(p.link.In, 64<<10)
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
			p.lanes.answer(header, message)
			body = nil
			continue
		}
		if p.listener.Report != nil {
			p.reporting.Store(true)
			p.listener.Report(p, readReport(header.Kind, message))
			p.reporting.Store(false)
		}
	}
}

// wait sees the process out: its last reports, then its death, then done.
func (p *process) wait() {
	exited, drained := make(chan struct{}), make(chan struct{})
	var watching sync.WaitGroup
	watching.Go(func() { p.watch(exited) })
	if p.listener.Audio != nil {
		watching.Go(func() { p.readTap(exited) })
	}
	go func() {
		defer close(drained)
		p.read()
	}()
	_ = p.command.Wait() // causeOfDeath reads the status
	close(exited)
	select {
	case <-drained:
	case <-time.After(drainTimeout):
		p.link.In.Close()
		<-drained
	}
	watching.Wait()
	p.lock.Lock()
	closing, verdict := p.closing, p.verdict
	p.lock.Unlock()
	if !closing && p.listener.Died != nil {
		p.listener.Died(p, causeOfDeath(p.link.Box, p.command.ProcessState, verdict))
	}
	p.lock.Lock()
	p.unmapped = true
	p.lock.Unlock()
	p.link.Close()
	close(p.done)
}

func (p *process) killFor(death Death) {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.killLocked(death)
}

func (p *process) killLocked(death Death) {
	if p.verdict == nil {
		p.verdict = &death
		_ = p.command.Process.Kill() // it may have just ended
	}
}
