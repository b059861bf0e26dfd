package instance

// The start and the end of an instance. Everything here is [control thread].

import (
	"fmt"

	"dssihost/internal/media/midi"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
)

// Origin is where a plugin is. Its names are valid during Load only.
type Origin struct {
	Format      plugin.Format
	Path, Label []byte
	// The folders of plugin.Setup.
	SessionFolder, StateFolder []byte
	// A proxy has its instance's shared memory, and the bridge of its process, instead.
	Shared, Bridge []byte
}

// Load makes an instance, which is silent until Enable. In an isolated engine it returns what a proxy needs as Shared.
func (t *Table) Load(activity *wire.Activity, load wire.Load, ports []wire.Port, origin Origin) (shared string, err error) {
	s := shapeOf(load, ports, t.config.Frames, t.config.Isolated)
	var block []byte
	if !s.shared {
		block = mem.Slice[byte](s.coreSize())
	} else if block, shared, err = t.share(string(origin.Shared), s.coreSize()); err != nil {
		return "", err
	}
	i := newInstance(s, ports, block)
	i.table = t
	i.group, err = t.groupFor(load, origin.Bridge)
	switch {
	case err != nil:
	case load.Proxy:
		t.enter(i.group)
		i.group.join(i)
		i.group.leave()
	default:
		err = t.instantiate(activity, i, origin)
	}
	if err != nil {
		t.freeIfEmpty(i.Group)
		t.free(i)
		return "", err
	}
	t.lock.Lock()
	defer t.lock.Unlock()
	t.made++
	i.Source = midi.FromPlugin.Numbered(t.made)
	t.loaded[i.Instance], t.lastID = i, max(t.lastID, i.Instance)
	if t.config.Offline {
		t.randUsers.note(i, i.group.plugin.Code())
	}
	return shared, nil
}

func (t *Table) groupFor(load wire.Load, bridgeName []byte) (g *Group, err error) {
	if g = t.groups[load.Group]; g != nil {
		return g, nil
	}
	g = mem.New[Group]()
	t.groups[load.Group] = g
	if t.config.Isolated {
		t.onlyGroup.Store(g)
	}
	if load.Proxy {
		g.bridge, _, err = t.shareBridge(string(bridgeName))
	}
	return g, err
}

func (t *Table) instantiate(activity *wire.Activity, i *Instance, origin Origin) error {
	i.library = t.libraryLock(origin.Path)
	defer t.endCall(i, t.beginCall(i))
	activity.Enter(i.Instance, wire.InLoad)
	opened, err := origin.Format.Open(origin.Path, origin.Label)
	if err != nil {
		return err
	}
	if opened.PortCount() != len(i.ports) {
		return fmt.Errorf("%s has changed since it was loaded; restart dssihost", string(origin.Path))
	}
	t.enter(i.group)
	defer i.group.leave()
	activity.Enter(i.Instance, wire.InInstantiate)
	ffi.ZeroAllocations(true)
	defer ffi.ZeroAllocations(false)
	setup := plugin.Setup{
		Rate: t.config.Rate, Period: t.config.Usual, Frames: t.config.Frames, Offline: t.config.Offline,
		Inputs: i.inputs, Outputs: i.outputs, SessionFolder: origin.SessionFolder, StateFolder: origin.StateFolder,
	}
	if i.plugin, err = opened.Instantiate(setup, (*host)(i)); err != nil {
		return err
	}
	if i.KeepsState {
		i.keeper = i.plugin.(plugin.StateKeeper)
	}
	i.connectControls()
	t.park(i)
	activity.Enter(i.Instance, wire.InActivate)
	i.plugin.Activate()
	i.group.plugin = opened
	i.group.join(i)
	return nil
}

func (i *Instance) connectControls() {
	for number := range i.ports {
		port, cc, nrpn := &i.ports[number], -1, -1
		if port.Kind == plugin.Control {
			i.cells[number].Value = port.Value
			i.plugin.Connect(number, &i.cells[number].Value)
		}
		if port.PortType == plugin.ControlInput {
			cc, nrpn = i.plugin.Controller(number)
		}
		i.controllers[number] = controller{cc: int16(cc), nrpn: int16(nrpn)}
		i.hasNRPN = i.hasNRPN || nrpn >= 0
		if cc >= 0 {
			i.mapsCC[cc] = true
		}
	}
}

// Unload ends an instance. Its ID, and its group's if it was the last, are free again afterwards.
func (t *Table) Unload(activity *wire.Activity, id plan.ID) {
	t.lock.Lock()
	i := t.loaded[id]
	t.loaded[id] = nil
	t.enabled.byID[id].Store(nil)
	t.lock.Unlock()
	i.enabled.Store(false)
	t.config.Phase.AwaitEnd()

	idle := true
	if i.Proxy {
		t.enter(i.group)
		i.group.remove(i)
		i.group.leave()
	} else {
		if i.keeper != nil {
			i.keeper.EndThread()
		}
		t.deactivate(activity, i)
		idle = i.thread.awaitEnd()
	}
	if idle && !i.Proxy {
		t.cleanUp(activity, i)
	}
	t.freeIfEmpty(i.Group)
	if idle {
		t.free(i)
	} else {
		t.abandon(id)
	}
}

func (t *Table) deactivate(activity *wire.Activity, i *Instance) {
	defer t.endCall(i, t.beginCall(i))
	t.enter(i.group)
	defer i.group.leave()
	i.group.remove(i)
	activity.Enter(i.Instance, wire.InCleanup)
	t.park(i)
	i.plugin.Deactivate()
	activity.Leave()
}

func (t *Table) cleanUp(activity *wire.Activity, i *Instance) {
	defer t.endCall(i, t.beginCall(i))
	t.enter(i.group)
	defer i.group.leave()
	activity.Enter(i.Instance, wire.InCleanup)
	i.plugin.Cleanup()
}

// abandon is for an instance whose thread goes on, and whose memory therefore
// stays. A crash there must not be blamed on the next instance with its ID.
func (t *Table) abandon(id plan.ID) {
	for index := range t.config.Threads {
		if activity := &t.config.Threads[index]; activity.Current().Instance() == id {
			activity.Enter(0, wire.InThread)
		}
	}
}

func (t *Table) freeIfEmpty(id plan.ID) {
	g := t.groups[id]
	if len(g.members) > 0 {
		return
	}
	t.groups[id] = nil
	t.onlyGroup.CompareAndSwap(g, nil)
	t.config.Phase.AwaitEnd()
	if g.bridge != nil {
		t.unshare(wire.AsBytes(g.bridge))
	}
	g.freeLists()
	mem.Free(g)
}

func (t *Table) free(i *Instance) {
	if i.isolated {
		t.unshare(i.coreBlock)
	} else {
		mem.FreeSlice(i.coreBlock)
	}
	mem.FreeSlice(i.presets.body)
	mem.FreeSlice(i.privateBlock)
	mem.Free(i)
}
