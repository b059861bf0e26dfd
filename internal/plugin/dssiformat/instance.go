package dssiformat

import (
	"slices"
	"sync/atomic"
	"unsafe"

	"dssihost/alsaseq"
	"dssihost/dssi"
	"dssihost/internal/plugin"
	"dssihost/internal/sys/mem"
)

// loadedPlugin implements plugin.Plugin.
type loadedPlugin struct {
	*dssi.Plugin
	path string
	// The arguments of run_multiple_synths.
	handles []uintptr
	events  []*alsaseq.Event
	counts  []dssi.Count
}

// instance implements plugin.Instance. It lives off the Go heap.
type instance struct {
	dssi.Instance
	rate   int
	events []alsaseq.Event // room for one call's

	// For API level 2: see level2.go.
	host          plugin.Host
	caller        *caller
	position      dssi.TransportInfo
	wantsPosition bool
	sendsMIDI     bool
	sendRoom      []byte // for one event of midi_send
	thread        atomic.Uintptr
}

func (p *loadedPlugin) PortCount() int { return len(p.Ports) }

func (p *loadedPlugin) Code() string { return p.path }

func (p *loadedPlugin) Instantiate(setup plugin.Setup, host plugin.Host) (plugin.Instance, error) {
	i := mem.New[instance]()
	i.rate, i.host = setup.Rate, host
	if takesMIDI(p.Plugin) {
		i.events = mem.Slice[alsaseq.Event](plugin.MaxEvents)
	}
	var err error
	if p.Level >= 2 {
		i.sendRoom = mem.Slice[byte](plugin.MaxMessage)
		i.caller, err = addCaller(i)
	}
	if err == nil {
		i.Instance, err = p.Plugin.Instantiate(setup.Rate)
	}
	if err != nil {
		i.free()
		return nil, err
	}
	if i.caller != nil {
		i.caller.handle.Store(i.Handle())
	}
	return i, nil
}

func (p *loadedPlugin) ReserveGroup(members int) {
	p.handles = slices.Grow(p.handles[:0], members)
	p.events = slices.Grow(p.events[:0], members)
	p.counts = slices.Grow(p.counts[:0], members)
}

func (p *loadedPlugin) RunGroup(members []plugin.Member) {
	handles, events, counts := p.handles[:len(members)], p.events[:len(members)], p.counts[:len(members)]
	var i *instance
	for index, member := range members {
		i = member.Instance.(*instance)
		handles[index], events[index], counts[index] = i.Handle(), &i.events[0], dssi.Count(len(i.prepare(member.Block)))
	}
	i.RunMultiple(handles, members[0].Block.Frames, events, counts)
}

func (i *instance) Run(block *plugin.Block) {
	if i.events == nil && !i.wantsPosition { // an effect, of which a rig may have hundreds
		i.Instance.Run(block.Frames)
		return
	}
	i.RunSynth(block.Frames, i.prepare(block))
}

// prepare sets the position, and returns the block's MIDI as DSSI has it. [audio thread]
func (i *instance) prepare(block *plugin.Block) []alsaseq.Event {
	if i.wantsPosition {
		i.position.Set(block.Position, block.Frames, i.rate, block.Freewheeling)
	}
	count := 0
	for _, event := range block.MIDI {
		if i.events[count].SetMIDI(event.Bytes, event.Frame) {
			count++
		}
	}
	return i.events[:count]
}

func (i *instance) CanReset() bool { return i.CanActivate() }

func (i *instance) Configure(key, value, answer []byte) []byte {
	return i.Instance.Configure(unsafe.SliceData(key), unsafe.SliceData(value), answer)
}

func (i *instance) Cleanup() {
	i.Instance.Cleanup()
	i.free()
}

func (i *instance) free() {
	if i.caller != nil {
		i.caller.remove()
	}
	mem.FreeSlice(i.events)
	mem.FreeSlice(i.sendRoom)
	mem.Free(i)
}
