// Package delay holds the delay lines that make up for the latency of plugins.
package delay

import (
	"math/bits"
	"sync/atomic"

	"dssihost/internal/media/dsp"
	"dssihost/internal/sys/mem"
)

// maxFrames bounds the delay of one path, however many plugins add to it.
const maxFrames = 1 << 22

// readyFrames of history are always kept, so that a usual latency is followed at once.
const readyFrames = 4096

// inaudible is -100 dBFS.
const inaudible = 1e-5

// Line delays one wire. If it needs more memory the audio thread asks, and the
// reporter provides within milliseconds.
type Line struct {
	ring    []float32 // its length is a power of two
	written int
	kept    int // frames of history in ring
	block   int

	// A new delay is reached by a crossfade from the one before.
	frames, before int
	fade, fading   int // its length, and what is left of it

	wanted atomic.Int32 // frames
	// offer is a larger ring on its way in, and then the old one on its way out.
	offer []float32
	state atomic.Uint32
	// Plan numbers the last plan that used it. [control thread]
	Plan uint32
}

// Who may touch Line.offer.
const (
	offerNone uint32 = iota
	offerMade
	offerTaken
)

// New is for blocks of at most so many frames. [control thread]
func New(block, fade int) *Line {
	l := mem.New[Line]()
	l.block, l.fade, l.ring = block, fade, mem.Slice[float32](1<<bits.Len32(uint32(readyFrames+block-1)))
	return l
}

// Delay returns samples as they were some frames ago, in scratch or in place. With
// atOnce, which is for a render, it neither waits for memory nor fades. [audio thread]
func (l *Line) Delay(samples, scratch []float32, frames int, atOnce bool) []float32 {
	frames = min(frames, maxFrames-l.block)
	if need := frames + l.block; need > len(l.ring) {
		l.wanted.Store(int32(need))
		if atOnce {
			l.Provide()
		}
	}
	if l.state.Load() == offerMade {
		l.takeOffer()
	}
	if atOnce {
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
func (l *Line) canMove(frames int, samples []float32) bool {
	return l.fading == 0 && frames+l.block <= len(l.ring) && (frames <= l.kept || dsp.Peak(samples) < inaudible)
}

// takeOffer moves the history to the start of the larger ring.
func (l *Line) takeOffer() {
	oldest := l.written & (len(l.ring) - 1)
	first := copy(l.offer, l.ring[oldest:])
	copy(l.offer[first:], l.ring[:oldest])
	l.written = len(l.ring)
	l.ring, l.offer = l.offer, l.ring
	l.wanted.Store(0)
	l.state.Store(offerTaken)
}

// Provide frees the old ring and makes a new one, as needed. [control thread]
func (l *Line) Provide() {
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
		l.offer = mem.Slice[float32](min(2<<bits.Len32(uint32(wanted-1)), maxFrames))
		l.state.Store(offerMade)
	}
}

// Free ends the line. [control thread]
func (l *Line) Free() {
	mem.FreeSlice(l.ring)
	mem.FreeSlice(l.offer)
	mem.Free(l)
}
