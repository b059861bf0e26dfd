// Package fakeengine stands in for engines, plugins and the patchbay, so that
// the supervisor can be tested under testing/synctest in any order of events.
//
// It keeps what an engine keeps, takes time where an engine does, and fails the
// test on a request that would harm a real one. It makes no sound.
package fakeengine

import (
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/catalog"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/enginelife"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/patchbay"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// Every plugin has these control inputs. A program sets Tone to ProgramTone, and leaves Level alone.
const (
	Tone = iota
	Level
)

// Programs are those of every plugin that takes MIDI.
var Programs = []plugin.Program{{Name: "Piano"}, {Number: 1, Name: "Organ"}, {Number: 2, Name: "Strings"}}

// ProgramTone is what a program sets Tone to.
func ProgramTone(program wire.Program) float32 { return float32(50 + program.Number) }

// noReset is an effect that only a new instance can make forget its sound.
const noReset = "echo"

var installed = map[string]plugin.Capabilities{
	"synth":   {TakesMIDI: true, Instrument: true, HasPrograms: true, Configurable: true},
	"organ":   {TakesMIDI: true, Instrument: true, HasPrograms: true, Configurable: true},
	"group":   {TakesMIDI: true, Instrument: true, HasPrograms: true, Configurable: true, RunsAsGroup: true},
	"sampler": {TakesMIDI: true, Instrument: true, HasPrograms: true, Configurable: true, KeepsState: true},
	"keys":    {TakesMIDI: true, Instrument: true, HasPrograms: true, Configurable: true, KeepsState: true, UsesPresets: true},
	"effect":  {Configurable: true},
	noReset:   {},
}

// Call is something that a plugin can be slow at.
type Call uint8

// The calls.
const (
	Scan Call = iota
	Load
	Configure
	Restore
	quickCall
)

type slowCall struct {
	label string
	call  Call
}

// Machine implements rig.Finder. It is safe for concurrent use.
type Machine struct {
	t testing.TB

	lock     sync.Mutex // guards the machine and all its engines
	engines  []*engine
	shared   map[string]*instance
	delays   map[slowCall]time.Duration
	noDriver bool
	// faults holds, by its Detail, why a saved sound does not load.
	faults map[string]string
}

// New returns a machine whose driver is there, and whose plugins are quick.
func New(t testing.TB) *Machine {
	return &Machine{t: t, shared: map[string]*instance{}, delays: map[slowCall]time.Duration{}, faults: map[string]string{}}
}

func (m *Machine) hold() (release func()) {
	m.lock.Lock()
	return m.lock.Unlock
}

// Outside is what a host is given.
func (m *Machine) Outside() enginelife.Machine {
	return enginelife.Machine{Spawn: m.spawn, OpenBay: func(patchbay.Options) enginelife.Bay { return bay{} }}
}

// SetDelay makes a call of one plugin take so long from now on.
func (m *Machine) SetDelay(label string, call Call, delay time.Duration) {
	defer m.hold()()
	m.delays[slowCall{label, call}] = delay
}

func (m *Machine) delay(label string, call Call) time.Duration {
	defer m.hold()()
	return m.delays[slowCall{label, call}]
}

// SetDriver takes the audio driver away from the engine that has it, or brings it back.
func (m *Machine) SetDriver(present bool) {
	defer m.hold()()
	m.noDriver = !present
	if e := m.main(); e != nil && !present {
		e.reports = append(e.reports, engineproc.Report{Kind: wire.KindLost, Lost: errNoDriver})
	}
}

var errNoDriver = engineproc.Failure{Kind: wire.Unavailable, Text: "there is no server"}

// main returns the engine that has the driver, or nil.
func (m *Machine) main() *engine {
	for _, e := range slices.Backward(m.engines) {
		if e.opened && !e.isolated && !e.ended {
			return e
		}
	}
	return nil
}

// Running returns the IDs of the processes that have not ended.
func (m *Machine) Running() (pids []int) {
	defer m.hold()()
	for _, e := range m.engines {
		if !e.ended {
			pids = append(pids, e.pid)
		}
	}
	return pids
}

// Kill ends a process from outside.
func (m *Machine) Kill(pid int) {
	defer m.hold()()
	m.engines[pid-1].die(engineproc.Death{What: "was killed"})
}

// Crash has the plugin at a place in the plan crash while it runs, if it is loaded.
func (m *Machine) Crash(slot int) {
	defer m.hold()()
	if i := m.main().instanceAt(slot); i != nil {
		i.home.die(engineproc.Death{Instance: i.load.Instance, Function: wire.InRun, What: "crashed", Inside: true})
	}
}

// PutOutNaN has the engine mute the plugin at a place in the plan.
func (m *Machine) PutOutNaN(slot int) {
	defer m.hold()()
	e := m.main()
	if i := e.instanceAt(slot); i != nil && !i.muted {
		i.muted, e.reports = true, append(e.reports, engineproc.Report{Kind: wire.KindFault, Fault: i.load.Instance})
	}
}

// SetOwnState changes what the plugin at a place in the plan would save.
func (m *Machine) SetOwnState(slot int, state string) {
	defer m.hold()()
	m.main().instanceAt(slot).state = state
}

// SetFault says why a snapshot with that text, or a preset of that name, does not load. With "" it does.
func (m *Machine) SetFault(sound, fault string) {
	defer m.hold()()
	m.faults[sound] = fault
}

// MIDI plays a message at midi_in, unseen by the supervisor.
func (m *Machine) MIDI(message ...byte) {
	defer m.hold()()
	if e := m.main(); e != nil && e.started {
		e.input(message)
	}
}

// Catalog implements rig.Finder.
func (*Machine) Catalog() (*catalog.Catalog, error) { return new(catalog.Catalog), nil }

// Refresh implements rig.Finder.
func (*Machine) Refresh() error { return nil }

// Find implements rig.Finder.
func (m *Machine) Find(ref string) rig.Finding {
	time.Sleep(m.delay(ref, Scan))
	capabilities, known := installed[ref]
	if !known {
		return rig.Finding{Err: fmt.Errorf("%s is %w", ref, catalog.ErrNotInstalled)}
	}
	control := plugin.Range{Upper: 127, BoundedBelow: true, BoundedAbove: true}
	ports := []plugin.Port{Tone: {Name: "Tone", Range: control}, Level: {Name: "Level", Range: control}, {Name: "Out", PortType: plugin.AudioOutput}}
	if !capabilities.TakesMIDI {
		ports = append(ports, plugin.Port{Name: "In", PortType: plugin.AudioInput})
	}
	entry := &catalog.Entry{Description: plugin.Description{Label: ref, Capabilities: capabilities, Ports: ports}, File: ref + ".so", Path: "/" + ref + ".so"}
	for index := 0; capabilities.UsesPresets && index < len(Programs); index++ { // each has its name as its state, but the first has none
		entry.Presets = append(entry.Presets, plugin.Preset{Name: Programs[index].Name, URI: Programs[index].Name, HasState: index > 0})
	}
	return rig.Finding{Entry: entry}
}

type bay struct{}

func (bay) SetRules([]session.Connection, []string) {}
func (bay) OnListener(func())                       {}
func (bay) Hold()                                   {}
func (bay) Restore()                                {}
func (bay) Close()                                  {}
