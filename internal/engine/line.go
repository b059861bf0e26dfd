package engine

import (
	"math/bits"
	"sync/atomic"

	"dssihost/internal/media/dsp"
	"dssihost/internal/sys/mem"
)

// maxLineFrames bounds the delay of one path, however many plugins add to it.
const maxLineFrames = 1 << 22

// readyFrames of history are always kept, so that a usual latency is followed at once.
const readyFrames = 4096

// inaudible is -100 dBFS.
const inaudible = 1e-5

// line delays one wire. If it needs more memory the audio thread asks, and the
// reporter provides within milliseconds.
type line struct {
	ring    []float32 // its length is a power of two
	written int
	kept    int // frames of history in ring
	block   int

	// A new delay is reached by a crossfade from the one before.
	frames, before int
	fade, fading   int // its length, and what is left of it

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
func newLine(block, fade int) *line {
	l := mem.New[line]()
	l.block, l.fade, l.ring = block, fade, mem.Slice[float32](1<<bits.Len32(uint32(readyFrames+block-1)))
	return l
}

// delay returns samples as they were some frames ago, in scratch or in place. [audio thread]
func (l *line) delay(samples, scratch []float32, frames int, offline bool) []float32 {
	frames = min(frames, maxLineFrames-l.block)
	if need := frames + l.block; need > len(l.ring) {
		l.wanted.Store(int32(need))
		if offline { // no deadline, and the output must not depend on timing
			l.provide()
		}
	}
	if l.state.Load() == offerMade {
		l.takeOffer()
	}
	if offline {
		l.frames = frames
	} else if frames != l.frames && l.canMove(frames, samples) {
		l.frames, l.before, l.fading = frames, l.frames, l.fade
	}
	now, mask := l.written, len(l.ring)-1
	first := copy(l.ring[now&mask:], samples)
	copy(l.ring, samples[first:])
	l.written, l.kept = now+len(samples), min(l.kept+len(samples), len(l.ring))
	if l.frames == 0 && l.fading == 0 {
		return samples
	}
	delayed := scratch[:len(samples)]
	first = copy(delayed, l.ring[(now-l.frames)&mask:])
	copy(delayed[first:], l.ring)
	for index := 0; index < len(delayed) && l.fading > 0; index, l.fading = index+1, l.fading-1 {
		delayed[index] += (l.ring[(now+index-l.before)&mask] - delayed[index]) * float32(l.fading) / float32(l.fade)
	}
	return delayed
}

// canMove has a path that sounds wait for the history that a longer delay needs, in place of a gap.
func (l *line) canMove(frames int, samples []float32) bool {
	return l.fading == 0 && frames+l.block <= len(l.ring) && (frames <= l.kept || dsp.Peak(samples) < inaudible)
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
