package file

import (
	"context"

	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
)

// Link is the supervisor's side. One goroutine may call NextInput and Submit
// while another calls Await. A slot is free again once its output has been
// used: the caller keeps no more than Slots under way.
type Link struct {
	ring
	awaited uint32
}

// Output is a processed cycle.
type Output struct {
	Channels [][]float32
	Frames   int
	// Latencies starts with the latency of each period.
	Latencies []int32
}

// NewLink creates the shared memory.
func NewLink(shape Shape) (*Link, error) {
	memory, err := mem.NewShared(shape.size())
	if err != nil {
		return nil, err
	}
	l := &Link{ring: shape.view(memory)}
	l.shape = shape
	return l, nil
}

// Name is what the driver takes as its device.
func (l *Link) Name() string { return l.memory.Name() }

// Shape returns what NewLink was given.
func (l *Link) Shape() Shape { return l.shape }

// NextInput returns the input channels that Submit will hand over.
func (l *Link) NextInput() [][]float32 { return l.buffers[l.submitted.Load()%Slots].in }

// Submit asks for a cycle, of a whole number of periods.
func (l *Link) Submit(frames int) {
	l.frames[l.submitted.Load()%Slots] = frames
	l.submitted.Add(1)
	rt.Wake(&l.submitted)
}

// Await returns the oldest cycle not yet awaited, once the engine has run it.
func (l *Link) Await(ctx context.Context) (Output, error) {
	for ctx.Err() == nil && l.processed.Load() == l.awaited {
		rt.Wait(&l.processed, l.awaited, pollInterval)
	}
	if ctx.Err() != nil {
		return Output{}, context.Cause(ctx)
	}
	slot := l.awaited % Slots
	l.awaited++
	return Output{Channels: l.buffers[slot].out, Frames: l.frames[slot], Latencies: l.buffers[slot].latencies}, nil
}

// Close releases the memory. No channel may be used afterwards.
func (l *Link) Close() error { return l.memory.Close() }
