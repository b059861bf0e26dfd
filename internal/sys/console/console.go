// Package console is standard error, for the log and for what child processes print.
//
// A terminal stops taking text at Ctrl-S, and so does a pipe that nobody reads.
// A command should then wait, but a daemon must not: see NeverWait.
package console

import (
	"io"
	"os"
	"sync/atomic"
	"time"
)

const (
	// flushTimeout is for a reader that is merely slow.
	flushTimeout = 200 * time.Millisecond
	// childTimeout is for a pipe that some child still holds open.
	childTimeout = 50 * time.Millisecond
)

var (
	queued   atomic.Pointer[queue]
	children atomic.Pointer[os.File]
)

// Log is where this process writes.
var Log io.Writer = logWriter{}

type logWriter struct{}

func (logWriter) Write(text []byte) (int, error) {
	if q := queued.Load(); q != nil {
		q.add(text, logLimit)
		return len(text), nil
	}
	return os.Stderr.Write(text)
}

// ForChild is where a process that is about to be started writes.
func ForChild() *os.File {
	if pipe := children.Load(); pipe != nil {
		return pipe
	}
	return os.Stderr
}

// NeverWait has text wait in memory, in place of its writer, until restore.
func NeverWait() (restore func()) {
	q, drained := newQueue(os.Stderr), make(chan struct{})
	queued.Store(q)
	if reader, writer, err := os.Pipe(); err == nil { // if not, children write for themselves
		children.Store(writer)
		go func() {
			defer close(drained)
			defer reader.Close()
			q.copyFrom(reader)
		}()
	}
	return func() {
		if writer := children.Swap(nil); writer != nil {
			writer.Close()
			select {
			case <-drained:
			case <-time.After(childTimeout):
			}
		}
		queued.Store(nil)
		q.flush(5 * flushTimeout)
	}
}

// Flush gives the text that waits a moment to get out.
func Flush() {
	if q := queued.Load(); q != nil {
		q.flush(flushTimeout)
	}
}
