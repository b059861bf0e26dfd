package alsa

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"slices"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"dssihost/internal/driver"
	"dssihost/internal/driver/card"
	"dssihost/internal/sys/asound"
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
	// nodeGrace lets a card that is being plugged in get its capture node too.
	nodeGrace = 200 * time.Millisecond
)

// device is an open PCM device.
type device struct {
	name     string
	info     driver.Info
	out, in  *stream // in is nil without capture
	linked   bool    // starting one starts both
	queued   int     // frames of playback that are kept ahead
	channels *card.Channels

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
	if err := d.prepare(config); err != nil {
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

func (d *device) prepare(config driver.Config) (err error) {
	d.out, err = openStream(d.name, playback, wish{
		channels:  cmp.Or(len(config.Ports.Outputs), 2),
		rate:      cmp.Or(config.Rate, defaultRate),
		period:    config.Period,
		exactRate: config.Rate != 0,
	})
	if err != nil {
		return err
	}
	period := d.out.period
	if period > driver.MaxPeriod || d.out.buffer < 2*period {
		return fmt.Errorf("it offers a period of %d frames in a buffer of %d; two periods of at most %d are needed", period, d.out.buffer, driver.MaxPeriod)
	}
	d.info = driver.Info{Rate: d.out.rate, Period: period}
	d.queued = periods * period
	if inputs := len(config.Ports.Inputs); inputs > 0 {
		if err := d.prepareCapture(inputs); err != nil {
			return err
		}
	}
	d.queued = min(d.queued, d.out.buffer)
	d.info.OutputLatency = d.queued - period
	d.out.allocate(period)
	// A mixed device may have a far larger buffer than was asked for; only a part is filled.
	return d.out.wakeAt(d.out.buffer - d.queued + period)
}

// prepareCapture leaves d.in nil if the device only plays.
func (d *device) prepareCapture(channels int) (err error) {
	w := wish{channels: channels, rate: d.info.Rate, period: d.info.Period, exactRate: true}
	if d.in, err = openStream(d.name, capture, w); isAbsent(err) {
		time.Sleep(nodeGrace)
		d.in, err = openStream(d.name, capture, w)
	}
	switch {
	case isAbsent(err):
		return nil
	case err != nil:
		return fmt.Errorf("capture: %w", err)
	case d.in.rate != w.rate:
		return fmt.Errorf("it plays at %d Hz but records at %d Hz; set a rate that it has for both", w.rate, d.in.rate)
	}
	d.in.allocate(w.period)
	d.info.InputLatency = w.period
	d.queued += max(0, d.in.period-w.period) // capture comes in larger lumps
	d.linked = asound.Errno(ffi.Call2(lib.link, d.out.handle, d.in.handle)) == 0
	return d.in.wakeAt(w.period)
}

func isAbsent(err error) bool {
	var errno syscall.Errno
	return errors.As(err, &errno) && slices.Contains([]syscall.Errno{
		syscall.ENOENT, syscall.ENODEV, syscall.ENXIO, syscall.EBADFD, syscall.EIO, syscall.ECONNREFUSED, syscall.EHOSTDOWN,
	}, errno)
}

// explain marks what may pass by itself. That includes a refusal, because a card
// that is being plugged in gets its permissions a moment after its nodes.
func (d *device) explain(err error) error {
	var reason string
	switch {
	case isAbsent(err):
		reason = "it is not plugged in, or `dssihost devices` has no such name"
	case errors.Is(err, syscall.EBUSY), errors.Is(err, syscall.EAGAIN):
		reason = "another program is using it"
	case errors.Is(err, fs.ErrPermission):
		reason = "this user may not open it; join the audio group"
	default:
		return fmt.Errorf("cannot use the %s: %w", d.title(), err)
	}
	return fmt.Errorf("the %s is %w: %s", d.title(), driver.ErrUnavailable, reason)
}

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
	switch errno := syscall.Errno(d.failure.Load()); {
	case errno == 0:
	case errno == syscall.ETIMEDOUT:
		notices.Lost = fmt.Errorf("the %s has stopped taking samples", d.title())
	case isAbsent(errno):
		notices.Lost = fmt.Errorf("the %s has gone", d.title())
	default:
		notices.Lost = fmt.Errorf("the %s has failed: %w", d.title(), errno)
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
}

func (d *device) thread(granted chan<- int) {
	defer close(d.done)
	runtime.LockOSThread() // for good, so that the priority ends with the thread
	granted <- takePriority()
	if processor, ok := <-d.start; ok {
		ffi.Pin()
		d.failure.Store(uintptr(d.run(processor)))
		ffi.Unpin()
	}
}

// takePriority settles for the user's limit, if that is lower. 0 is none.
func takePriority() int {
	if rt.SetPriority(priority) == nil {
		return priority
	}
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_RTPRIO, &limit) == nil && limit.Cur > 0 && rt.SetPriority(int(limit.Cur)) == nil {
		return int(limit.Cur)
	}
	return 0
}
