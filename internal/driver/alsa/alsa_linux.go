package alsa

import (
	"cmp"
	"fmt"
	"runtime"
	"sync/atomic"
	"syscall"

	"golang.org/x/sys/unix"

	"dssihost/internal/driver"
	"dssihost/internal/driver/card"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/rt"
)

const (
	defaultDevice = "default"
	defaultRate   = 48000
	// defaultPeriod is at the default rate. A multiple of that rate gets the same time.
	defaultPeriod = 256
	// periods are kept queued. With two, a USB or mixed device has too little slack.
	periods = 3
	// priority is above the kernel's interrupt threads, at 50, and below MIDI's.
	priority = 70
)

// device is an open PCM device.
type device struct {
	name     string
	info     driver.Info
	out, in  *stream // in is nil without capture
	linked   bool    // starting one starts both
	queued   int     // frames of playback that are kept ahead
	channels *card.Channels

	// These two are the audio thread's, until it has ended.
	stalled    *stream // the one that last stood still
	overloaded bool    // a cycle since the last start took longer than it lasts

	xruns    atomic.Int64
	failure  atomic.Uintptr // the errno that ended the audio thread
	stopping atomic.Bool

	// The audio thread waits for start, which Close closes, and closes done.
	start chan driver.Processor
	done  chan struct{}
}

// Open prepares playback, and capture if there are input ports.
func Open(config driver.Config) (driver.Driver, error) {
	if err := bind(); err != nil {
		return nil, err
	}
	d := &device{name: cmp.Or(config.Device, defaultDevice), start: make(chan driver.Processor), done: make(chan struct{})}
	if err := d.settle(config); err != nil {
		d.closeStreams()
		return nil, d.explain(err)
	}
	inputs := 0
	if d.in != nil {
		inputs = d.in.channels
	}
	d.channels = card.New("The "+d.title(), d.info.Period, inputs, d.out.channels, config.Ports)
	card.WarnIfChanged("The "+d.title(), config, d.info)
	granted := make(chan int)
	go d.thread(granted)
	d.info.Priority = <-granted
	return d, nil
}

func (d *device) title() string { return fmt.Sprintf("ALSA device %q", d.name) }

func (d *device) Describe() string {
	text := fmt.Sprintf("%s, %d Hz, %d frames, %s", d.title(), d.info.Rate, d.info.Period, d.out)
	if d.in != nil {
		text += ", " + d.in.String()
	}
	return text
}

func (d *device) Info() driver.Info { return d.info }

func (d *device) Start(p driver.Processor) error {
	d.start <- p
	return nil
}

func (d *device) SetPorts(ports driver.Ports) error { return d.channels.SetPorts(ports) }

func (d *device) Poll() driver.Notices {
	notices := driver.Notices{Xruns: int(d.xruns.Swap(0))}
	if errno := syscall.Errno(d.failure.Load()); errno != 0 {
		notices.Lost = d.explainLoss(errno)
	}
	return notices
}

func (d *device) Close() error {
	if d.stopping.Swap(true) {
		return nil
	}
	close(d.start)
	<-d.done
	d.closeStreams()
	d.channels.Free()
	return nil
}

func (d *device) closeStreams() {
	for _, s := range []*stream{d.in, d.out} {
		if s != nil {
			s.close()
		}
	}
	d.in, d.out, d.linked, d.stalled = nil, nil, false, nil
}

func (d *device) thread(granted chan<- int) {
	defer close(d.done)
	granted <- takePriority()
	if processor, ok := <-d.start; ok {
		ffi.Pin()
		d.failure.Store(uintptr(d.run(processor)))
		ffi.Unpin()
	}
}

// takePriority settles for the user's limit, if that is lower. 0 is none.
func takePriority() int {
	runtime.LockOSThread() // for good, so that the priority ends with the goroutine
	if rt.SetPriority(priority) == nil {
		return priority
	}
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_RTPRIO, &limit) == nil && limit.Cur > 0 && rt.SetPriority(int(limit.Cur)) == nil {
		return int(limit.Cur)
	}
	return 0
}
