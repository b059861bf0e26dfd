package lv2format

// Most ports point at the engine's memory. Those here have their own, or mean something to the host.

import (
	"slices"
	"unsafe"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format/atom"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
)

const (
	// sequenceSize is the least room of an atom port. It takes plugin.MaxEvents notes beside two of the longest messages.
	sequenceSize = 96 << 10
	// maxMessage is the longest parameter that is sent to a port. A longer one goes by way of the state.
	maxMessage = 16 << 10
)

type ports struct {
	// given is where the engine has each port's data, and indirect is set if the plugin does not see that.
	given    []*float32
	indirect []bool
	audio    []int32 // inputs first

	special   []specialPort
	sequences []sequencePort
	// The first inputs that take them, or nil.
	midiInput, messageInput *atom.Port
	// messages wait for messageInput.
	messages *rt.Messages
}

// specialPort is a control with a role, or a CV port that the engine takes for a control.
type specialPort struct {
	index  int
	role   plugin.Role
	output bool
	rest   float32   // of a trigger
	own    []float32 // what the plugin sees, unless it is nil
}

type sequencePort struct {
	eventPort
	atom.Port
}

func newPorts(d *description, audio []int32, rate, frames int) ports {
	p := ports{given: make([]*float32, len(d.Ports)), indirect: make([]bool, len(d.Ports)), audio: audio}
	for index, port := range d.Ports {
		special := specialPort{index: index, role: port.Role, output: port.Output, rest: port.Default(rate)}
		switch {
		case slices.Contains(audio, int32(index)):
			p.indirect[index] = d.NeedsFixedBlocks
			continue
		case port.CV:
			special.own = mem.Slice[float32](frames)
		case port.Role == plugin.Enabled:
			special.own = mem.Slice[float32](1)
		case port.Role == plugin.NoRole || port.Role == plugin.Latency:
			continue
		}
		p.special, p.indirect[index] = append(p.special, special), special.own != nil
	}
	for _, port := range d.events {
		if port.unknownType == "" {
			p.sequences = append(p.sequences, sequencePort{port, atom.Port{Memory: mem.Slice[byte](mem.Aligned(max(port.minimumSize+atom.HeaderSize, sequenceSize)))}})
		}
	}
	p.midiInput = p.firstInput(func(port eventPort) bool { return port.midi })
	if p.messageInput = p.firstInput(func(port eventPort) bool { return port.messages }); p.messageInput == nil {
		p.messageInput = p.firstInput(func(eventPort) bool { return true })
	}
	p.messages = new(rt.Messages)
	if len(d.Parameters) > 0 {
		p.messages.Memory = mem.Slice[byte](4 * maxMessage)
	}
	return p
}

func (p *ports) firstInput(takes func(eventPort) bool) *atom.Port {
	for index := range p.sequences {
		if port := &p.sequences[index]; !port.output && takes(port.eventPort) {
			return &port.Port
		}
	}
	return nil
}

func (p *ports) free() {
	for _, port := range p.special {
		mem.FreeSlice(port.own)
	}
	for _, port := range p.sequences {
		mem.FreeSlice(port.Memory)
	}
	mem.FreeSlice(p.messages.Memory)
}

func (i *instance) connectOwnMemory() {
	for _, port := range i.events {
		i.point(port.index, nil) // for an optional one of a type that we lack
	}
	for index := range i.sequences {
		port := &i.sequences[index]
		port.Clear(&types)
		i.point(port.index, unsafe.Pointer(&port.Memory[0]))
	}
	for _, port := range i.special {
		if port.own != nil {
			i.point(port.index, unsafe.Pointer(&port.own[0]))
		}
	}
}

// point tells the plugin where a port's data is. [audio thread]
func (i *instance) point(port int, data unsafe.Pointer) {
	ffi.Call3(i.c.connectPort, i.handle, uintptr(port), uintptr(data))
}

func (i *instance) Connect(port int, data *float32) {
	i.given[port] = data
	if !i.indirect[port] {
		i.point(port, unsafe.Pointer(data))
	}
}
