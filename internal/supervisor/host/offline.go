package host

// A render is the same host with one engine, on the file driver. Any failure ends it.

import (
	"cmp"
	"errors"
	"log/slog"

	"dssihost/internal/driver"
	"dssihost/internal/driver/file"
	"dssihost/internal/media/smf"
	"dssihost/internal/supervisor/compile"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

const (
	defaultOfflinePeriod = 1024
	// A cycle is as long as the first allows, and the second allows for all of its buffers.
	cycleFrames  = 65536
	cycleSamples = 4 << 20
)

// OfflineOptions override the session. Zero leaves a choice to it.
type OfflineOptions struct {
	Rate, Period, Threads int
	NoState               bool
	Song                  *smf.Song
	// InputChannels is the input file's. Bare plugins take them all, and are as wide as their last.
	InputChannels int
	Stems         bool
}

// Offline is a rig that is ready to be rendered.
type Offline struct {
	Rate, Period int
	Shape        file.Shape
	// Channels is the master's width. Its ports come first.
	Channels      int
	Direct, Stems []compile.Feed

	host      *Host
	engine    engineproc.Engine
	withStems bool
	failed    chan error
}

// PrepareOffline reads a rig and its state. It starts no process.
func PrepareOffline(source *rig.Loader, options OfflineOptions) (*Offline, error) {
	h := newHost(source, Options{Driver: driver.File, Threads: options.Threads, Song: options.Song})
	o := &Offline{host: h, withStems: options.Stems, failed: make(chan error, 1)}
	h.offline = o
	base, err := h.readBase()
	if err != nil {
		return nil, err
	}
	if source.Chain {
		fitChain(source, base, options.InputChannels)
	}
	var state *session.State
	if source.Path != "" && !options.NoState {
		if state, err = session.ReadState(source.Path); err != nil {
			return nil, err
		}
	}
	o.Rate = cmp.Or(options.Rate, base.Audio.Rate, defaultRate)
	o.Period = cmp.Or(options.Period, base.Audio.Block, base.Audio.Period, defaultOfflinePeriod)
	h.options.Rate, h.options.Period = o.Rate, o.Period
	if err := h.adopt(base, state); err != nil {
		return nil, err
	}
	if missing := source.Locate(h.live.Missing()); len(missing) > 0 {
		return nil, missing
	}
	for _, doubt := range source.Locate(h.live.Doubts(o.Rate)) {
		slog.Warn(doubt.String())
	}
	layout := h.layout
	o.Channels, o.Direct, o.Stems = h.live.Audio.Channels, layout.Direct, layout.Stems
	frames := min(cycleFrames, cycleSamples/(int(layout.Plan.PoolSize)+layout.Inputs+len(layout.Outputs)))
	o.Shape = file.Shape{Inputs: layout.Inputs, Outputs: len(layout.Outputs), Frames: max(frames/o.Period, 1) * o.Period}
	return o, nil
}

func fitChain(source *rig.Loader, chain *session.Session, inputs int) {
	chain.Tracks[0].Input = rig.FirstInputs(inputs)
	if layout, _ := compile.Compile(source.Resolve(chain), compile.Options{}); layout != nil {
		chain.Audio.Channels = max(layout.Widths[rig.ChainTrack], 1)
	}
}

func (o *Offline) fail(err error) {
	select {
	case o.failed <- err:
	default:
	}
}

// Failed yields why the render cannot go on, such as a plugin's crash.
func (o *Offline) Failed() <-chan error { return o.failed }

// Start loads the plugins, and then runs the cycles that are submitted to the
// link with that name. Close interrupts it.
func (o *Offline) Start(link string) error {
	h := o.host
	engine, err := engineproc.Spawn(engineproc.Listener{Report: h.report, Died: h.engineDied})
	if err != nil {
		return err
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	o.engine, h.engine = engine, engine
	err = o.start(link)
	select {
	case err = <-o.failed: // it says more than that the engine has gone
	default:
	}
	return err
}

func (o *Offline) start(link string) (err error) {
	h, engine := o.host, o.engine
	h.settings = h.wantedSettings()
	ports, _ := h.placePorts(h.layout)
	setup := h.setup(ports)
	setup.Offline, setup.Block, setup.Driver.Device, setup.Driver.FollowTransport = true, 0, link, false
	if compile.Batchable(h.live) {
		setup.Batch = o.Shape.Frames
	}
	var opened engineproc.Opened
	if h.unlocked(func() { opened, err = engine.Open(setup) }); err != nil {
		return err
	}
	h.opened = opened
	// One at a time, so that plugins which share a random generator or a synth sound the same in each render.
	for _, plugin := range h.live.Plugins {
		s := h.slots[plugin.ID]
		h.wake(s)
		if h.awaitLoaded(s); !h.plays(s) {
			return engineproc.ErrGone
		}
		if s.Program != nil && s.lacks(*s.Program) {
			return errors.New(s.ID + ": " + rig.NoProgram(s.programs, *s.Program).Error())
		}
	}
	next := h.stage(false)
	h.unlocked(func() {
		if err = engine.Install(&next.plan); err == nil && h.options.Song != nil {
			err = engine.SetSong(h.options.Song, false)
		}
	})
	if err == nil {
		h.settle(next)
		h.roll(true)
		h.unlocked(func() { err = engine.Start() })
	}
	return err
}

// Finish logs what the engine has still to report. Call it when the last cycle has been collected.
func (o *Offline) Finish() {
	o.host.mu.Lock()
	defer o.host.mu.Unlock()
	o.host.sync()
	if dropped := o.host.gauges.pulse.Dropped; dropped > 0 {
		slog.Warn("some MIDI events were dropped, as too many fell in one block; try a smaller --period", "events", dropped)
	}
}

// Close ends the engine at once. It may be called at any time, and again.
func (o *Offline) Close() {
	h := o.host
	h.mu.Lock()
	engine := o.engine
	h.engine = nil
	h.mu.Unlock()
	if engine != nil {
		engine.Kill()
	}
}
