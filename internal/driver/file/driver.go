package file

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"dssihost/internal/driver"
	"dssihost/internal/media/midi"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
)

type fileDriver struct {
	ring
	config   driver.Config
	stopping atomic.Bool
	thread   sync.WaitGroup
}

// Open is the engine's side. config.Device is a Link's name.
func Open(config driver.Config) (driver.Driver, error) {
	shape, err := readShape(config.Device)
	if err != nil {
		return nil, err
	}
	inputs, outputs := len(config.Ports.Inputs), len(config.Ports.Outputs)
	if inputs != shape.Inputs || outputs != shape.Outputs || config.Period < 1 || shape.Frames%config.Period != 0 {
		return nil, fmt.Errorf("%d inputs, %d outputs and a period of %d do not fit the render's slots, %+v", inputs, outputs, config.Period, shape)
	}
	memory, err := mem.OpenShared(config.Device, shape.size())
	if err != nil {
		return nil, err
	}
	return &fileDriver{ring: shape.view(memory), config: config}, nil
}

func readShape(name string) (Shape, error) {
	var bare Shape
	memory, err := mem.OpenShared(name, bare.size())
	if err != nil {
		return bare, err
	}
	defer memory.Close()
	return bare.view(memory).shape, nil
}

func (d *fileDriver) Describe() string     { return "files" }
func (d *fileDriver) Poll() driver.Notices { return driver.Notices{} }

func (d *fileDriver) Info() driver.Info {
	return driver.Info{Rate: d.config.Rate, Period: d.config.Period}
}

func (d *fileDriver) SetPorts(ports driver.Ports) error {
	if slices.Equal(ports.Inputs, d.config.Ports.Inputs) && slices.Equal(ports.Outputs, d.config.Ports.Outputs) {
		return nil
	}
	return errors.New("the ports of a render cannot change")
}

func (d *fileDriver) Start(processor driver.Processor) error {
	cycle := &driver.Cycle{
		In: make([][]float32, d.shape.Inputs), Out: make([][]float32, d.shape.Outputs),
		MIDIIn: new(midi.Buffer), MIDIOut: new(midi.Buffer), NoDeadline: true,
	}
	d.thread.Go(func() {
		ffi.Pin()
		defer ffi.Unpin()
		d.run(processor, cycle)
	})
	return nil
}

// run processes slots as they come. [audio thread]
func (d *fileDriver) run(processor driver.Processor, cycle *driver.Cycle) {
	for !d.stopping.Load() {
		ffi.AllowGC()
		next := d.processed.Load()
		if d.submitted.Load() == next {
			rt.Wait(&d.submitted, next, pollInterval)
			continue
		}
		slot := next % Slots
		frames := d.frames[slot]
		lend(cycle.In, d.buffers[slot].in, d.config.Ports.Inputs, frames)
		lend(cycle.Out, d.buffers[slot].out, d.config.Ports.Outputs, frames)
		cycle.Frames, cycle.Time, cycle.Latencies = frames, rt.Now(), d.buffers[slot].latencies[:frames/d.config.Period]
		cycle.MIDIIn.Reset()
		cycle.MIDIOut.Reset()
		processor.Process(cycle)
		cycle.Position += int64(frames)
		d.processed.Add(1)
		rt.Wake(&d.processed)
	}
}

// lend points the ports that are in use at a slot's channels. [audio thread]
func lend(ports, channels [][]float32, names []string, frames int) {
	for i, name := range names {
		if name != "" {
			ports[i] = channels[i][:frames]
		}
	}
}

func (d *fileDriver) Close() error {
	d.stopping.Store(true)
	rt.Wake(&d.submitted)
	d.thread.Wait()
	return d.memory.Close()
}
