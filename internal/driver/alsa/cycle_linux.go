package alsa

import (
	"syscall"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/media/pcm"
	"dssihost/internal/sys/asound"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/rt"
)

// Everything here is [audio thread]. Errors are bare errnos, which need no allocation.

const (
	waitSlice = 50 // milliseconds between looks at stopping
	// stallLimit is how long past its buffer a device may stand still before it counts as lost.
	stallLimit = 2 * time.Second
	// pause keeps a real-time thread from spinning on a device that wakes it too soon.
	pause = 250 * time.Microsecond
	// steadyCycles show that a device plays. One that takes more at once than is queued may allow fewer.
	steadyCycles = 2 * periods
	// A device is lost after maxFalseStarts in a row that take unsteadyLimit together.
	// A start is false if it is not steady, and a slow rig is not to blame.
	maxFalseStarts = 5
	unsteadyLimit  = time.Second
	// fastestClock is how much faster than its rate a device may run.
	fastestClock = 1.02
)

// run plays until Close, or returns why it cannot go on. An xrun (EPIPE) and a
// return from suspend (ESTRPIPE) restart both directions, so their offset holds.
func (d *device) run(p driver.Processor) syscall.Errno {
	for falseStarts, lastSteady := 1, rt.Now(); ; falseStarts++ {
		before := d.channels.Cycle.Position
		d.overloaded = false
		errno := d.restart()
		if errno == 0 {
			errno = d.stream(p)
		}
		if d.overloaded || d.channels.Cycle.Position-before >= int64(steadyCycles*d.info.Period) {
			falseStarts, lastSteady = 0, rt.Now()
		}
		switch {
		case d.stopping.Load():
			return 0
		case !needsRestart(errno), falseStarts >= maxFalseStarts && rt.Now()-lastSteady > int64(unsteadyLimit):
			return errno
		}
		d.xruns.Add(1)
		rt.SleepUntil(rt.Now() + int64(pause))
	}
}

func needsRestart(errno syscall.Errno) bool {
	return errno == syscall.EPIPE || errno == syscall.ESTRPIPE
}

func (d *device) stop() {
	_ = d.out.do(lib.drop) // prepare reports a stream that is broken
	if d.in != nil {
		_ = d.in.do(lib.drop)
	}
}

func (d *device) restart() syscall.Errno {
	d.stop()
	for _, s := range [...]*stream{d.out, d.in} {
		if s == nil {
			continue
		}
		if errno := s.do(lib.prepare); errno != 0 {
			return errno
		}
	}
	pcm.Silence(d.out.encoder.Format, d.out.samples)
	for left := d.queued; left > 0; left -= d.info.Period {
		if errno := d.moveAll(d.out, min(left, d.info.Period)); errno != 0 {
			return errno
		}
	}
	errno := d.out.do(lib.start)
	if errno == 0 && d.in != nil && !d.linked {
		errno = d.in.do(lib.start)
	}
	return errno
}

func (d *device) stream(p driver.Processor) syscall.Errno {
	began := rt.Now()
	for frames := 0; ; frames += d.info.Period {
		// A device with no clock, such as null or a file, would take the whole processor.
		rt.SleepUntil(began + d.duration(frames-d.out.buffer, fastestClock))
		if errno := d.cycle(p); errno != 0 {
			return errno
		}
	}
}

func (d *device) duration(frames int, speed float64) int64 {
	return int64(float64(frames) * float64(time.Second) / (float64(d.info.Rate) * speed))
}

func (d *device) cycle(p driver.Processor) syscall.Errno {
	if errno := d.awaitCycle(); errno != 0 {
		return errno
	}
	if d.in != nil {
		d.in.decode(d.channels.In)
	}
	d.channels.Cycle.Time = rt.Now()
	d.channels.Run(p)
	d.out.encode(d.channels.Out)
	d.overloaded = d.overloaded || rt.Now()-d.channels.Cycle.Time > d.duration(d.info.Period, 1)
	ffi.AllowGC()
	return d.moveAll(d.out, d.info.Period)
}

// awaitCycle returns once a period can be played, and one has been captured.
func (d *device) awaitCycle() syscall.Errno {
	errno := d.await(d.out, d.out.needed)
	if errno == 0 && d.in != nil {
		errno = d.moveAll(d.in, d.info.Period)
	}
	return errno
}

func (d *device) moveAll(s *stream, frames int) syscall.Errno {
	for done := 0; ; {
		moved, errno := s.move(done, frames)
		if errno != 0 && errno != syscall.EAGAIN && errno != syscall.EINTR {
			return errno
		}
		if done += moved; done == frames {
			return 0
		}
		if errno := d.await(s, frames-done); errno != 0 {
			return errno
		}
	}
}

// await returns once so many frames can be moved. After Close it returns ECANCELED.
func (d *device) await(s *stream, frames int) syscall.Errno {
	deadline := rt.Now() + d.duration(s.buffer, 1) + int64(stallLimit)
	for woken := false; !d.stopping.Load(); {
		available := ffi.Call1(lib.available, s.handle)
		switch errno := asound.Errno(available); {
		case errno != 0:
			return errno
		case int(available) >= frames:
			return 0
		case rt.Now() > deadline:
			d.stalled = s
			return syscall.ETIMEDOUT
		case woken:
			rt.SleepUntil(rt.Now() + int64(pause))
		}
		result := ffi.Call2(lib.wait, s.handle, waitSlice)
		if errno := asound.Errno(result); errno != 0 && errno != syscall.EINTR {
			return errno
		}
		woken = int32(result) > 0
		ffi.AllowGC()
	}
	return syscall.ECANCELED
}
