package asio

import (
	"runtime"
	"sync/atomic"
	"unsafe"

	"dssihost/internal/driver"
	"dssihost/internal/driver/card"
	"dssihost/internal/media/pcm"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/rt"
	"dssihost/transport"
)

// primingSwitches may come at once, and with any position, before the hardware runs.
const primingSwitches = 3

// unknownPosition stands for a sample position that the driver did not give.
const unknownPosition = -1

// channel is one double buffer. Each channel has a sample type of its own.
type channel struct {
	name    string
	encoder pcm.Encoder
	halves  [2][]byte
}

// stream holds all that a buffer switch touches.
type stream struct {
	object     object
	card       *card.Channels
	in, out    []channel
	processor  driver.Processor
	wantsReady bool
	timeCode   bool
	// allowed is how long a cycle may take, in nanoseconds, or 0 if the driver reports overloads.
	allowed int64

	gate     atomic.Int32
	switches atomic.Int64
	xruns    atomic.Int64
	expected int64   // the next switch's position
	asked    [2]wide // getSamplePosition's answer
}

// The gate lets one switch in at a time, and none before start or after halt.
const (
	gateShut = iota
	gateOpen
	gateBusy
)

// begin clears both halves, since the second sounds before it is ever filled.
func (s *stream) begin(o object, p driver.Processor) {
	s.object, s.processor = o, p
	for _, out := range s.out {
		pcm.Silence(out.encoder.Format, out.halves[0])
		pcm.Silence(out.encoder.Format, out.halves[1])
	}
	s.gate.Store(gateOpen)
}

// halt waits for a switch that the driver's stop has left running.
func (s *stream) halt() {
	for s.gate.Load() != gateShut && !s.gate.CompareAndSwap(gateOpen, gateShut) {
		runtime.Gosched()
	}
}

// onSwitch runs one cycle. The driver owns the thread and its priority. time is
// nil from a driver that has only the old callback. [audio thread]
func (s *stream) onSwitch(half int, time *timeInfo) {
	if !s.gate.CompareAndSwap(gateOpen, gateBusy) {
		if s.gate.Load() == gateBusy {
			s.xruns.Add(1) // called again before the last cycle was over
		}
		return
	}
	mode := ffi.FloatMode()
	ffi.FlushToZero()
	s.card.Cycle.Time = rt.Now()
	position := s.readTime(time)
	for i := range s.in {
		pcm.Decode(s.in[i].encoder.Format, s.card.In[i], s.in[i].halves[half], 1)
	}
	s.card.Run(s.processor)
	for i := range s.out {
		s.out[i].encoder.Encode(s.out[i].halves[half], 1, s.card.Out[i])
	}
	if s.wantsReady {
		s.object.call(methodOutputReady)
	}
	s.checkDeadline(position)
	ffi.SetFloatMode(mode)
	s.gate.Store(gateOpen)
}

func (s *stream) readTime(time *timeInfo) (position int64) {
	if time == nil {
		if s.object.call(methodGetSamplePosition, uintptr(unsafe.Pointer(&s.asked[0])), uintptr(unsafe.Pointer(&s.asked[1]))).failed() {
			return unknownPosition
		}
		return s.asked[0].value()
	}
	s.followTimeCode(time)
	if time.flags&timePositionValid == 0 {
		return unknownPosition
	}
	return time.position.value()
}

// followTimeCode takes over the transport at the first valid time code. When
// the code is lost, the transport stops where it was.
func (s *stream) followTimeCode(time *timeInfo) {
	cycle := &s.card.Cycle
	cycle.Transport.State = transport.Stopped
	if time.codeFlags&codeValid == 0 || !s.timeCode {
		return
	}
	cycle.HasTransport, cycle.Transport.Frame = true, max(0, time.code.value())
	if time.codeFlags&(codeRunning|codeReverse|codeStill) == codeRunning {
		cycle.Transport.State = transport.Rolling
	}
}

// checkDeadline counts a cycle that took too long, or else a period that was skipped.
func (s *stream) checkDeadline(position int64) {
	period := int64(s.card.Cycle.Frames)
	skipped := s.expected != unknownPosition && position >= s.expected+period
	late := rt.Now()-s.card.Cycle.Time > s.allowed
	if s.switches.Add(1) > primingSwitches && s.allowed != 0 && (late || skipped) {
		s.xruns.Add(1)
	}
	if s.expected = position + period; late || position == unknownPosition {
		s.expected = unknownPosition
	}
}
