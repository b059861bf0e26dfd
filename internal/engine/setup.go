package engine

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/driver/alsa"
	"dssihost/internal/driver/asio"
	"dssihost/internal/driver/block"
	"dssihost/internal/driver/file"
	"dssihost/internal/driver/jack"
	"dssihost/internal/driver/midiport"
	"dssihost/internal/driver/null"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
)

const (
	// leastFrames is the least room in the buffers. A period that grows past
	// the room is run in pieces.
	leastFrames = 1024
	// spareProcessors are for the control threads: audio threads keep theirs.
	spareProcessors = 3
	closeTimeout    = 2 * time.Second
)

var openers = map[string]driver.Opener{
	driver.JACK: jack.Open,
	driver.ALSA: alsa.Open,
	driver.ASIO: asio.Open,
	driver.Null: null.Open,
	driver.File: file.Open,
}

func (l *lane) open() error {
	// No audio flows yet, so this garbage is harmless.
	if err := json.Unmarshal(wire.GetText(&l.in), &l.setup); err != nil {
		return err
	}
	runtime.GOMAXPROCS(l.setup.Threads + spareProcessors)
	ffi.EnablePinning()
	if !l.setup.Offline {
		mem.Lock()
	}
	var name, device, bridgeName, note string
	var err error
	if l.setup.Isolated {
		l.opened = l.setup.Host
		bridgeName, err = l.openBridge()
	} else if name, note, err = l.openDriver(); err == nil {
		device = l.driver.Describe()
		l.preparePlayer()
	}
	if err != nil {
		return err
	}
	wire.Put(&l.reply, l.opened)
	for _, text := range []string{name, device, bridgeName, note} {
		wire.PutText(&l.reply, text)
	}
	go l.reportForever()
	return nil
}

// openDriver returns the name of the driver that it took, and a note for the log.
func (e *engine) openDriver() (name, note string, err error) {
	config := e.setup.Driver
	candidates := []string{config.Driver}
	if config.Driver == driver.Auto {
		candidates = []string{driver.JACK, driver.ALSA, driver.Null}
		if runtime.GOOS == "windows" {
			candidates = []string{driver.JACK, driver.ASIO, driver.Null}
		}
	}
	for _, name = range candidates {
		config.Driver = name
		e.driver, err = openers[name](config)
		// A JACK server that answers but refuses us is an error to show, not to play around.
		if err == nil || name == driver.JACK && !errors.Is(err, driver.ErrUnavailable) {
			break
		}
	}
	if err != nil {
		return "", "", err
	}
	e.ports = config.Ports
	e.opened.Info = e.driver.Info()
	e.opened.Frames = cmp.Or(e.setup.Block, max(e.opened.Period, leastFrames))
	if e.setup.Offline {
		e.opened.Frames = e.opened.Period
		return name, "", nil
	}
	if port, err := midiport.Open(config.Client); err == nil {
		e.outside = port
	} else {
		note = err.Error()
	}
	return name, note, nil
}

func (l *lane) start() error {
	defer l.started.Store(true)
	if l.setup.Isolated {
		go l.serveBridge()
		return nil
	}
	if l.setup.Block > 0 {
		l.adapter = block.New(&l.player, l.setup.Block, l.opened.Rate)
		l.adapter.Reserve(len(l.ports.Inputs), len(l.ports.Outputs))
	}
	if err := l.loader.gamblers.deal(); err != nil {
		return err
	}
	l.pool.start()
	l.driverLock.Lock()
	defer l.driverLock.Unlock()
	return l.driver.Start(l.engine)
}

func (l *lane) setPorts() error {
	counts := wire.Get[[2]int](&l.in)
	names := make([]string, counts[0]+counts[1])
	for i := range names {
		names[i] = string(wire.GetText(&l.in))
	}
	l.ports = driver.Ports{Inputs: slices.Clip(names[:counts[0]]), Outputs: names[counts[0]:]}
	if l.adapter != nil {
		l.adapter.Reserve(counts[0], counts[1])
	}
	l.driverLock.Lock()
	defer l.driverLock.Unlock()
	return l.driver.SetPorts(l.ports)
}

func (l *lane) openPanel() error {
	panel, ok := l.driver.(driver.PanelOpener)
	if !ok {
		return fmt.Errorf("%s has no control panel; only ASIO devices do", l.driver.Describe())
	}
	l.driverLock.Lock()
	defer l.driverLock.Unlock()
	return panel.OpenPanel()
}

// steerSharedTransport hands a command to the driver, if its transport is the one followed.
func (e *engine) steerSharedTransport(command wire.Command) bool {
	shared, ok := e.driver.(driver.TransportController)
	if !ok || !e.setup.Driver.FollowTransport || command.Op < wire.OpPlay || command.Op > wire.OpLocate {
		return false
	}
	e.driverLock.Lock()
	defer e.driverLock.Unlock()
	switch command.Op {
	case wire.OpPlay:
		shared.Play()
	case wire.OpStop:
		shared.Stop()
	default:
		shared.Locate(e.frames(command.Time))
	}
	return true
}

func (e *engine) closeDriver() {
	time.AfterFunc(closeTimeout, func() { os.Exit(0) })
	e.driverLock.Lock() // for good: the process ends
	if e.driver != nil {
		e.driver.Close()
	}
}
