// Package asio is the driver for Steinberg's ASIO 2.3, on 64-bit Windows.
//
//	loaded ─init─▶ initialised ─createBuffers─▶ prepared ─start─▶ running
//
// A driver is called on one thread, its apartment, and calls back on threads of
// its own. Only the registry and COM are Windows code: the rest also builds
// elsewhere, where the tests run it against a driver in C.
package asio

import (
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/rt"
)

const (
	// stallLimit is how long a running driver may go without a buffer switch.
	stallLimit = 3 * time.Second
	// timeCritical is taken to be the priority of the driver's thread, so that the engine's workers get it too.
	timeCritical = 15
)

type state int

const (
	loaded state = iota
	initialised
	prepared
	running
)

// apartment is the thread that a driver lives on.
type apartment interface {
	// post runs work there, after all that was posted before.
	post(work func())
	// create and window are called by posted work.
	create() (object, error)
	window() uintptr
	// showsWindow reports whether the driver has a window open, on any thread.
	showsWindow() bool
	// dismiss closes the driver's windows.
	dismiss()
	// close ends the thread, once its work is done.
	close()
}

// device is an open ASIO driver.
type device struct {
	name      string // as the registry has it
	apartment apartment
	object    object
	state     state
	info      driver.Info
	product   string
	clock     string
	internal  [2]int32 // the driver's own buffering, in and out, which its latencies include
	buffers   []bufferInfo
	monitored []int
	stream    stream

	news      news
	panelOpen atomic.Bool

	toldOfLatencies bool
	seenSwitches    int64
	seenAt          int64
	closed          bool
}

// open takes over the apartment, and closes it on failure.
func open(name string, a apartment, config driver.Config) (driver.Driver, error) {
	defer ffi.Suspect(name)()
	d := &device{name: name, apartment: a, info: driver.Info{Priority: timeCritical}}
	if !current.CompareAndSwap(nil, d) {
		a.close()
		return nil, errors.New("another ASIO driver is already open")
	}
	new(news).gather() // an earlier driver's
	err := d.do(func() error { return d.prepare(config) })
	if err != nil {
		return nil, errors.Join(d.explain(err), d.Close())
	}
	return d, nil
}

func (d *device) do(work func() error) error {
	done := make(chan error)
	d.apartment.post(func() { done <- work() })
	return <-done
}

func (d *device) title() string { return fmt.Sprintf("ASIO device %q", d.name) }

// explain marks what may pass by itself: hardware that is not plugged in, or has no clock.
func (d *device) explain(err error) error {
	refused, _ := errors.AsType[refusal](err)
	if d.state >= initialised { // or else there is no panel to open
		err = fmt.Errorf("%w; %s", err, d.panelHint())
	}
	if refused.result == resultNotPresent || refused.result == resultNoClock {
		return fmt.Errorf("the %s is %w: %w", d.title(), driver.ErrUnavailable, err)
	}
	return fmt.Errorf("cannot use the %s: %w", d.title(), err)
}

func (d *device) panelHint() string {
	return fmt.Sprintf("`dssihost panel \"%s\"` opens its settings", d.name)
}

func (d *device) Describe() string {
	parts := []string{fmt.Sprintf("%s (%s), %d Hz, %d frames", d.title(), d.product, d.info.Rate, d.info.Period)}
	if d.clock != "" {
		parts = append(parts, "clock "+d.clock)
	}
	parts = appendChannels(appendChannels(parts, "outputs", d.stream.out), "inputs", d.stream.in)
	if d.internal != [2]int32{} {
		parts = append(parts, fmt.Sprintf("internal buffers of %d frames in and %d out", d.internal[0], d.internal[1]))
	}
	return strings.Join(parts, "; ")
}

func appendChannels(parts []string, side string, channels []channel) []string {
	if len(channels) == 0 {
		return parts
	}
	var names []string
	for _, c := range channels {
		names = append(names, c.name)
	}
	return append(parts, fmt.Sprintf("%s %s in %s", side, strings.Join(names, ", "), channels[0].encoder.Format))
}

func (d *device) Info() driver.Info { return d.info }

func (d *device) Start(p driver.Processor) error {
	defer ffi.Suspect(d.name)()
	err := d.do(func() error {
		d.stream.begin(d.object, p) // some drivers make the first switch inside start
		if err := d.object.check("start", d.object.call(methodStart)); err != nil {
			return d.explain(err)
		}
		d.state = running
		return nil
	})
	d.seenAt = rt.Now()
	return err
}

func (d *device) SetPorts(ports driver.Ports) error { return d.stream.card.SetPorts(ports) }

// Poll leaves all else until a modal panel has closed, since that holds the apartment.
func (d *device) Poll() driver.Notices {
	d.news.gather()
	notices := driver.Notices{Xruns: d.news.xruns + int(d.stream.xruns.Swap(0))}
	d.news.xruns = 0
	if d.panelOpen.Load() {
		d.seenAt = rt.Now()
		return notices
	}
	notices.Reset = d.news.reset
	if d.news.stale && !notices.Reset {
		notices.Reset, notices.Lost = d.catchUp()
	}
	d.news = news{}
	if !notices.Reset && d.stalled() {
		notices.Lost = fmt.Errorf("the %s has stopped asking for samples", d.title())
	}
	return notices
}

func (d *device) catchUp() (reset bool, lost error) {
	lost = d.do(func() error {
		rate := d.object.rate()
		if rate == 0 {
			return fmt.Errorf("the %s has lost its clock; %s", d.title(), d.panelHint())
		}
		reset = rate != d.info.Rate
		d.readLatencies()
		return nil
	})
	return reset, lost
}

// stalled does not count a switch that has not returned: that is the plugin's fault.
func (d *device) stalled() bool {
	now := rt.Now()
	if switches := d.stream.switches.Load(); switches != d.seenSwitches || d.stream.gate.Load() != gateOpen {
		d.seenSwitches, d.seenAt = switches, now
	}
	return now-d.seenAt > int64(stallLimit)
}

func (d *device) Close() error {
	if d.closed {
		return nil
	}
	d.closed = true
	if d.panelOpen.Load() {
		d.apartment.dismiss()
	}
	d.apartment.post(d.unwind)
	d.apartment.close()
	current.Store(nil)
	return nil
}
