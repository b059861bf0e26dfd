package lv2format

// Plugins log from any thread, the audio thread too. Their lines wait in a ring, and are dropped if that is full.

import (
	"bytes"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"dssihost/internal/sys/ffi"
)

const logInterval = 100 * time.Millisecond

// logger is the handle of a plugin's log. It starts as ffi.Variadic needs.
type logger struct {
	vprintf uintptr
	name    string
}

var logRing struct {
	taken, written atomic.Uint64
	lines          [256]struct {
		ready atomic.Bool
		text  [512]byte
	}
	writing sync.Mutex
}

// logLine is vprintf. [audio thread]
func logLine(handle, level, format, arguments uintptr) uintptr {
	r := &logRing
	for uint32(level) != ids.logTrace {
		number := r.taken.Load()
		if number-r.written.Load() >= uint64(len(r.lines)) {
			break
		}
		if !r.taken.CompareAndSwap(number, number+1) {
			continue
		}
		line := &r.lines[number%uint64(len(r.lines))]
		start := copy(line.text[:len(line.text)/4], ffi.At[logger](handle).name)
		start += copy(line.text[start:], ": ")
		size := ffi.Call4(libc.vsnprintf, addressOf(&line.text[start]), uintptr(len(line.text)-start), format, arguments)
		line.ready.Store(true)
		return size
	}
	return 0
}

func logWaits() bool { return logRing.taken.Load() != logRing.written.Load() }

// writeLog passes on the lines that wait, as if their plugins had printed them. [control thread]
func writeLog() {
	logRing.writing.Lock()
	defer logRing.writing.Unlock()
	drainLog(os.Stderr)
}

func drainLog(out io.Writer) {
	for r := &logRing; ; r.written.Add(1) {
		line := &r.lines[r.written.Load()%uint64(len(r.lines))]
		if !line.ready.Swap(false) {
			return
		}
		text, _, _ := bytes.Cut(line.text[:], []byte{0})
		_, _ = out.Write(append(bytes.TrimRight(text, "\n"), '\n')) // there is nowhere else to say it
	}
}

func writeLogForever() {
	for {
		time.Sleep(logInterval)
		writeLog()
	}
}
