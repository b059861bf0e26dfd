// Package null is the driver with no device: a clock that runs the engine in
// real time, gives it silence and discards what it plays.
package null

import (
	"cmp"
	"fmt"
	"runtime"
	"sync/atomic"

	"dssihost/internal/driver"
	"dssihost/internal/media/midi"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/rt"
)

const (
	defaultRate   = 48000
	defaultPeriod = 256
	// priority is below that of JACK servers, so that the clock never disturbs real sound.
	priority = 5
	second   = 1_000_000_000
)

// buffers is never changed once the audio thread can see it.
type buffers struct{ in, out [][]float32 }

type clock struct {
	rate, period int
	priority     int
	buffers      atomic.Pointer[buffers]
	xruns        atomic.Int64
	stopping     atomic.Bool

	// The audio thread waits for start, which Close closes, and closes done.
	start chan driver.Processor
	done  chan struct{}

	cycle           driver.Cycle
	midiIn, midiOut midi.Buffer
}

// Open prepares a clock, at 48000 Hz and 256 frames unless the config says otherwise.
func Open(config driver.Config) (driver.Driver, error) {
	c := &clock{
		rate:   cmp.Or(config.Rate, defaultRate),
		period: cmp.Or(config.Period, defaultPeriod),
		start:  make(chan driver.Processor),
		done:   make(chan struct{}),
	}
	if c.rate < 0 || c.period < 0 || c.period > driver.MaxPeriod {
		return nil, fmt.Errorf("the null clock needs a positive rate and a period of 1 to %d frames", driver.MaxPeriod)
	}
	c.cycle = driver.Cycle{Frames: c.period, MIDIIn: &c.midiIn, MIDIOut: &c.midiOut}
	c.buffers.Store(&buffers{})
	if err := c.SetPorts(config.Ports); err != nil {
		return nil, err
	}
	granted := make(chan int)
	go c.thread(granted)
	c.priority = <-granted
	return c, nil
}

func (c *clock) Describe() string {
	return fmt.Sprintf("the null clock, %d Hz, %d frames", c.rate, c.period)
}

func (c *clock) Info() driver.Info {
	return driver.Info{Rate: c.rate, Period: c.period, Priority: c.priority}
}

func (c *clock) Start(p driver.Processor) error {
	c.start <- p
	return nil
}

func (c *clock) SetPorts(ports driver.Ports) error {
	if max(len(ports.Inputs), len(ports.Outputs)) > driver.MaxPorts {
		return fmt.Errorf("the null clock has at most %d audio ports each way", driver.MaxPorts)
	}
	if old := c.buffers.Load(); !fits(old.in, ports.Inputs) || !fits(old.out, ports.Outputs) {
		c.buffers.Store(&buffers{c.refit(old.in, ports.Inputs), c.refit(old.out, ports.Outputs)})
	}
	return nil
}

func fits(buffers [][]float32, names []string) bool {
	if len(buffers) != len(names) {
		return false
	}
	for place, name := range names {
		if (name == "") != (buffers[place] == nil) {
			return false
		}
	}
	return true
}

func (c *clock) refit(old [][]float32, names []string) [][]float32 {
	fitted := make([][]float32, len(names))
	copy(fitted, old)
	for place, name := range names {
		if name == "" {
			fitted[place] = nil
		} else if fitted[place] == nil {
			fitted[place] = make([]float32, c.period)
		}
	}
	return fitted
}

func (c *clock) Poll() driver.Notices { return driver.Notices{Xruns: int(c.xruns.Swap(0))} }

func (c *clock) Close() error {
	if !c.stopping.Swap(true) {
		close(c.start)
	}
	<-c.done
	return nil
}

func (c *clock) thread(granted chan<- int) {
	defer close(c.done)
	runtime.LockOSThread() // for good, so that the priority ends with the thread
	if rt.SetPriority(priority) == nil {
		granted <- priority
	} else {
		granted <- 0
	}
	if processor, ok := <-c.start; ok {
		ffi.Pin()
		c.run(processor)
		ffi.Unpin()
	}
}

// run counts every deadline from one origin, so that rounding never adds up.
// Like a sound card with two buffers it lets a cycle be one period late; a later
// one is an xrun, and the periods that have passed are lost. [audio thread]
func (c *clock) run(processor driver.Processor) {
	period := int64(c.period)
	origin, frames := rt.Now(), int64(0)
	for !c.stopping.Load() {
		ports := c.buffers.Load()
		c.cycle.In, c.cycle.Out = ports.in, ports.out
		c.cycle.Time = rt.Now()
		c.midiIn.Reset()
		c.midiOut.Reset()
		processor.Process(&c.cycle)
		c.cycle.Position += period
		ffi.AllowGC()

		frames += period
		if now := rt.Now(); now > origin+c.duration(frames+period) {
			c.xruns.Add(1)
			origin, frames = now, period
		}
		rt.SleepUntil(origin + c.duration(frames))
	}
}

// duration converts frames to nanoseconds without overflow.
func (c *clock) duration(frames int64) int64 {
	rate := int64(c.rate)
	return frames/rate*second + frames%rate*second/rate
}
