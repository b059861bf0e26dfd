package lv2format

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format/state"
	"dssihost/internal/sys/ffi"
)

// instance implements plugin.Instance and plugin.StateKeeper.
type instance struct {
	*loadedPlugin
	handle  uintptr
	host    plugin.Host
	rate    int
	offline bool

	ports
	clock    clock
	worker   worker
	fixed    *fixedBlocks   // or nil
	programs *programMemory // or nil
	// What the engine's last block said.
	bypassed, freewheeling bool
	// runs counts its blocks.
	runs atomic.Uint32

	started, active bool
	// prepared is set once audio threads may run it.
	prepared bool
	// resting is set while a reset is left out.
	resting bool

	settings settings
	// ownPaths is what it may use at any time. Saves and restores have their own.
	ownPaths    pathMapper
	ownFeatures *features
	keeper
}

// alive keeps instances from the collector, since only C and the engine's own memory point to them.
var alive sync.Map

func (p *loadedPlugin) Instantiate(setup plugin.Setup, host plugin.Host) (plugin.Instance, error) {
	defer writeLog()
	i := &instance{loadedPlugin: p, host: host, rate: setup.Rate, offline: setup.Offline, freewheeling: setup.Offline}
	alive.Store(i, nil)
	blocks := blockLengths{least: 1, usual: int32(min(setup.Period, setup.Frames)), most: int32(setup.Frames)}
	if p.NeedsFixedBlocks {
		size := fixedLength(setup.Period)
		blocks, i.fixed = blockLengths{int32(size), int32(size), int32(size)}, newFixedBlocks(i, size, setup)
	}
	i.settings.fill(setup.Rate, blocks)
	i.ports = newPorts(p.description, slices.Concat(setup.Inputs, setup.Outputs), setup.Rate, int(blocks.most))
	if p.Label == forgetsProgramsURI && i.midiInput != nil {
		i.programs = new(programMemory)
	}
	i.worker.start(ffi.At[workerInterface](p.extension(nsWorker + "interface")))
	i.ownPaths = pathMapper{Folders: state.Folders{Base: string(setup.StateFolder), Session: string(setup.SessionFolder)}, made: []byte(workFolder)}
	i.ownFeatures = i.offer(&i.ownPaths)
	i.keeper = keeper{functions: ffi.At[stateInterface](p.extension(nsState + "interface"))}
	i.stateFeatures = i.offer(&i.paths)

	i.handle = p.instantiate(p.c, float64(setup.Rate), p.bundlePath, &i.ownFeatures.list[0])
	i.callIfAny(p.unlockFLTK)
	if i.handle == 0 {
		i.free()
		return nil, errors.New("the plugin refuses to start at this sample rate and period")
	}
	i.connectOwnMemory()
	if _, outputs := p.AudioPorts(); outputs == 0 {
		host.StartSending()
	}
	return i, nil
}

func (i *instance) Activate() {
	if i.resting {
		i.resting = false
		return
	}
	if !i.started {
		i.started = true
		i.callRestore(&i.defaultState, "")
	} else {
		defer i.worker.busy.Unlock()
	}
	i.active, i.clock.told = true, false
	i.callIfAny(i.c.activate)
}

// Deactivate must not wait for a worker that loads a sample, nor run beside it.
func (i *instance) Deactivate() {
	if i.resting = !i.worker.busy.TryLock(); !i.resting {
		i.active = false
		i.callIfAny(i.c.deactivate)
	}
}

func (i *instance) CanReset() bool { return i.c.activate != 0 }

func (i *instance) Cleanup() {
	if i.active {
		i.callIfAny(i.c.deactivate)
	}
	i.callIfAny(i.c.cleanup)
	i.free()
	writeLog()
}

func (i *instance) callIfAny(function uintptr) {
	if function != 0 {
		ffi.Call1(function, i.handle)
	}
}

func (i *instance) free() {
	i.ports.free()
	i.worker.free()
	alive.Delete(i)
}

// An LV2 plugin has neither programs nor controllers of its own: its presets are the engine's work.
func (*instance) SelectProgram(_, _ int)                               {}
func (*instance) Program(int) (bank, number int, name []byte, ok bool) { return 0, 0, nil, false }
func (*instance) Controller(int) (cc, nrpn int)                        { return -1, -1 }
