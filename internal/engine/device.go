package engine

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync"
	"syscall"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/driver/alsa"
	"dssihost/internal/driver/asio"
	"dssihost/internal/driver/file"
	"dssihost/internal/driver/jack"
	"dssihost/internal/driver/midiport"
	"dssihost/internal/driver/null"
	"dssihost/internal/protocol/wire"
)

const (
	// leastFrames is the least room in the buffers. A period that grows past
	// the room is run in pieces.
	leastFrames  = 1024
	closeTimeout = 2 * time.Second
)

var openers = map[string]driver.Opener{
	driver.JACK: jack.Open,
	driver.ALSA: alsa.Open,
	driver.ASIO: asio.Open,
	driver.Null: null.Open,
	driver.File: file.Open,
}

// device keeps the driver's methods to one control thread at a time.
type device struct {
	lock   sync.Mutex
	driver driver.Driver // nil in an isolated engine
	midi   driver.MIDIPort
	// shared is the driver's transport, if that is the one followed.
	shared driver.TransportController
	rate   int
}

// description is for the log.
type description struct {
	driver, device string
	note           string // why there is no MIDI beside the driver's
}

func (d *device) open(setup *wire.Setup) (opened wire.Opened, described description, err error) {
	taken, described, err := openDriver(setup.Driver)
	if err != nil {
		return opened, described, err
	}
	d.lock.Lock()
	defer d.lock.Unlock()
	opened.Info = taken.Info()
	d.driver, d.rate = taken, opened.Rate
	if setup.Driver.FollowTransport {
		d.shared, _ = taken.(driver.TransportController)
	}
	if setup.Offline {
		opened.Frames, opened.Usual = opened.Period, opened.Period
		return opened, described, nil
	}
	opened.Frames, opened.Usual = cmp.Or(setup.Block, max(opened.Period, leastFrames)), cmp.Or(setup.Block, opened.Period)
	if port, err := midiport.Open(setup.Driver.Client); err == nil {
		d.midi = port
	} else {
		described.note = err.Error()
	}
	return opened, described, nil
}

// openDriver describes what it has opened. Auto takes JACK, else a sound card, else the null clock.
func openDriver(config driver.Config) (driver.Driver, description, error) {
	if config.Driver != driver.Auto {
		return openAs(config.Driver, config)
	}
	opened, described, err := openAs(driver.JACK, config)
	if !errors.Is(err, driver.ErrUnavailable) { // a server that refuses us is an error to show
		return opened, described, err
	}
	cardDriver := driver.ALSA
	if runtime.GOOS == "windows" {
		cardDriver = driver.ASIO
	}
	opened, described, cardErr := openAs(cardDriver, config)
	// Silence is no stand-in for a device that was asked for, or for one that is only slow to start.
	named := config.Device != "" && config.Device != "default"
	if cardErr == nil || named || errors.Is(cardErr, syscall.ETIMEDOUT) {
		return opened, described, cardErr
	}
	opened, described, err = openAs(driver.Null, config)
	described.device += " (" + cardErr.Error() + ")"
	return opened, described, err
}

func openAs(name string, config driver.Config) (driver.Driver, description, error) {
	config.Driver = name
	opened, err := openers[name](config)
	if err != nil {
		return nil, description{}, err
	}
	return opened, description{driver: name, device: opened.Describe()}, nil
}

func (d *device) start(processor driver.Processor) error {
	d.lock.Lock()
	defer d.lock.Unlock()
	return d.driver.Start(processor)
}

func (d *device) setPorts(ports driver.Ports) error {
	d.lock.Lock()
	defer d.lock.Unlock()
	return d.driver.SetPorts(ports)
}

func (d *device) openPanel() error {
	d.lock.Lock()
	defer d.lock.Unlock()
	panel, ok := d.driver.(driver.PanelOpener)
	if !ok {
		return fmt.Errorf("%s has no control panel; only ASIO devices do", d.driver.Describe())
	}
	return panel.OpenPanel()
}

// steerSharedTransport reports whether a command was for the driver's transport.
func (d *device) steerSharedTransport(command wire.Command) bool {
	if d.shared == nil || command.Op < wire.OpPlay || command.Op > wire.OpLocate {
		return false
	}
	d.lock.Lock()
	defer d.lock.Unlock()
	switch command.Op {
	case wire.OpPlay:
		d.shared.Play()
	case wire.OpStop:
		d.shared.Stop()
	default:
		d.shared.Locate(int64(command.Time*float64(d.rate) + 0.5))
	}
	return true
}

// poll calls use with the driver, unless a lane has it: a slow one must not stop the heartbeat.
func (d *device) poll(use func(driver.Driver)) {
	if d.lock.TryLock() {
		defer d.lock.Unlock()
		use(d.driver)
	}
}

func (d *device) close() {
	time.AfterFunc(closeTimeout, func() { os.Exit(0) })
	d.lock.Lock() // for good: the process ends
	if d.driver != nil {
		d.driver.Close()
	}
}
