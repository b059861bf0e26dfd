package jack

import (
	"sync/atomic"
	"time"
	"unsafe"

	"dssihost/internal/driver"
	"dssihost/internal/driver/jack/libjack"
	"dssihost/internal/media/midi"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/rt"
	"dssihost/transport"
)

// audioThread is all that the cycles write, and how they are started and stopped.
type audioThread struct {
	running   atomic.Bool // processor is set, and is to be called
	processor driver.Processor
	edges     atomic.Uint64 // odd during a cycle
	id        atomic.Uint64 // the system's; 0 until it runs
	priority  atomic.Int32

	followTransport bool
	cycle           driver.Cycle
	in, out         [driver.MaxPorts][]float32
	midiIn, midiOut midi.Buffer
	unsent          int
	senders         senders
	event           libjack.MIDIEvent
	position        libjack.Position
}

func (a *audioThread) prepare(followTransport bool) {
	a.followTransport = followTransport
	a.cycle.MIDIIn, a.cycle.MIDIOut = &a.midiIn, &a.midiOut
}

// awaitCycleEnd returns once no cycle that began before the call is running.
func (a *audioThread) awaitCycleEnd(limit time.Duration) bool {
	edge := a.edges.Load()
	for start := time.Now(); edge%2 == 1 && a.edges.Load() == edge; time.Sleep(200 * time.Microsecond) {
		if time.Since(start) > limit {
			return false
		}
	}
	return true
}

// realTimePriority looks until it finds one, since RTKit can grant it after the
// thread has started. It is kept while JACK freewheels without it. [control thread]
func (a *audioThread) realTimePriority() int {
	if id := a.id.Load(); id != 0 && a.priority.Load() == 0 {
		a.priority.Store(threadPriority(id))
	}
	return int(a.priority.Load())
}

// runCycles is the body of libjack's process thread. As a rule it never
// returns: libjack ends the thread inside jack_cycle_wait. [audio thread]
func (d *jackDriver) runCycles() {
	a := &d.audio
	a.id.Store(rt.ThreadID())
	pinned := false
	for {
		frames := uintptr(uint32(ffi.Call1(d.Lib.CycleWait, d.Handle)))
		if frames == 0 {
			break // PipeWire is stopping the thread
		}
		a.edges.Add(1)
		running := a.running.Load()
		// The thread is pinned only while it plays, so that it is an ordinary one when libjack ends it.
		if running && !pinned {
			ffi.Pin()
		} else if pinned && !running {
			ffi.Unpin()
		}
		pinned = running
		d.runCycle(frames, running)
		a.edges.Add(1)
		ffi.Call2(d.Lib.CycleSignal, d.Handle, 0)
		if pinned {
			ffi.AllowGC()
		}
	}
	if pinned {
		ffi.Unpin()
	}
}

// [audio thread]
func (d *jackDriver) runCycle(frames uintptr, running bool) {
	a, c := &d.audio, &d.audio.cycle
	c.Time = rt.Now()
	c.Frames = int(frames)
	c.Out = d.findBuffers(&d.outputs, a.out[:], frames)
	a.midiOut.Reset()
	if running {
		c.In = d.findBuffers(&d.inputs, a.in[:], frames)
		c.Dropped = a.unsent + d.readMIDI(frames)
		c.NoDeadline = d.freewheeling.Load()
		c.HasTransport = a.followTransport
		if c.HasTransport {
			c.Transport = d.readTransport()
		}
		a.processor.Process(c)
		c.Position += int64(frames)
	} else {
		for _, buffer := range c.Out {
			clear(buffer)
		}
	}
	a.unsent = d.writeMIDI(frames)
}

// [audio thread]
func (d *jackDriver) findBuffers(ports *portSet, buffers [][]float32, frames uintptr) [][]float32 {
	buffers = buffers[:ports.count.Load()]
	for place := range buffers {
		buffers[place] = nil
		if port := ports.handles[place].Load(); port != 0 {
			if samples := ffi.Call2(d.Lib.PortBuffer, port, frames); samples != 0 {
				buffers[place] = unsafe.Slice(ffi.At[float32](samples), frames)
			}
		}
	}
	return buffers
}

// [audio thread]
func (d *jackDriver) readTransport() transport.Position {
	from := &d.audio.position
	state := int32(ffi.Call2(d.Lib.TransportQuery, d.Handle, uintptr(unsafe.Pointer(from))))
	to := transport.Position{State: transport.Starting, Frame: int64(from.Frame)}
	switch state {
	case libjack.TransportStopped:
		to.State = transport.Stopped
	case libjack.TransportRolling:
		to.State = transport.Rolling
	}
	// Any client may be the timebase master, and its numbers are divided by.
	if from.Valid&libjack.PositionBBT != 0 && from.BeatsPerMinute > 0 && from.BeatsPerBar > 0 && from.BeatType > 0 && from.TicksPerBeat > 0 {
		to.Musical = true
		to.Tempo, to.TicksPerBeat = from.BeatsPerMinute, from.TicksPerBeat
		to.BeatsPerBar, to.BeatUnit = float64(from.BeatsPerBar), float64(from.BeatType)
		to.Bar, to.Beat, to.Tick, to.BarStartTick = int(from.Bar), int(from.Beat), float64(from.Tick), from.BarStartTick
	}
	return to
}
