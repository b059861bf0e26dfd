package console

import (
	"bytes"
	"fmt"
	"io"
	"sync"
	"time"
)

// How many bytes may wait. A plugin that prints without end leaves room for the log.
const (
	logLimit   = 2 << 20
	childLimit = 1 << 20
)

// queue holds text for a writer that may block. What does not fit is counted, and owned up to later.
type queue struct {
	out io.Writer

	lock    sync.Mutex
	waiting []byte
	dropped int // lines
	// written is nil unless write runs, which closes it.
	written chan struct{}
}

func newQueue(out io.Writer) *queue { return &queue{out: out} }

func (q *queue) add(text []byte, limit int) {
	q.lock.Lock()
	defer q.lock.Unlock()
	if len(q.waiting)+len(text) > limit && len(q.waiting) > 0 {
		q.dropped += max(bytes.Count(text, []byte("\n")), 1)
		return
	}
	q.waiting = append(q.waiting, text...)
	if q.written == nil {
		q.written = make(chan struct{})
		go q.write()
	}
}

func (q *queue) copyFrom(child io.Reader) {
	for buffer := make([]byte, 32<<10); ; {
		size, err := child.Read(buffer)
		if err != nil {
			return
		}
		q.add(buffer[:size], childLimit)
	}
}

func (q *queue) write() {
	q.lock.Lock()
	defer q.lock.Unlock()
	for len(q.waiting) > 0 {
		text := q.waiting
		if q.dropped > 0 {
			text = fmt.Appendf(text, "dssihost: warning: %d lines are missing here, because nothing was reading them\n", q.dropped)
		}
		q.waiting, q.dropped = nil, 0
		q.lock.Unlock()
		_, _ = q.out.Write(text) // there is nowhere else to say so
		q.lock.Lock()
	}
	close(q.written)
	q.written = nil
}

func (q *queue) flush(timeout time.Duration) {
	q.lock.Lock()
	written := q.written
	q.lock.Unlock()
	if written != nil {
		select {
		case <-written:
		case <-time.After(timeout):
		}
	}
}
