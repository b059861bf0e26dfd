// Package offline brings one engine, on the file driver, to a rig for a render.
// Nothing recovers here: any failure ends it.
package offline

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"

	"dssihost/internal/control"
	"dssihost/internal/driver"
	"dssihost/internal/driver/file"
	"dssihost/internal/media/smf"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/compile"
	"dssihost/internal/supervisor/enginelife"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/planner"
	"dssihost/internal/supervisor/rig"
	"dssihost/internal/supervisor/slots"
	"dssihost/internal/supervisor/snapshots"
	"dssihost/internal/supervisor/statelock"
	"dssihost/session"
)

const (
	defaultPeriod = 1024
	// A cycle is as long as the first allows, and the second allows for all of its buffers.
	cycleFrames  = 65536
	cycleSamples = 4 << 20
)

// Options override the session. Zero leaves a choice to it.
type Options struct {
	Rate, Period, Threads int
	NoState               bool
	Song                  *smf.Song
	// InputChannels is the input file's. Bare plugins take them all, and are as wide as their last.
	InputChannels int
	Stems         bool
}

// Rig is ready to be rendered.
type Rig struct {
	Rate, Period int
	Shape        file.Shape
	// Channels is the master's width. Its ports come first.
	Channels      int
	Direct, Stems []compile.Feed

	options    Options
	base, live *rig.Rig // the session file, and that with its state
	failed     chan error

	lock    *statelock.Lock // guards the rest
	slots   *slots.Set
	planner *planner.Planner
	engine  engineproc.Engine
	faulted map[*slots.Slot]bool
	dropped int
	// failedPreset is one that the music chose, and that has not loaded.
	failedPreset error
}

// Prepare reads a rig and its state. It starts no engine.
func Prepare(loader *rig.Loader, options Options) (*Rig, error) {
	r, layout, err := adopt(loader, options)
	if err != nil {
		return nil, err
	}
	if missing := loader.Locate(r.live.Missing()); len(missing) > 0 {
		return nil, missing
	}
	loader.WarnOfDoubts(r.live, r.Rate)
	r.Channels, r.Direct, r.Stems = r.live.Audio.Channels, layout.Direct, layout.Stems
	frames := min(cycleFrames, cycleSamples/(int(layout.Plan.PoolSize)+layout.Inputs+len(layout.Outputs)))
	r.Shape = file.Shape{Inputs: layout.Inputs, Outputs: len(layout.Outputs), Frames: max(frames/r.Period, 1) * r.Period}
	return r, nil
}

func adopt(loader *rig.Loader, options Options) (*Rig, *compile.Result, error) {
	base, live, err := read(loader, options)
	if err != nil {
		return nil, nil, err
	}
	r := &Rig{
		Rate:    cmp.Or(options.Rate, live.Audio.Rate, enginelife.DefaultRate),
		Period:  cmp.Or(options.Period, live.Audio.Block, live.Audio.Period, defaultPeriod),
		options: options, base: base, live: live, failed: make(chan error, 1), lock: statelock.New(), faulted: map[*slots.Slot]bool{},
	}
	r.slots = slots.NewSet(r.lock, (*owner)(r), nil, loader.Folder)
	r.slots.Quiet = true
	var places snapshots.Places
	if !options.NoState {
		places.Session = loader.Path
	}
	if r.slots.States, err = snapshots.Open(places, func(string) {}); err != nil {
		return nil, nil, err
	}
	r.planner = planner.New(r.lock, r.slots, nil)
	adoption, err := r.slots.Adopt(live, compile.Options{Offline: true, Stages: compile.Batchable(live), Stems: options.Stems}, nil)
	if err != nil {
		return nil, nil, rig.ChangesDoNotFit(err)
	}
	r.slots.ResumeStates(adoption.Added)
	r.planner.SetRig(live, adoption.Layout)
	return r, adoption.Layout, nil
}

func read(loader *rig.Loader, options Options) (base, live *rig.Rig, err error) {
	if base, err = compile.ReadPlayable(loader); err != nil {
		return nil, nil, err
	}
	if loader.Chain {
		base.Tracks[0].Input = rig.FirstInputs(options.InputChannels)
		if layout, _ := compile.Compile(base, compile.Options{}); layout != nil {
			base.Audio.Channels = max(layout.Widths[rig.ChainTrack], 1)
		}
	}
	var state *session.State
	if loader.Path != "" && !options.NoState {
		if state, err = session.ReadState(loader.Path); err != nil {
			return nil, nil, err
		}
	}
	changed, overruled := state.Apply(base.Session)
	live = loader.Resolve(changed)
	live.LogUnusedChanges(overruled)
	return base, live, nil
}

func (r *Rig) fail(err error) {
	select {
	case r.failed <- err:
	default:
	}
}

// Failed yields why the render cannot go on, such as a plugin's crash.
func (r *Rig) Failed() <-chan error { return r.failed }

// Start loads the plugins, and then runs the cycles that are submitted to the
// link with that name. Close interrupts it.
func (r *Rig) Start(link string) error {
	defer r.lock.Hold()()
	err := r.open(driver.File, link)
	// One at a time, so that plugins which share a random generator or a synth sound the same in each render.
	for _, s := range r.slots.All() {
		if err == nil {
			err = r.load(s)
		}
		if err == nil {
			err = errors.Join(r.faultsOf(s, false)...)
		}
	}
	if err == nil {
		err = r.play()
	}
	return r.explain(err)
}

// explain prefers what has been reported, which says more than that the engine has gone.
func (r *Rig) explain(err error) error {
	select {
	case err = <-r.failed:
	default:
	}
	return err
}

func (r *Rig) open(driverName, device string) (err error) {
	if r.engine, err = engineproc.Spawn(engineproc.Listener{Report: r.report, Died: r.died}); err != nil {
		return err
	}
	settings := enginelife.Settings{Audio: session.Audio{Driver: driverName, Device: device, Rate: r.Rate, Period: r.Period}, Name: r.live.Name, Threads: r.options.Threads}
	setup := settings.Setup(r.planner.FirstPorts(), r.live.Transport)
	setup.Offline = true
	if compile.Batchable(r.live) {
		setup.Batch = r.Shape.Frames
	}
	r.slots.Attach(r.engine)
	r.lock.Unlocked(func() { _, err = r.engine.Open(setup) })
	return err
}

func (r *Rig) load(s *slots.Slot) error {
	s.Wake()
	r.slots.AwaitLoaded(s)
	if !s.Plays() {
		return engineproc.ErrGone
	}
	return nil
}

func (r *Rig) play() error {
	err := r.planner.InstallFirst(r.engine, r.Rate)
	if err != nil {
		return err
	}
	r.planner.Attach(r.engine)
	r.lock.Unlocked(func() {
		if r.options.Song != nil {
			err = r.engine.SetSong(r.options.Song, false)
		}
		if err == nil {
			r.engine.Send(wire.Command{Op: wire.OpPlay})
			err = r.engine.Start()
		}
	})
	return err
}

func (r *Rig) report(_ engineproc.Engine, report engineproc.Report) {
	defer r.lock.Hold()()
	switch report.Kind {
	case wire.KindPulse:
		r.dropped = report.Pulse.Dropped
	case wire.KindRequest:
		r.slots.Report(&report)
		if s := r.slots.OfInstance(report.Request.Instance); s != nil && report.Request.Failed {
			r.failedPreset = s.FailedPreset(report.Request.Chosen)
			r.fail(r.failedPreset)
		}
	case wire.KindFault:
		if s := r.slots.OfInstance(report.Fault); s != nil && !r.faulted[s] {
			r.faulted[s] = true
			slog.Warn(s.Title() + " " + slots.BadSamples + "; it is muted and reset")
		}
	case wire.KindLost:
		r.fail(report.Lost)
	}
}

func (r *Rig) died(_ engineproc.Engine, death engineproc.Death) {
	defer r.lock.Hold()()
	r.fail(errors.New(r.slots.Describe(death)))
	r.slots.Detach()
}

// Finish logs what the engine has still to report. Call it when the last cycle has been collected.
func (r *Rig) Finish() error {
	_ = r.engine.Sync() // the audio is whole, whatever has happened since
	defer r.lock.Hold()()
	if r.dropped > 0 {
		slog.Warn("some MIDI events were dropped: a plugin takes 1,024 events and 32 KiB of SysEx in one block; spread them out, or try a smaller --period", "events", r.dropped)
	}
	return r.failedPreset
}

// Close ends the engine at once. It may be called at any time, and again.
func (r *Rig) Close() {
	r.lock.Lock()
	engine := r.engine
	r.slots.Detach()
	r.lock.Unlock()
	if engine != nil {
		engine.Kill()
	}
	r.slots.States.Close()
}

// owner implements slots.Owner. Nobody listens to a render, and nothing of it is saved.
type owner Rig

func (o *owner) Opened() wire.Opened { return wire.Opened{Info: driver.Info{Rate: o.Rate}} }

func (o *owner) TakenOut(s *slots.Slot) {
	_, reason := s.State()
	(*Rig)(o).fail(fmt.Errorf("%s: %s", s.Title(), reason))
}

func (*owner) Emit(control.Change)         {}
func (*owner) Touch()                      {}
func (*owner) Loaded(*slots.Slot)          {}
func (*owner) ProgramsChanged(*slots.Slot) {}
