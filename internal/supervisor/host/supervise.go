package host

// The life of engines: one is started, plays until it dies or its driver is
// lost, and the next is started from the same state.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime"
	"sync"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/patchbay"
	"dssihost/session"
)

const (
	retryDelay = 300 * time.Millisecond
	// Engines that each last less than shortLife are started ever more slowly, after the first few.
	shortLife       = 2 * time.Second
	quickRestarts   = 8
	maxRestartDelay = 5 * time.Second
)

type supervisor struct {
	detached chan struct{} // the engine is no longer the host's
	quit     chan struct{} // closed by Quit
	quitting sync.Once

	waiting string
	starts  int
	// chosen is the driver that auto took at first, and keeps.
	chosen     string
	bayOptions patchbay.Options
	// stillborn is the death of an engine that did not get to play.
	stillborn engineproc.Death
	lost      engineproc.Engine // one whose driver went before it got to play
	mysteries int               // crashes that no plugin was blamed for
}

func (s *supervisor) init() {
	s.detached, s.quit, s.waiting = make(chan struct{}, 1), make(chan struct{}), "the engine to start"
}

// settings are what an engine cannot change once it is open.
type settings struct {
	session.Audio
	name      string
	followsBy string
}

func (h *Host) wantedSettings() settings {
	audio := h.live.Audio
	audio.Driver = cmp.Or(h.options.Driver, audio.Driver)
	audio.Rate, audio.Period = cmp.Or(h.options.Rate, audio.Rate), cmp.Or(h.options.Period, audio.Period)
	return settings{Audio: audio, name: cmp.Or(h.options.Name, h.live.Name), followsBy: h.live.Transport.Sync}
}

func (s settings) followsDriver() bool { return s.followsBy == driver.JACK }

func (h *Host) setup(ports driver.Ports) wire.Setup {
	s, meter := h.settings, h.live.Transport
	return wire.Setup{
		Driver: driver.Config{
			Driver: cmp.Or(h.supervisor.chosen, s.Driver), Client: s.name, Device: s.Device, Rate: s.Rate, Period: s.Period,
			Clock: s.Clock, Monitor: s.Monitor, FollowTransport: s.followsDriver(), Ports: ports,
		},
		Threads: min(cmp.Or(h.options.Threads, runtime.NumCPU()), wire.MaxThreads), Block: s.Block,
		Tempo: meter.Tempo, Beats: meter.Beats, BeatUnit: meter.BeatUnit,
	}
}

// Run plays until ctx ends or Quit is called, and then saves the state. It
// calls ready once, when all plugins have loaded and the ports are connected.
func (h *Host) Run(ctx context.Context, ready func()) error {
	ctx, cancel := context.WithCancel(ctx)
	var helpers sync.WaitGroup
	helpers.Go(func() { h.autosave(ctx) })
	helpers.Go(func() {
		select {
		case <-h.supervisor.quit:
			cancel()
		case <-ctx.Done():
		}
	})
	err := h.supervise(ctx, sync.OnceFunc(ready))
	cancel()
	helpers.Wait()
	return errors.Join(err, h.shutDown())
}

// Quit implements control.Host.
func (h *Host) Quit() { h.supervisor.quitting.Do(func() { close(h.supervisor.quit) }) }

func (h *Host) supervise(ctx context.Context, ready func()) error {
	for shortLives, delay := 0, time.Duration(0); ; {
		select {
		case <-time.After(delay):
		case <-ctx.Done():
			return nil
		}
		engine, err := h.start()
		if err != nil {
			if delay = retryDelay; !h.waitFor(err) {
				return err
			}
			continue
		}
		born := time.Now()
		go h.finishStart(engine, ready)
		select {
		case <-h.supervisor.detached:
			engine.Close()
		case <-ctx.Done():
			return nil
		}
		if shortLives++; time.Since(born) > shortLife {
			shortLives = 0
		}
		delay = min(retryDelay*time.Duration(max(shortLives-quickRestarts, 0)), maxRestartDelay)
	}
}

// waitFor reports whether it is worth trying again. Once a rig has played, it always is.
func (h *Host) waitFor(err error) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	if failure, _ := errors.AsType[engineproc.Failure](err); failure.Kind == wire.Failed && h.supervisor.starts == 0 {
		return false
	}
	if h.supervisor.waiting != err.Error() {
		h.supervisor.waiting = err.Error()
		slog.Warn("waiting: " + err.Error())
		h.emitStatus()
	}
	return true
}

// start opens an engine and has it play the plan. Plugins join as they load.
func (h *Host) start() (engineproc.Engine, error) {
	engine, err := engineproc.Spawn(engineproc.Listener{Report: h.report, Audio: h.hear, Died: h.engineDied})
	if err != nil {
		return nil, err
	}
	defer h.lockForEdit()()
	if err = h.open(engine); err != nil {
		h.unlocked(engine.Close)
	}
	if errors.Is(err, engineproc.ErrGone) {
		err = fmt.Errorf("the engine %s while it opened the audio driver", h.supervisor.stillborn.What)
	}
	return engine, err
}

func (h *Host) open(engine engineproc.Engine) (err error) {
	if h.supervisor.starts > 0 && h.isolationIsDue() {
		_ = h.commit(h.live.Clone()) // the same session was committed before
	}
	h.retire()
	h.forgetPlan()
	if wanted := h.wantedSettings(); wanted != h.settings {
		h.settings, h.supervisor.chosen = wanted, ""
	}
	ports, _ := h.placePorts(h.layout)
	setup := h.setup(ports)
	if h.bay == nil { // joining JACK takes a while, so both do it at once
		h.openBay(setup.Driver.Driver == driver.JACK || setup.Driver.Driver == driver.Auto)
	}
	var opened engineproc.Opened
	if h.unlocked(func() { opened, err = engine.Open(setup) }); err != nil {
		return err
	}
	before := h.opened
	h.opened, h.installed.ports = opened, ports
	next := h.stage(false)
	h.supervisor.stillborn = engineproc.Death{}
	h.unlocked(func() {
		if err = engine.Install(&next.plan); err == nil && h.options.Song != nil {
			err = engine.SetSong(h.options.Song, h.options.Loop)
		}
		if err == nil {
			err = engine.Start()
		}
	})
	if err == nil && h.supervisor.stillborn.What != "" {
		err = engineproc.ErrGone
	}
	if err == nil && h.supervisor.lost == engine {
		err = engineproc.Failure{Kind: wire.Unavailable, Text: "the audio driver went away as it started"}
	}
	if err != nil {
		return err
	}
	h.announce(before)
	h.engine, h.supervisor.chosen, h.supervisor.waiting = engine, opened.Driver, ""
	h.supervisor.starts++
	h.settle(next)
	h.loadAll()
	h.resumeTransport()
	h.resumeLearning()
	h.resumeTap()
	h.openBay(opened.Driver == driver.JACK)
	h.applyRules()
	h.emitStatus()
	return nil
}

func (h *Host) isolationIsDue() bool {
	for _, s := range h.slots {
		if s.health.isolated && !s.shape.Isolated {
			return true
		}
	}
	return false
}

func (h *Host) announce(before engineproc.Opened) {
	now := h.opened
	if h.supervisor.waiting != restarting || now.Rate != before.Rate || now.Period != before.Period {
		slog.Info("playing on " + now.Device)
	}
	if now.Note != "" && h.supervisor.starts == 0 {
		slog.Info("no MIDI beside the audio driver's: " + now.Note)
	}
	if now.Rate != before.Rate {
		for _, doubt := range h.source.Locate(h.live.Doubts(now.Rate)) {
			slog.Warn(doubt.String())
		}
	}
	silent := ""
	if now.Driver == driver.Null && h.settings.Driver == driver.Auto {
		silent = "found no JACK server and no sound card, so nothing will be heard here; `dssihost doctor` says why, and the web page's Listen button works without one"
	}
	h.complain(soundTrouble, silent)
}

func (h *Host) openBay(onJACK bool) {
	options := patchbay.Options{Client: h.settings.name, JACK: onJACK, Sequencer: true}
	if old := h.bay; old == nil || options != h.supervisor.bayOptions {
		if old != nil {
			h.unlocked(old.Close)
		}
		h.bay, h.supervisor.bayOptions = patchbay.Start(options), options
		h.bay.OnListener(h.greetController)
	}
}

// finishStart connects the ports while the plugins load.
func (h *Host) finishStart(engine engineproc.Engine, ready func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.engine == engine {
		h.unlocked(h.bay.Restore)
	}
	for _, plugin := range h.live.Plugins {
		if s := h.slots[plugin.ID]; s != nil && h.engine == engine {
			h.awaitLoaded(s)
		}
	}
	if h.replanning {
		h.unlocked(func() { h.lockForEdit()() })
	}
	if h.engine == engine {
		h.startSong()
		h.sync()
	}
	if h.engine == engine {
		h.unlocked(ready)
	}
}

const restarting = "the engine to start again"

// detach gives up the engine, which supervise then closes and replaces.
func (h *Host) detach() {
	if h.bay != nil {
		h.bay.Hold()
	}
	h.engine, h.supervisor.waiting = nil, restarting
	h.gauges.retire()
	for _, s := range h.instances {
		h.wake(s)
	}
	h.settled.Broadcast()
	h.emitStatus()
	select {
	case h.supervisor.detached <- struct{}{}:
	default:
	}
}

// reopen replaces an engine that is well.
func (h *Host) reopen(why string) {
	engine := h.engine
	if h.sync(); engine != nil && h.engine == engine {
		slog.Info(why + "; opening the driver again")
		h.detach()
	}
}

func (h *Host) shutDown() error {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.sync()
	var err error
	h.unlocked(func() { err = h.saveState() })
	if engine := h.engine; engine != nil {
		h.detach()
		h.unlocked(engine.Close)
	}
	h.awaitIdle()
	if h.bay != nil {
		h.unlocked(h.bay.Close)
	}
	if h.tap.recorder != nil {
		h.unlocked(func() { err = errors.Join(err, h.StopRecording()) })
	}
	return err
}

// awaitIdle gives isolated processes a moment to end. One that hangs dies with this one.
func (h *Host) awaitIdle() {
	patient := true
	h.later(time.Second, func() {
		patient = false
		h.settled.Broadcast()
	})
	for _, s := range h.slots {
		for s.working && patient {
			h.settled.Wait()
		}
	}
}

// OpenPanel implements control.Host.
func (h *Host) OpenPanel() error {
	h.mu.Lock()
	engine, waiting := h.engine, h.supervisor.waiting
	h.mu.Unlock()
	if engine == nil {
		return conflict("no audio device is open: %s", waiting)
	}
	if err := engine.OpenPanel(); err != nil {
		return conflict("%w", err)
	}
	return nil
}
