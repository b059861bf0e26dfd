// Package jack is the driver for a JACK server: JACK1, JACK2 or PipeWire.
// It makes ports and leaves their connections to package patchbay.
package jack

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"sync/atomic"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/driver/jack/libjack"
	"dssihost/internal/sys/ffi"
)

const (
	// nameWait covers the few periods that a server takes to drop a crashed client.
	nameWait  = 2 * time.Second
	nameRetry = 3 * time.Millisecond
	// closeWait bounds Close, because libjack waits long for a server that hangs.
	closeWait = 500 * time.Millisecond
)

var errLost = fmt.Errorf("the JACK server has gone: %w", driver.ErrUnavailable)

// jackDriver is active from Open on, and silent until Start, so that its ports
// can be connected before the first sound.
type jackDriver struct {
	*libjack.Client
	name   string
	rate   int
	period int     // the last that the server gave
	id     uintptr // the callbacks' argument
	closed bool
	xruns  libjack.Signal

	midiIn, midiOut uintptr
	connections     connections
	peers           [maxSenders]uintptr // room for Poll
	inputs, outputs portSet
	latency         latencyState
	freewheeling    atomic.Bool
	audio           audioThread
}

// Available returns nil if a server answers, and else says what is missing.
func Available() error {
	client, err := libjack.Open("dssihost-query", 0)
	if err != nil {
		return unavailable(err)
	}
	client.Close()
	return nil
}

// Devices lists the server, if one answers.
func Devices() []driver.Device {
	client, err := libjack.Open("dssihost-query", 0)
	if err != nil {
		return nil
	}
	defer client.Close()
	return []driver.Device{{
		Driver:      driver.JACK,
		Name:        libjack.ServerName(),
		Description: fmt.Sprintf("JACK server, %d Hz, %d frames", sampleRate(client), period(client)),
	}}
}

func unavailable(err error) error { return fmt.Errorf("JACK is %w: %w", driver.ErrUnavailable, err) }

func sampleRate(c *libjack.Client) int { return int(uint32(ffi.Call1(c.Lib.SampleRate, c.Handle))) }
func period(c *libjack.Client) int     { return int(uint32(ffi.Call1(c.Lib.BufferSize, c.Handle))) }

// Open joins the running server, whose rate and period overrule the config's.
func Open(config driver.Config) (driver.Driver, error) {
	client, err := openExactly(config.Client)
	if err != nil {
		return nil, err
	}
	d := &jackDriver{Client: client, name: config.Client, rate: sampleRate(client), period: period(client)}
	if err := d.prepare(config); err != nil {
		if d.Lost() {
			err = errLost
		}
		d.Close()
		return nil, err
	}
	return d, nil
}

// openExactly takes the very name asked for, since connections are kept by name.
func openExactly(name string) (*libjack.Client, error) {
	lib, err := libjack.Load()
	if err != nil {
		return nil, unavailable(err)
	}
	// JACK2 counts one byte more than it takes, besides the NUL.
	longest := int(int32(ffi.Call0(lib.ClientNameSize))) - 2
	if name == "" || len(name) > longest || strings.Contains(name, ":") {
		return nil, fmt.Errorf("%q cannot name a JACK client: give --name 1 to %d bytes with no colon", name, longest)
	}
	for start := time.Now(); time.Since(start) < nameWait; time.Sleep(nameRetry + time.Since(start)/16) {
		client, err := libjack.Open(name, libjack.UseExactName)
		switch {
		case errors.Is(err, libjack.ErrRefused):
		case err != nil:
			return nil, unavailable(err)
		case client.Port(name+":"+midiInName) != 0:
			// PipeWire lets two clients ask for one name, and renames the second.
			client.Close()
		default:
			return client, nil
		}
	}
	if err := Available(); err != nil {
		return nil, err
	}
	return nil, fmt.Errorf("a JACK client named %q is already running: choose another name with --name", name)
}

func (d *jackDriver) prepare(config driver.Config) error {
	d.audio.prepare(config.FollowTransport)
	if err := d.registerPorts(config.Ports); err != nil {
		return err
	}
	d.xruns = d.NewSignal(d.Lib.SetXrunCallback)
	d.setCallbacks()
	if err := d.Activate(); err != nil {
		return unavailable(err)
	}
	return nil
}

func (d *jackDriver) Describe() string {
	return fmt.Sprintf("JACK client %s, %d Hz, %d frames", d.name, d.rate, d.Info().Period)
}

func (d *jackDriver) Info() driver.Info {
	info := driver.Info{Rate: d.rate, Priority: d.audio.realTimePriority()}
	if !d.Lost() {
		d.period = period(d.Client)
	}
	info.Period = d.period
	info.InputLatency, info.OutputLatency = int(d.latency.input.Load()), int(d.latency.output.Load())
	return info
}

func (d *jackDriver) Start(p driver.Processor) error {
	if d.Lost() {
		return errLost
	}
	d.xruns.Take()
	d.audio.processor = p
	d.audio.running.Store(true)
	return nil
}

func (d *jackDriver) Poll() driver.Notices {
	if d.Lost() {
		return driver.Notices{Lost: errLost}
	}
	d.connections.update(d.AppendPeers(d.peers[:0], d.midiIn))
	return driver.Notices{Xruns: d.xruns.Take(), Reset: sampleRate(d.Client) != d.rate}
}

// Close leaves a lost client as it is: libjack may wait for threads that will
// never wake, and the process is about to end.
func (d *jackDriver) Close() error {
	if d.closed {
		return nil
	}
	d.closed = true
	d.audio.running.Store(false)
	if !d.audio.awaitCycleEnd(closeWait) {
		return errors.New("the audio thread did not stop")
	}
	if d.Lost() {
		return nil
	}
	closed := make(chan struct{})
	go func() {
		d.Client.Close()
		d.forgetCallbacks()
		close(closed)
	}()
	select {
	case <-closed:
		return nil
	case <-time.After(closeWait):
		return errors.New("the JACK server does not answer")
	}
}

func (d *jackDriver) Play() { ffi.Call1(d.Lib.TransportStart, d.Handle) }
func (d *jackDriver) Stop() { ffi.Call1(d.Lib.TransportStop, d.Handle) }

func (d *jackDriver) Locate(frame int64) {
	ffi.Call2(d.Lib.TransportSeek, d.Handle, uintptr(min(max(frame, 0), math.MaxUint32)))
}
