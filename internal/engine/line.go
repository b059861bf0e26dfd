package engine

import (
	"math/bits"
	"sync/atomic"

	"dssihost/internal/mem"
)

// maxLineFrames bounds the delay of one path, however many plugins add to it.
const maxLineFrames = 1 << 22

// readyFrames of history are always kept, so that a usual latency is followed at once.
const readyFrames = 4096

// line delays one wire. If it needs more memory the audio thread asks, and the
// reporter provides within milliseconds.
type line struct {
	ring    []float32 // its length is a power of two
	written int

	wanted atomic.Int32 // frames
	// offer is a larger ring on its way in, and then the old one on its way out.
	offer   []float32
	state   atomic.Uint32
	install uint32
}

// Who may touch line.offer.
const (
	offerNone uint32 = iota
	offerMade
	offerTaken
)

// newLine is for blocks of at most so many frames. [control thread]
func newLine(frames int) *line {
	l := mem.New[line]()
	l.ring = mem.Slice[float32](1 << bits.Len32(uint32(readyFrames+frames-1)))
	return l
}

// delay returns samples as they were some frames ago, in scratch or in place. [audio thread]
func (l *line) delay(samples, scratch []float32, frames int, offline bool) []float32 {
	frames = min(frames, maxLineFrames-len(samples))
	if need := frames + len(samples); frames > 0 && need > len(l.ring) {
		l.wanted.Store(int32(need))
		if offline { // no deadline, and the output must not depend on timing
			l.provide()
		}
	}
	if l.state.Load() == offerMade {
		l.takeOffer()
	}
	mask := len(l.ring) - 1
	first := copy(l.ring[l.written&mask:], samples)
	copy(l.ring, samples[first:])
	from := l.written - min(frames, len(l.ring)-len(samples))
	l.written += len(samples)
	if frames == 0 {
		return samples
	}
	delayed := scratch[:len(samples)]
	first = copy(delayed, l.ring[from&mask:])
	copy(delayed[first:], l.ring)
	return delayed
}

// takeOffer moves the history to the start of the larger ring.
func (l *line) takeOffer() {
	oldest := l.written & (len(l.ring) - 1)
	first := copy(l.offer, l.ring[oldest:])
	copy(l.offer[first:], l.ring[:oldest])
	l.written = len(l.ring)
	l.ring, l.offer = l.offer, l.ring
	l.wanted.Store(0)
	l.state.Store(offerTaken)
}

// provide frees the old ring and makes a new one, as needed. [control thread]
func (l *line) provide() {
	if l.state.Load() == offerTaken {
		mem.FreeSlice(l.offer)
		l.offer = nil
		l.state.Store(offerNone)
	}
	if l.state.Load() != offerNone {
		return
	}
	// Room to double keeps the history whole for a latency that grows.
	if wanted := l.wanted.Load(); wanted > 0 {
		l.offer = mem.Slice[float32](min(2<<bits.Len32(uint32(wanted-1)), maxLineFrames))
		l.state.Store(offerMade)
	}
}

func (l *line) free() {
	mem.FreeSlice(l.ring)
	mem.FreeSlice(l.offer)
	mem.Free(l)
}
