// Package file is the driver behind `render`. The supervisor reads and writes
// the files and holds a Link; the engine opens the driver. They share a ring of
// slots, each one cycle's input and output, which the engine uses in place.
package file

import (
	"sync/atomic"
	"time"

	"dssihost/internal/sys/mem"
)

// Slots is how many cycles can be under way: one being read, one in the engine,
// one being written, and one to take up jitter. It is a power of two, so the
// counters may wrap.
const Slots = 4

// pollInterval is how often a waiting side checks whether it should give up.
const pollInterval = 100 * time.Millisecond

// Shape is the size of a slot.
type Shape struct {
	Inputs, Outputs int
	// Frames is the longest cycle, a whole number of periods.
	Frames int
}

// header starts the shared memory.
type header struct {
	shape Shape
	// The supervisor counts submitted slots, and the engine processed ones.
	submitted, processed atomic.Uint32
	frames               [Slots]int
}

type buffers struct {
	in, out   [][]float32
	latencies []int32 // by period
}

// ring is one side's view of the shared memory.
type ring struct {
	*header
	memory  *mem.Shared
	buffers [Slots]buffers
}

func (s Shape) carve(c *mem.Carver) (r ring) {
	channels := func(count int) [][]float32 {
		list := make([][]float32, count)
		for i := range list {
			list[i] = mem.Carve[float32](c, s.Frames)
		}
		return list
	}
	r.header = mem.CarveOne[header](c)
	for i := range r.buffers {
		r.buffers[i] = buffers{in: channels(s.Inputs), out: channels(s.Outputs), latencies: mem.Carve[int32](c, s.Frames)}
	}
	return r
}

func (s Shape) size() int {
	var c mem.Carver
	s.carve(&c)
	return c.Size
}

func (s Shape) view(memory *mem.Shared) ring {
	r := s.carve(&mem.Carver{Block: memory.Bytes()})
	r.memory = memory
	return r
}
