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
	// maxFalseStarts in a row, with no cycle between them, mean that the device is broken.
	maxFalseStarts = 100
	// fastestClock is how much faster than its rate a device may run.
	fastestClock = 1.02
)

// run plays until Close, or returns why it cannot go on. An xrun (EPIPE) and a
// return from suspend (ESTRPIPE) restart both directions, so their offset holds.
func (d *device) run(p driver.Processor) syscall.Errno {
	for falseStarts := 0; ; falseStarts++ {
		before := d.channels.Cycle.Position
		errno := d.restart()
		if errno == 0 {
			errno = d.stream(p)
		}
		if d.channels.Cycle.Position != before {
			falseStarts = 0
		}
		switch {
		case d.stopping.Load():
			return 0
		case errno != syscall.EPIPE && errno != syscall.ESTRPIPE, falseStarts == maxFalseStarts:
			return errno
		}
		d.xruns.Add(1)
		rt.SleepUntil(rt.Now() + int64(pause))
	}
}

func (d *device) restart() syscall.Errno {
	for _, s := range [...]*stream{d.out, d.in} {
		if s == nil {
			continue
		}
		_ = s.do(lib.drop) // prepare reports a stream that is broken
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
	if errno := d.await(d.out, d.out.needed); errno != 0 {
		return errno
	}
	if d.in != nil {
		if errno := d.moveAll(d.in, d.info.Period); errno != 0 {
			return errno
		}
		d.in.decode(d.channels.In)
	}
	d.channels.Cycle.Time = rt.Now()
	d.channels.Run(p)
	d.out.encode(d.channels.Out)
	ffi.AllowGC()
	return d.moveAll(d.out, d.info.Period)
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
