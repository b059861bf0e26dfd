package block

import (
	"sync/atomic"

	"dssihost/internal/driver"
)

// ports holds one block for each port of one direction. Buffers are only ever
// added, and count publishes them, so the audio thread needs no lock.
type ports struct {
	count   atomic.Int32
	buffers [driver.MaxPorts][]float32
	view    [driver.MaxPorts][]float32
}

// reserve adds buffers until there are count. [control thread]
func (p *ports) reserve(count, size int) {
	for port := int(p.count.Load()); port < min(count, driver.MaxPorts); port++ {
		p.buffers[port] = make([]float32, size)
		clear(p.buffers[port]) // takes the page faults here
		p.count.Store(int32(port + 1))
	}
}

func (p *ports) reserved() [][]float32 { return p.buffers[:p.count.Load()] }

// shapedLike returns the buffers, with nil in the places that the driver does not use. [audio thread]
func (p *ports) shapedLike(device [][]float32) [][]float32 {
	buffers := p.reserved()
	view := p.view[:len(device)]
	for port := range view {
		view[port] = nil
		if device[port] != nil && port < len(buffers) {
			view[port] = buffers[port]
		}
	}
	return view
}

func inUse(buffers [][]float32, port int) bool { return port < len(buffers) && buffers[port] != nil }
