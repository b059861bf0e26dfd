// Package engine is the process that plays. It owns no state that matters: the
// supervisor can kill it and build another at any time.
//
// Each kind of thread is handed what it may touch, and no more:
//
//	the reader      serve.go    passes requests to lanes, and commands to the player
//	lane 0          engine.go   opens the device (device.go) and installs plans
//	other lanes     plugins.go  make the slow calls of plugins, through an instance.Table
//	the reporter    report.go   tells the supervisor what has changed
//	audio threads   package player, or in an isolated engine an instance.Server
//
// The collector is off, so whatever comes and goes with a rig lives off the Go
// heap and is freed by hand.
package engine

import (
	"encoding/json"
	"runtime"
	"slices"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/engine/instance"
	"dssihost/internal/engine/player"
	"dssihost/internal/engine/song"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
)

const (
	// spareProcessors are for the control threads: audio threads keep theirs.
	spareProcessors = 3
	syncTimeout     = 500 * time.Millisecond
)

// builder takes the requests that call no plugin. The first of them, KindOpen,
// makes the engine's parts, and is answered before the supervisor sends another.
type builder struct {
	box    *wire.Box
	out    *output
	link   *player.Link
	device *device

	setup    wire.Setup
	opened   wire.Opened
	table    *instance.Table
	reporter *reporter
	// An engine has the first two, or if it is isolated the third.
	processor *player.Processor
	installer *player.Installer
	server    *instance.Server

	started bool
	syncs   uint32
}

func (b *builder) do(r *request, reply *wire.Writer) error {
	switch r.Kind {
	case wire.KindOpen:
		return b.open(&r.in, reply)
	case wire.KindStart:
		return b.start()
	case wire.KindPorts:
		return b.setPorts(&r.in)
	case wire.KindMIDIInputs:
		b.chooseMIDIInputs(&r.in)
	case wire.KindPlan:
		b.installer.Install(r.keepBody())
	case wire.KindSong:
		b.link.SetSong(song.Read(&r.in, b.opened.Rate, b.opened.Frames))
		r.keepBody()
	case wire.KindSync:
		if b.started && b.processor != nil && !b.setup.Offline {
			b.syncs++
			b.link.AwaitPlayed(b.syncs, syncTimeout)
		}
		b.reporter.report(0)
	}
	return nil
}

func (b *builder) open(in *wire.Reader, reply *wire.Writer) (err error) {
	// No audio flows yet, so this garbage is harmless.
	if err := json.Unmarshal(wire.GetText(in), &b.setup); err != nil {
		return err
	}
	runtime.GOMAXPROCS(b.setup.Threads + spareProcessors)
	ffi.EnablePinning()
	if b.setup.Offline {
		ffi.MakeFFTWRepeat()
	} else {
		mem.Lock()
	}
	rt.SignalBeforeTimeLimit()
	var described description
	b.opened = b.setup.Host
	if !b.setup.Isolated {
		if b.opened, described, err = b.device.open(&b.setup); err != nil {
			return err
		}
	}
	phase := new(instance.Phase)
	b.table = instance.NewTable(instance.Config{
		Rate: b.opened.Rate, Frames: b.opened.Frames, Usual: b.opened.Usual,
		Offline: b.setup.Offline, Isolated: b.setup.Isolated, Phase: phase, Threads: b.box.Requested[:],
	})
	b.reporter = newReporter(b.out, &b.box.Heartbeat, b.table)
	bridge := ""
	if !b.setup.Isolated {
		b.buildPlayer(phase)
	} else if b.server, bridge, err = b.table.OpenBridge(); err != nil {
		return err
	}
	wire.Put(reply, b.opened)
	for _, text := range []string{described.driver, described.device, bridge, described.note} {
		wire.PutText(reply, text)
	}
	go b.reporter.run()
	return nil
}

func (b *builder) buildPlayer(phase *instance.Phase) {
	config := player.Config{Rate: b.opened.Rate, BlockFrames: b.opened.Frames, Batch: b.setup.Batch, Offline: b.setup.Offline}
	b.installer = player.NewInstaller(config, b.link, phase)
	b.processor = player.NewProcessor(config, &b.setup, player.Parts{Link: b.link, Instances: b.table.Enabled(), Phase: phase, Box: b.box, MIDI: b.device.midi})
	b.processor.Pool.SetPriority(b.opened.Priority)
	b.reserve(b.setup.Driver.Ports)
	b.reporter.player = &playerReport{device: b.device, link: b.link, installer: b.installer, pool: b.processor.Pool, adapter: b.processor.Adapter}
}

func (b *builder) reserve(ports driver.Ports) {
	if adapter := b.processor.Adapter; adapter != nil {
		adapter.Reserve(len(ports.Inputs), len(ports.Outputs))
	}
}

func (b *builder) start() error {
	b.started = true
	if b.server != nil {
		go serveBridge(b.server, &b.box.Audio[0], b.opened.Priority)
		return nil
	}
	if err := b.table.AssignGenerators(); err != nil {
		return err
	}
	pool := b.processor.Pool
	for thread := 1; thread < b.setup.Threads; thread++ {
		activity := &b.box.Audio[thread]
		go func() {
			becomeAudioThread(activity)
			pool.Work(thread, rt.SetPriority)
		}()
	}
	return b.device.start(b.processor)
}

func becomeAudioThread(activity *wire.Activity) {
	ffi.Pin()
	activity.Thread.Store(rt.ThreadID())
}

func serveBridge(server *instance.Server, activity *wire.Activity, askerPriority int) {
	becomeAudioThread(activity)
	// Below the asker, so that a plugin that spins can never keep it off a core.
	// If that is refused the asker still waits no longer than its deadline.
	if askerPriority > 1 {
		_ = rt.SetPriority(askerPriority - 1)
	}
	server.Serve(activity)
}

func (b *builder) chooseMIDIInputs(in *wire.Reader) {
	patterns := make([]string, wire.Get[int](in))
	for i := range patterns {
		patterns[i] = string(wire.GetText(in))
	}
	if chooser, ok := b.device.midi.(driver.InputChooser); ok {
		chooser.Choose(patterns)
	}
}

func (b *builder) setPorts(in *wire.Reader) error {
	counts := wire.Get[[2]int](in)
	names := make([]string, counts[0]+counts[1])
	for i := range names {
		names[i] = string(wire.GetText(in))
	}
	ports := driver.Ports{Inputs: slices.Clip(names[:counts[0]]), Outputs: names[counts[0]:]}
	b.reserve(ports)
	return b.device.setPorts(ports)
}
