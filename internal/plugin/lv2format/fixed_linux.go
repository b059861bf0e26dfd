package lv2format

import (
	"unsafe"

	"dssihost/internal/driver"
	"dssihost/internal/driver/block"
	"dssihost/internal/media/midi"
	"dssihost/internal/plugin"
)

// The convolvers that need fixed blocks take these lengths.
const leastFixedLength, mostFixedLength = 64, 4096

// fixedLength is a power of two that divides the period, if there is one that will do: that adds no latency.
func fixedLength(period int) int { return min(max(period&-period, leastFixedLength), mostFixedLength) }

// fixedBlocks runs a plugin in blocks of one length, whatever lengths the engine brings.
type fixedBlocks struct {
	*instance
	adapter *block.Adapter
	cycle   driver.Cycle
}

func newFixedBlocks(i *instance, length int, setup plugin.Setup) *fixedBlocks {
	f := &fixedBlocks{instance: i}
	f.adapter = block.New(f, length, setup.Rate)
	f.adapter.Reserve(len(setup.Inputs), len(setup.Outputs))
	f.cycle = driver.Cycle{
		In: make([][]float32, len(setup.Inputs)), Out: make([][]float32, len(setup.Outputs)),
		MIDIIn: new(midi.Buffer), MIDIOut: new(midi.Buffer), HasTransport: true,
	}
	return f
}

// run takes a block of the engine's. [audio thread]
func (f *fixedBlocks) run(outer *plugin.Block) {
	c := &f.cycle
	c.Frames, c.Transport = outer.Frames, outer.Position
	for place, port := range f.audio {
		*bufferOf(c, place) = unsafe.Slice(f.given[port], outer.Frames)
	}
	c.MIDIIn.Reset()
	c.MIDIOut.Reset()
	for _, event := range outer.MIDI {
		c.MIDIIn.Add(event.Frame, event.Bytes)
	}
	f.adapter.Process(c)
	for index := range c.MIDIOut.Len() {
		f.send(c.MIDIOut.At(index))
	}
	outer.AddedLatency = c.Latency
}

// Process runs the plugin for a block that is full. [audio thread]
func (f *fixedBlocks) Process(c *driver.Cycle) {
	for _, samples := range c.Out {
		clear(samples)
	}
	for place, port := range f.audio {
		f.point(int(port), unsafe.Pointer(&(*bufferOf(c, place))[0]))
	}
	f.begin(c.Frames, &c.Transport)
	for index := range c.MIDIIn.Len() {
		f.addMIDI(c.MIDIIn.At(index))
	}
	f.finish(c.Frames)
	if f.SendsMIDI {
		f.eachSent(func(frame int, message []byte) { c.MIDIOut.Add(min(max(frame, 0), c.Frames-1), message) })
	}
}

// bufferOf counts inputs first.
func bufferOf(c *driver.Cycle, place int) *[]float32 {
	if place < len(c.In) {
		return &c.In[place]
	}
	return &c.Out[place-len(c.In)]
}
