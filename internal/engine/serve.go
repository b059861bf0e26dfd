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
	"sync"
	"syscall"

	"dssihost/internal/driver"
	"dssihost/internal/engine/player"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
)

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
	if os.Getenv("DSSIHOST_TRACEBACK") == "" {
		ffi.ReportCrashes(&link.Box.Crash)
	}
	ffi.FlushEachLine()
	b := &builder{box: link.Box, out: &output{file: link.Out}, link: player.NewLink(), device: new(device)}
	serve(bufio.NewReaderSize(link.In, 64<<10), b)
	b.device.close()
	return 0
}

// output is the pipe to the supervisor.
type output struct {
	lock sync.Mutex
	file *os.File
}

// send writes finished messages, and empties w. [control thread]
func (o *output) send(w *wire.Writer) {
	if len(w.Bytes) == 0 {
		return
	}
	o.lock.Lock()
	defer o.lock.Unlock()
	if _, err := o.file.Write(w.Bytes); err != nil {
		os.Exit(1) // the supervisor is gone
	}
	w.Reset()
}

// request is a message for a lane, which frees its body.
type request struct {
	wire.Header
	in   wire.Reader
	body []byte
}

// keepBody leaves it to the caller to free the body.
func (r *request) keepBody() (body []byte) {
	body, r.body = r.body, nil
	return body
}

// handler does one lane's requests.
type handler interface {
	do(r *request, reply *wire.Writer) error
}

func serve(in io.Reader, b *builder) {
	var lanes [wire.Lanes]chan request // never closed: lanes end with the process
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
			takeCommand(wire.Reader{Bytes: body}, b.device, b.link)
			continue
		}
		index := header.Call % wire.Lanes
		if lanes[index] == nil {
			lanes[index] = make(chan request, 1)
			activity, handler := &b.box.Lanes[index], handler(b)
			if index > 0 {
				handler = &pluginCaller{table: b.table, activity: activity, openPanel: b.device.openPanel}
			}
			go runLane(lanes[index], handler, activity, b.out)
		}
		lanes[index] <- request{Header: *header, in: wire.Reader{Bytes: body}, body: body}
	}
}

func takeCommand(in wire.Reader, device *device, link *player.Link) {
	command := wire.Get[wire.Command](&in)
	var message []byte
	if command.Op == wire.OpMIDI {
		message = wire.GetList[byte](&in)
	}
	if !device.steerSharedTransport(command) {
		link.Post(command, message)
	}
}

// runLane is a control thread.
func runLane(requests <-chan request, handler handler, activity *wire.Activity, out *output) {
	runtime.LockOSThread() // a crash is traced to its plugin by the thread
	activity.Thread.Store(rt.ThreadID())
	mode, r, reply := ffi.FloatMode(), new(request), new(wire.Writer)
	for *r = range requests {
		reply.Begin(wire.KindDone, r.Call)
		if err := handler.do(r, reply); err != nil {
			reply.Reset()
			reply.Begin(wire.KindFailed, r.Call)
			putFailure(reply, err)
		}
		activity.Leave()
		ffi.SetFloatMode(mode)
		reply.End()
		out.send(reply)
		mem.FreeSlice(r.body)
	}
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
