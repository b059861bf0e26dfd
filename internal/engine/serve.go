package engine

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
)

// The one engine of this process. Its tables are large but mostly untouched,
// and C's callbacks have no other way to it.
var theEngine engine

// Main runs an engine until the supervisor closes its pipe.
func Main(args []string) int {
	debug.SetGCPercent(-1)
	debug.SetMemoryLimit(1<<63 - 1) // the reporter keeps the limit, whatever GOMEMLIMIT says
	// A service manager signals every process. The supervisor must save first.
	signal.Ignore(os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	link, err := wire.Accept(args)
	if err != nil {
		fmt.Fprintln(os.Stderr, "dssihost: the engine cannot start:", err)
		return 1
	}
	e := &theEngine
	e.box, e.out = link.Box, link.Out
	e.commands = rt.NewRing[wire.Command](commandRingSize)
	e.commandBytes = rt.NewRing[byte](2 * wire.MaxMessage)
	e.shares = map[*byte]*mem.Shared{}
	if os.Getenv("DSSIHOST_TRACEBACK") == "" {
		ffi.ReportCrashes(&e.box.Crash)
	}
	e.serve(bufio.NewReaderSize(link.In, 64<<10))
	e.closeDriver()
	return 0
}

// request is a message for a lane, which frees its body.
type request struct {
	wire.Header
	body []byte
}

// lane is a control thread.
type lane struct {
	*engine
	requests chan request // never closed: lanes end with the process
	activity *wire.Activity
	in       wire.Reader
	reply    wire.Writer
	answer   []byte
}

func (e *engine) serve(in io.Reader) {
	var lanes [wire.Lanes]*lane
	header := new(wire.Header)
	commandBody := mem.Slice[byte](2 * wire.MaxMessage)
	for {
		if _, err := io.ReadFull(in, wire.AsBytes(header)); err != nil {
			return
		}
		var body []byte
		if header.Kind == wire.KindCommand {
			body = commandBody[:header.Size]
		} else {
			body = mem.Slice[byte](int(header.Size))
		}
		if _, err := io.ReadFull(in, body); err != nil {
			return
		}
		if header.Kind == wire.KindCommand {
			e.takeCommand(wire.Reader{Bytes: body})
			continue
		}
		index := header.Call % wire.Lanes
		if lanes[index] == nil {
			lanes[index] = &lane{engine: e, requests: make(chan request, 1), activity: &e.box.Lanes[index]}
			go lanes[index].work()
		}
		lanes[index].requests <- request{Header: *header, body: body}
	}
}

func (e *engine) takeCommand(in wire.Reader) {
	command := wire.Get[wire.Command](&in)
	var message []byte
	if command.Op == wire.OpMIDI {
		message = wire.GetList[byte](&in)
		command.Index = int32(len(message))
	}
	if !e.steerSharedTransport(command) {
		e.post(command, message)
	}
}

// post waits for room in the rings, so that no command is lost. [control thread]
func (e *engine) post(command wire.Command, message []byte) {
	e.commandLock.Lock()
	defer e.commandLock.Unlock()
	for _, b := range message {
		for !e.commandBytes.Push(b) {
			time.Sleep(pollInterval)
		}
	}
	for !e.commands.Push(command) {
		time.Sleep(pollInterval)
	}
}

func (l *lane) work() {
	runtime.LockOSThread() // a crash is traced to its plugin by the thread
	l.activity.Thread.Store(rt.ThreadID())
	mode := ffi.FloatMode()
	for r := range l.requests {
		l.in = wire.Reader{Bytes: r.body}
		l.reply.Begin(wire.KindDone, r.Call)
		if err := l.do(&r); err != nil {
			l.reply.Reset()
			l.reply.Begin(wire.KindFailed, r.Call)
			putFailure(&l.reply, err)
		}
		l.activity.Leave()
		ffi.SetFloatMode(mode)
		l.reply.End()
		l.send(&l.reply)
		mem.FreeSlice(r.body)
	}
}

func (l *lane) do(r *request) error {
	switch r.Kind {
	case wire.KindOpen:
		return l.open()
	case wire.KindStart:
		return l.start()
	case wire.KindPorts:
		return l.setPorts()
	case wire.KindPanel:
		return l.openPanel()
	case wire.KindLoad:
		return l.load()
	case wire.KindPlan:
		l.install(r.body)
		r.body = nil
	case wire.KindSong:
		l.setSong()
		r.body = nil
	case wire.KindSync:
		l.sync()
	case wire.KindConfigure:
		l.configure()
	case wire.KindPrograms:
		l.listPrograms()
	case wire.KindEnable:
		l.enable()
	case wire.KindReset:
		l.reset()
	case wire.KindUnload:
		l.unload()
	}
	return nil
}

func putFailure(w *wire.Writer, err error) {
	failure := wire.Failed
	switch {
	case errors.Is(err, driver.ErrUnavailable):
		failure = wire.Unavailable
	case errors.Is(err, driver.ErrReopen):
		failure = wire.Reopen
	}
	wire.Put(w, failure)
	wire.PutText(w, err.Error())
}
