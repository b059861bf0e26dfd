// Package block runs a processor in blocks of one size, whatever sizes the driver brings.
//
// Input is collected until a block is full, the block is run, and its output is
// played out. So that the output never runs dry it starts late, by the most input
// that can be left waiting at a cycle's end. For blocks of N frames and cycles of
// M that is N - gcd(M, N); for cycles of several sizes, the divisor is that of all of them.
package block

import (
	"sync/atomic"

	"dssihost/internal/driver"
	"dssihost/internal/media/midi"
)

// How many cycles of one size show that the period has changed for good, so that
// the latency may shrink. The wait doubles each time: a change of latency is a
// click, and a device whose sizes vary now and then must not keep causing it.
const (
	firstRepeatsNeeded = 64
	mostRepeatsNeeded  = 1 << 16
)

// Adapter is a driver.Processor that calls another with blocks of a fixed size.
type Adapter struct {
	processor  driver.Processor
	size, rate int
	block      driver.Cycle
	in, out    ports
	latency    atomic.Int64

	grain         int // divides size, collected, and every cycle since the latency last shrank
	period        int // the last cycle's size
	repeats       int // how many cycles in a row had it
	repeatsNeeded int

	collected int // input frames waiting for their block
	played    int // frames of the last block that have gone out
	gap       int // frames of silence to play between the last block and the next
	midiFloor int // no MIDI goes into the block before this frame
	midiSent  int // messages of the last block that have gone out
	dropped   int
}

// New returns an adapter that runs p in blocks of size frames. The sample rate
// is for moving the transport on to each block's first frame. [control thread]
func New(p driver.Processor, size, rate int) *Adapter {
	a := &Adapter{processor: p, size: size, rate: rate, grain: size, played: size, repeatsNeeded: firstRepeatsNeeded}
	a.block.MIDIIn, a.block.MIDIOut = new(midi.Buffer), new(midi.Buffer)
	return a
}

// Reserve makes room for that many ports. Call it before the driver's ports grow,
// while running too; a port with no room is silent. [control thread]
func (a *Adapter) Reserve(inputs, outputs int) {
	a.in.reserve(inputs, a.size)
	a.out.reserve(outputs, a.size)
}

// Latency returns the frames that the adapter adds, which is 0 until the first
// cycle. Any thread may call it.
func (a *Adapter) Latency() int { return int(a.latency.Load()) }

// Process runs all the blocks that c completes. [audio thread]
func (a *Adapter) Process(c *driver.Cycle) {
	a.follow(c.Frames)
	a.dropped += c.Dropped
	// Output is never written ahead of the input, because a port that is
	// connected to its own client may have one buffer for both.
	var read, written, message int
	for {
		frames := min(a.size-a.collected, c.Frames-read)
		message = a.collectMIDI(c, message, read, read+frames)
		a.collect(c, read, frames)
		read += frames
		written = a.play(c, written, read)
		if a.collected == a.size {
			a.runBlock(c)
			written = a.play(c, written, read)
		}
		if read == c.Frames {
			break
		}
	}
	c.Latency = a.block.Latency + a.Latency()
}

// follow sets the least latency that cycles of this size allow.
func (a *Adapter) follow(frames int) {
	if frames != a.period {
		a.period, a.repeats = frames, 0
		grain := gcd(a.grain, frames)
		a.gap += a.grain - grain
		a.setGrain(grain)
	}
	if a.repeats == a.repeatsNeeded {
		return
	}
	a.repeats++
	if grain := gcd(a.size, frames); a.repeats == a.repeatsNeeded && frames > 0 && grain != a.grain {
		a.shrink(grain)
		a.repeatsNeeded = min(2*a.repeatsNeeded, mostRepeatsNeeded)
	}
}

// shrink skips the audio that a shorter latency has no room for. No MIDI is lost.
func (a *Adapter) shrink(grain int) {
	a.collected -= a.collected % grain
	waiting := a.size - grain - a.collected
	a.played = max(a.played, a.size-waiting)
	a.gap = waiting - (a.size - a.played)
	a.setGrain(grain)
}

func (a *Adapter) setGrain(grain int) {
	a.grain = grain
	a.latency.Store(int64(a.size - grain))
}

// collectMIDI moves the messages before frame to into the block, and returns the
// index of the first that it leaves.
func (a *Adapter) collectMIDI(c *driver.Cycle, next, from, to int) int {
	for ; next < c.MIDIIn.Len(); next++ {
		frame, message := c.MIDIIn.At(next)
		if frame >= to && to < c.Frames {
			break
		}
		a.midiFloor = max(a.midiFloor, a.collected+min(frame, to-1)-from)
		if !a.block.MIDIIn.AddFrom(c.MIDIIn.SourceAt(next), a.midiFloor, message) {
			a.dropped++
		}
	}
	return next
}

func (a *Adapter) collect(c *driver.Cycle, from, frames int) {
	if a.collected == 0 {
		a.block.Position = c.Position + int64(from)
		a.block.HasTransport = c.HasTransport
		a.block.Transport = c.Transport.After(from, a.rate)
	}
	for port, buffer := range a.in.reserved() {
		room := buffer[a.collected : a.collected+frames]
		if inUse(c.In, port) {
			copy(room, c.In[port][from:])
		} else {
			clear(room)
		}
	}
	a.collected += frames
}

func (a *Adapter) runBlock(c *driver.Cycle) {
	b := &a.block
	b.Frames, b.Time, b.NoDeadline, b.Dropped, b.Latency = a.size, c.Time, c.NoDeadline, a.dropped, 0
	b.In, b.Out = a.in.shapedLike(c.In), a.out.shapedLike(c.Out)
	b.MIDIOut.Reset()
	a.processor.Process(b)
	b.MIDIIn.Reset()
	a.collected, a.played, a.midiFloor, a.midiSent, a.dropped = 0, 0, 0, 0, 0
}

// play writes what output there is from frame from, and no further than frame
// to. It returns the frame reached.
func (a *Adapter) play(c *driver.Cycle, from, to int) int {
	frames := min(a.size-a.played, to-from)
	silence := min(a.gap, to-from-frames)
	for port, out := range c.Out {
		if out == nil {
			continue
		}
		room := out[from : from+frames+silence]
		if inUse(a.block.Out, port) {
			room = room[copy(room, a.block.Out[port][a.played:a.played+frames]):]
		}
		clear(room)
	}
	a.playMIDI(c, from, frames)
	a.played += frames
	a.gap -= silence
	return from + frames + silence
}

func (a *Adapter) playMIDI(c *driver.Cycle, from, frames int) {
	end := a.played + frames
	for ; a.midiSent < a.block.MIDIOut.Len(); a.midiSent++ {
		frame, message := a.block.MIDIOut.At(a.midiSent)
		if frame >= end && end < a.size {
			break
		}
		if !c.MIDIOut.Add(from+max(min(frame, end-1)-a.played, 0), message) {
			a.dropped++
		}
	}
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
