package block

import (
	"math/rand/v2"
	"slices"
	"testing"

	"dssihost/internal/driver"
	"dssihost/internal/media/midi"
	"dssihost/transport"
)

const (
	rate        = 48000
	ownLatency  = 5
	noteSpacing = 7
)

// rig is a device and a processor. The device's input counts frames from 1, with
// a numbered message every noteSpacing frames; the processor passes both on.
type rig struct {
	t       *testing.T
	size    int
	adapter *Adapter
	cycle   driver.Cycle
	clock   transport.Clock
	buffer  []float32 // input and output at once, as on a port connected to its own client
	heard   []float32
	sent    int
	arrived []int // the frame at which each message came out
	dropped int
}

func newRig(t *testing.T, size int) *rig {
	r := &rig{t: t, size: size}
	r.adapter = New(r, size, rate)
	r.adapter.Reserve(1, 1)
	r.cycle = driver.Cycle{MIDIIn: new(midi.Buffer), MIDIOut: new(midi.Buffer), HasTransport: true}
	r.clock.Reset(rate, 120, 4, 4)
	r.clock.Play()
	return r
}

func (r *rig) Process(c *driver.Cycle) {
	if c.Frames != r.size || len(c.In[0]) != r.size || len(c.Out[0]) != r.size || c.MIDIOut.Len() != 0 {
		r.t.Fatalf("a block of %d frames, not %d", c.Frames, r.size)
	}
	if first := int64(c.In[0][0]) - 1; c.Position != first || c.Transport.Frame != first || !c.HasTransport {
		r.t.Fatalf("the block from frame %d is said to be at %d, with the transport at %d", first, c.Position, c.Transport.Frame)
	}
	for port, out := range c.Out {
		copy(out, c.In[port])
	}
	for i := range c.MIDIIn.Len() {
		c.MIDIOut.Add(c.MIDIIn.At(i))
	}
	r.dropped += c.Dropped
	c.Latency = ownLatency
}

func (r *rig) run(frames int) {
	c, start := &r.cycle, len(r.heard)
	c.MIDIIn.Reset()
	c.MIDIOut.Reset()
	r.buffer = r.buffer[:0]
	for i := range frames {
		r.buffer = append(r.buffer, float32(start+i+1))
		if (start+i)%noteSpacing == 0 {
			c.MIDIIn.Add(i, []byte{midi.NoteOn, byte(r.sent % 128), 1})
			r.sent++
		}
	}
	c.Frames, c.Position, c.Transport = frames, int64(start), r.clock.Position()
	c.In, c.Out = [][]float32{r.buffer}, [][]float32{r.buffer}
	r.adapter.Process(c)
	r.clock.Advance(frames)
	r.heard = append(r.heard, r.buffer...)
	for i := range c.MIDIOut.Len() {
		frame, message := c.MIDIOut.At(i)
		if frame >= frames || int(message[1]) != len(r.arrived)%128 {
			r.t.Fatalf("message %d came out as %x at frame %d of %d", len(r.arrived), message, frame, frames)
		}
		r.arrived = append(r.arrived, start+frame)
	}
}

// expectDelay checks that from a frame on, audio and MIDI are late by just what is reported.
func (r *rig) expectDelay(from, delay int) {
	r.t.Helper()
	if r.adapter.Latency() != delay || r.cycle.Latency != delay+ownLatency {
		r.t.Fatalf("block %d: the latency is %d, and %d in all; want %d", r.size, r.adapter.Latency(), r.cycle.Latency, delay)
	}
	for frame := from; frame < len(r.heard); frame++ {
		source := frame - delay
		if want := float32(max(source+1, 0)); r.heard[frame] != want {
			r.t.Fatalf("block %d, delay %d: frame %d is %v; want %v", r.size, delay, frame, r.heard[frame], want)
		}
		if message := source / noteSpacing; source >= 0 && source%noteSpacing == 0 && r.arrived[message] != frame {
			r.t.Fatalf("block %d, delay %d: message %d came at %d; want %d", r.size, delay, message, r.arrived[message], frame)
		}
	}
}

func TestAFixedPeriodHasTheLeastLatency(t *testing.T) {
	sizes := []int{1, 2, 3, 16, 24, 48, 64, 100, 128, 441, 1024}
	for _, size := range sizes {
		for _, period := range append(sizes, driver.MaxPeriod+1000) {
			r, least := newRig(t, size), 0
			for cycle := 1; cycle <= size; cycle++ {
				least = max(least, cycle*period%size)
			}
			for len(r.heard) < 20000 {
				r.run(period)
			}
			r.expectDelay(0, least)
		}
	}
}

func TestVaryingSizesLoseNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		size, grain := 8*(1+random.IntN(20)), 1<<random.IntN(4)
		r := newRig(t, size)
		for range 100 {
			r.run(grain * random.IntN(100))
		}
		r.expectDelay(len(r.heard)/2, size-grain)
		sounding := slices.DeleteFunc(slices.Clone(r.heard), func(sample float32) bool { return sample == 0 })
		if len(sounding) != len(r.heard)-r.adapter.Latency() || int(sounding[len(sounding)-1]) != len(sounding) {
			t.Fatalf("block %d: %d of %d frames came out", size, len(sounding), len(r.heard))
		}
	}
}

func TestLatencyFollowsANewPeriod(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	periods := []int{16, 24, 30, 33, 64, 96, 128}
	for range 60 {
		size := periods[random.IntN(len(periods))]
		r := newRig(t, size)
		for range 3 {
			period := periods[random.IntN(len(periods))]
			for range 4*firstRepeatsNeeded + 20 + random.IntN(10) {
				r.run(period)
			}
			r.expectDelay(len(r.heard)-4*period, size-gcd(size, period))
		}
	}
}

func TestPortsComeAndGo(t *testing.T) {
	r := newRig(t, 4)
	r.adapter.Reserve(3, 3)
	c := &r.cycle
	run := func(used ...bool) (last []float32) {
		c.Frames, c.In, c.Out = 2, nil, nil
		for port, inUse := range used {
			c.In, c.Out = append(c.In, nil), append(c.Out, nil)
			if inUse {
				c.In[port], c.Out[port] = []float32{1, float32(port + 1)}, []float32{9, 9}
			}
		}
		r.adapter.Process(c)
		return c.Out[len(used)-1]
	}
	run(true)
	for i, want := range [][]float32{{0, 0}, {1, 3}, {1, 3}} {
		if got := run(true, false, true); !slices.Equal(got, want) {
			t.Errorf("cycle %d of a new port is %v; want %v", i, got, want)
		}
	}
	for range 4 {
		if got := run(true, false, false, true); !slices.Equal(got, []float32{0, 0}) {
			t.Errorf("a port with no room reserved plays %v", got)
		}
	}
}

func TestDroppedMessagesAreCounted(t *testing.T) {
	r := newRig(t, 2)
	c := &r.cycle
	c.Frames, c.Dropped, c.In, c.Out = 1, 3, [][]float32{{1}}, [][]float32{{0}}
	for c.MIDIIn.Add(0, []byte{0xf8}) {
	}
	r.adapter.Process(c)
	r.adapter.Process(c)
	if want := 6 + midi.BufferMessages; r.dropped != want {
		t.Errorf("%d dropped; want %d", r.dropped, want)
	}
}

type idle struct{}

func (idle) Process(*driver.Cycle) {}

func TestProcessDoesNotAllocate(t *testing.T) {
	r := newRig(t, 64)
	r.run(100)
	r.adapter.processor = idle{}
	if n := testing.AllocsPerRun(100, func() { r.adapter.Process(&r.cycle) }); n != 0 {
		t.Errorf("%v allocations a cycle", n)
	}
}
