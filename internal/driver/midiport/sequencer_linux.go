package midiport

import (
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"dssihost/alsaseq"
	"dssihost/internal/driver"
	"dssihost/internal/media/midi"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
)

const (
	// priority is above the audio threads', or a message that came during a cycle would be stamped at its end.
	priority = 75
	// largestEvent is more than the kernel keeps waiting for a client, in bytes.
	largestEvent = 64 << 10
)

// sequencer is a client of the ALSA sequencer, with a thread for each direction.
type sequencer struct {
	input
	client  *alsaseq.Client
	in, out alsaseq.Address
	inlet   *inlet
	threads sync.WaitGroup

	leaving *queue
	queued  atomic.Uint32 // counts up to wake the sender
	closing atomic.Bool

	// The sender's own.
	sounding midi.Ledger
	short    [3]byte
	event    alsaseq.Event
}

// Open makes a sequencer client with the ports midi_in and midi_out. Where
// there is no sequencer the error is one short sentence.
func Open(client string) (driver.MIDIPort, error) {
	c, err := alsaseq.Open(client)
	if err != nil {
		return nil, err
	}
	s := &sequencer{client: c}
	if s.in, err = c.CreatePort(InName, alsaseq.Destination); err == nil {
		s.out, err = c.CreatePort(OutName, alsaseq.Source)
	}
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	s.inlet, s.leaving = mem.New[inlet](), mem.New[queue]()
	s.arrived = &s.inlet.queue
	s.threads.Go(s.receive)
	s.threads.Go(s.transmit)
	return s, nil
}

// takePriority keeps the thread locked, so that it ends with its goroutine.
func takePriority() {
	runtime.LockOSThread()
	_ = rt.SetPriority(priority) // the audio driver reports a refusal
}

func sourceOf(a alsaseq.Address) source { return 1<<16 | source(a.Client)<<8 | source(a.Port) }

func (s *sequencer) receive() {
	takePriority()
	bytes := make([]byte, 0, largestEvent)
	for {
		event, err := s.client.Receive()
		now := rt.Now()
		if err != nil {
			s.inlet.forget(everySource, now)
			if !errors.Is(err, alsaseq.ErrOverrun) {
				return
			}
			s.arrived.dropped.Add(1)
			continue
		}
		bytes = event.AppendMIDI(bytes[:0])
		switch from, to, ended := event.Disconnection(); {
		case ended && to == s.in:
			s.inlet.forget(sourceOf(from), now)
		case event.IsSysEx():
			s.inlet.takeSysEx(sourceOf(event.Source()), now, bytes)
		default:
			s.inlet.takeMessages(sourceOf(event.Source()), now, bytes)
		}
	}
}

// Read also reports what the last cycles could not send. [audio thread]
func (s *sequencer) Read(c *driver.Cycle) {
	s.input.Read(c)
	c.Dropped += int(s.leaving.dropped.Swap(0))
}

// Write follows Read in the same cycle. [audio thread]
func (s *sequencer) Write(c *driver.Cycle) {
	if c.MIDIOut.Len() == 0 {
		return
	}
	for i := range c.MIDIOut.Len() {
		frame, message := c.MIDIOut.At(i)
		s.leaving.push(everySource, s.clock.timeOf(frame), message)
	}
	s.queued.Add(1)
	rt.Wake(&s.queued)
}

func (s *sequencer) transmit() {
	takePriority()
	for {
		seen := s.queued.Load()
		due, message := s.leaving.peek()
		switch {
		case s.closing.Load():
			s.sounding.End(midi.Everyone, func(m midi.Message) { s.send(m.Encode(&s.short)) })
			return
		case message == nil:
			rt.Wait(&s.queued, seen, time.Minute)
		default:
			rt.SleepUntil(due)
			if m, valid := midi.Parse(message); valid {
				s.sounding.Record(m)
			}
			s.send(message)
			s.leaving.pop()
		}
	}
}

// send does not try again when a receiver has no room: the others would hear the message twice.
func (s *sequencer) send(message []byte) {
	if !s.event.SetMIDI(message, 0) {
		return
	}
	if s.client.Send(s.out, &s.event) != nil {
		s.leaving.dropped.Add(1)
	}
}

// Close lets go of the notes that midi_out still holds. No cycle may run.
func (s *sequencer) Close() error {
	s.closing.Store(true)
	s.queued.Add(1)
	rt.Wake(&s.queued)
	s.client.Interrupt()
	s.threads.Wait()
	mem.Free(s.inlet)
	mem.Free(s.leaving)
	return s.client.Close()
}
