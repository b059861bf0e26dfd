package engine

// A plugin's life, from load to unload. Everything here is [control thread].
// The supervisor sends one request at a time for each instance group.

import (
	"fmt"
	"slices"
	"sync"
	"unsafe"

	"dssihost/dssi"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
)

// maxPrograms ends the list of a plugin that never does.
const maxPrograms = 1 << 16

type loader struct {
	// lock keeps all calls but configure to one at a time in the whole process.
	// The RFC asks for less, but plugins share static buffers and FFTW's planner.
	lock      sync.Mutex
	libraries map[string][]*dssi.Plugin
	// parking is where audio ports point until the first run.
	parking  []float32
	gamblers gamblers
}

func (l *lane) load() error {
	load, ports := wire.Get[wire.Load](&l.in), wire.GetList[wire.Port](&l.in)
	path, label := wire.GetText(&l.in), wire.GetText(&l.in)
	coreName, bridgeName := wire.GetText(&l.in), wire.GetText(&l.in)

	s := shapeOf(load, ports, l.opened.Frames, l.setup.Isolated)
	block, name, err := l.coreBlock(s, coreName)
	if err != nil {
		return err
	}
	wire.PutText(&l.reply, name)
	i := newInstance(s, ports, block)
	if i.group, err = l.groupFor(load, bridgeName); err == nil {
		grown := i.group.reserve(load.Multiple && !load.Proxy)
		if load.Proxy {
			l.enter(i.group)
			i.group.join(i, &grown)
			i.group.leave()
		} else {
			err = l.instantiate(i, path, label, &grown)
		}
		grown.free()
	}
	if err != nil {
		l.free(i)
		return err
	}
	l.tables.Lock()
	defer l.tables.Unlock()
	l.loaded[i.Instance], l.lastInstance = i, max(l.lastInstance, i.Instance)
	return nil
}

func (l *lane) coreBlock(s shape, name []byte) (block []byte, sharedName string, err error) {
	if s.remote {
		return l.share(string(name), s.coreSize())
	}
	return mem.Slice[byte](s.coreSize()), "", nil
}

func (l *lane) groupFor(load wire.Load, bridgeName []byte) (*group, error) {
	if g := l.groups[load.Group]; g != nil {
		return g, nil
	}
	g := mem.New[group]()
	l.groups[load.Group] = g
	if l.setup.Isolated {
		l.isolatedGroup.Store(g)
	}
	if !load.Proxy {
		return g, nil
	}
	var err error
	g.bridge, _, err = l.shareBridge(string(bridgeName))
	return g, err
}

func (l *lane) findPlugin(path, label []byte) (*dssi.Plugin, error) {
	plugins, known := l.loader.libraries[string(path)]
	if !known {
		var err error
		if plugins, err = dssi.Open(string(path)); err != nil {
			return nil, err
		}
		for _, plugin := range plugins {
			if plugin.Level >= 2 {
				plugin.SetHost(hostDescriptor())
			}
		}
		if l.loader.libraries == nil {
			l.loader.libraries = map[string][]*dssi.Plugin{}
			l.loader.parking = mem.Slice[float32](l.opened.Frames)
		}
		l.loader.libraries[string(path)] = plugins
	}
	for _, plugin := range plugins {
		if plugin.Label == string(label) {
			return plugin, nil
		}
	}
	return nil, fmt.Errorf("%s no longer holds a plugin labelled %q", string(path), string(label))
}

func (l *lane) instantiate(i *instance, path, label []byte, grown *groupLists) error {
	l.loader.lock.Lock()
	defer l.loader.lock.Unlock()
	l.activity.Enter(i.Instance, wire.InLoad)
	plugin, err := l.findPlugin(path, label)
	if err != nil {
		return err
	}
	if len(plugin.Ports) != len(i.ports) {
		return fmt.Errorf("%s has changed since it was loaded; restart dssihost", string(path))
	}
	l.enter(i.group)
	defer i.group.leave()
	l.activity.Enter(i.Instance, wire.InInstantiate)
	ffi.ZeroAllocations(true)
	defer ffi.ZeroAllocations(false)
	newborn.Store(i)
	i.plugin, err = plugin.Instantiate(l.opened.Rate)
	if err == nil {
		enrol(i)
	}
	newborn.Store(nil)
	if err != nil {
		return err
	}
	if l.setup.Offline {
		l.loader.gamblers.note(i, string(path))
	}
	i.hasPendingProgram = i.Multiple && plugin.Label == pendingProgramLabel
	l.connectPorts(i)
	l.activity.Enter(i.Instance, wire.InActivate)
	i.plugin.Activate()
	i.group.join(i, grown)
	return nil
}

func (l *lane) connectPorts(i *instance) {
	for number := range i.ports {
		port, cc, nrpn := &i.ports[number], -1, -1
		if !port.Audio {
			i.cells[number].value = port.Value
			i.plugin.Connect(number, &i.cells[number].value)
		}
		if isControlInput(port) {
			cc, nrpn = i.plugin.Controller(number)
		}
		i.controllers[number] = controller{cc: int16(cc), nrpn: int16(nrpn)}
		i.hasNRPN = i.hasNRPN || nrpn >= 0
		if cc >= 0 {
			i.mapsCC[cc] = true
		}
	}
	for buffer := range i.connected {
		if i.audio != nil {
			i.connect(buffer, &i.own(buffer)[0])
		} else {
			i.connect(buffer, &l.loader.parking[0])
		}
	}
}

// requested returns the instance whose ID is next in the request.
func (l *lane) requested() *instance { return l.loaded[wire.Get[plan.ID](&l.in)] }

func (l *lane) configure() {
	i := l.requested()
	key, value := wire.GetText(&l.in), wire.GetText(&l.in)
	l.activity.Enter(i.Instance, wire.InConfigure)
	l.answer = i.plugin.Configure(unsafe.SliceData(key), unsafe.SliceData(value), l.answer[:0])
	wire.PutText(&l.reply, l.answer)
}

func (l *lane) listPrograms() {
	i := l.requested()
	l.loader.lock.Lock()
	defer l.loader.lock.Unlock()
	if i.hasPendingProgram { // programs are listed after every configure
		l.enter(i.group)
		l.flushPendingProgram(i)
		i.group.leave()
	}
	l.activity.Enter(i.Instance, wire.InGetProgram)
	for index := range maxPrograms {
		bank, number, name, ok := i.plugin.Program(index)
		if !ok {
			break
		}
		wire.Put(&l.reply, wire.Program{Bank: int32(bank), Number: int32(number)})
		wire.PutText(&l.reply, name)
	}
}

// enable restores an instance off the audio thread, where a slow program does no harm.
func (l *lane) enable() {
	enable, values := wire.Get[wire.Enable](&l.in), wire.GetList[wire.Value](&l.in)
	i := l.loaded[enable.Instance]
	i.program, i.reports = enable.Program, enable.Report
	if !i.Proxy {
		l.restore(i, enable, values)
	}
	l.instances[i.Instance].Store(i)
}

func (l *lane) restore(i *instance, enable wire.Enable, values []wire.Value) {
	l.loader.lock.Lock()
	defer l.loader.lock.Unlock()
	l.enter(i.group)
	defer i.group.leave()
	for _, value := range values {
		i.cells[value.Port].value = i.ports[value.Port].Default
	}
	if enable.HasProgram {
		l.flushPendingProgram(i)
		l.activity.Enter(i.Instance, wire.InSelectProgram)
		i.plugin.SelectProgram(int(enable.Program.Bank), int(enable.Program.Number))
	}
	i.noteControls()
	wire.PutList(&l.reply, i.before)
	for _, value := range values {
		i.cells[value.Port].value = value.Value
	}
	for port := range i.cells {
		i.cells[port].serial.Store(enable.Serial)
	}
	i.selectedCell.serial.Store(enable.Serial)
	i.enabled.Store(true)
}

func (l *lane) reset() {
	i := l.requested()
	l.loader.lock.Lock()
	defer l.loader.lock.Unlock()
	l.enter(i.group)
	defer i.group.leave()
	i.reactivate(l.activity)
	wire.Put(&l.reply, i.plugin.CanActivate())
}

// reactivate makes a plugin forget its past. The caller holds the gate.
func (i *instance) reactivate(activity *wire.Activity) {
	mode := ffi.FloatMode()
	activity.Enter(i.Instance, wire.InActivate)
	i.plugin.Deactivate()
	i.plugin.Activate()
	activity.Leave()
	ffi.SetFloatMode(mode)
}

func (l *lane) unload() {
	i := l.requested()
	l.tables.Lock()
	l.loaded[i.Instance] = nil
	l.instances[i.Instance].Store(nil)
	l.tables.Unlock()
	i.enabled.Store(false)
	l.awaitCycleEnd()

	l.loader.lock.Lock()
	defer l.loader.lock.Unlock()
	l.enter(i.group)
	i.group.members = slices.DeleteFunc(i.group.members, func(member *instance) bool { return member == i })
	idle := true
	if !i.Proxy {
		l.activity.Enter(i.Instance, wire.InCleanup)
		i.plugin.Deactivate()
		if idle = i.thread.awaitEnd(); idle {
			i.plugin.Cleanup()
		}
		withdraw(i)
	}
	i.group.leave()
	if idle { // else a thread of the plugin's still uses the instance, and a leak beats a crash
		l.free(i)
	}
}

func (l *lane) free(i *instance) {
	if g := i.group; len(g.members) == 0 {
		l.groups[i.Group] = nil
		l.isolatedGroup.Store(nil)
		l.awaitCycleEnd()
		if g.bridge != nil {
			l.unshare(wire.AsBytes(g.bridge))
		}
		g.free()
		mem.Free(g)
	}
	if i.remote.listCounts != nil {
		l.unshare(i.coreBlock)
	} else {
		mem.FreeSlice(i.coreBlock)
	}
	mem.FreeSlice(i.privateBlock)
	mem.Free(i)
}
