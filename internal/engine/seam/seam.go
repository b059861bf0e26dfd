// Package seam crossfades at a point of a chain whose signal a new plan takes from elsewhere.
//
// The old signal cannot be made beside the new one, since a plugin runs once a block.
// So a seam records its last moments, and carries it on from the stretch of them that fits best.
package seam

import "dssihost/internal/sys/mem"

const (
	// historyFades is how many fades long the record is: enough for a cycle of the lowest note, and one fade after it.
	historyFades = 5
	// matchFrames is how much of the record's end a stretch must fit.
	matchFrames = 16
)

// Seam lives off the Go heap. Its methods are [audio thread] unless they say otherwise.
type Seam struct {
	// Plan numbers the first plan that has the new signal.
	Plan     uint32
	fade     int
	channels []channel
	samples  []float32
	crossing bool
	began    int64 // the frame at which it began to cross
}

type channel struct {
	history []float32 // a ring, by frame
	end     int64     // the frame after the last that it holds
	// The old signal goes on as it was lag frames before, plus offset. A lag of 0 has not been chosen yet.
	lag    int64
	offset float32
}

// New returns a seam that has recorded silence. [control thread]
func New(channels, fade int, plan uint32) *Seam {
	s := mem.New[Seam]()
	s.Plan, s.fade = plan, fade
	s.channels, s.samples = mem.Slice[channel](max(channels, 1)), mem.Slice[float32](max(channels, 1)*HistoryFrames(fade))
	for index := range s.channels {
		s.channels[index].history = s.samples[index*HistoryFrames(fade):][:HistoryFrames(fade)]
	}
	return s
}

// HistoryFrames is how long a seam must record before it crosses.
func HistoryFrames(fade int) int { return historyFades*fade + matchFrames }

// Free ends the seam. [control thread]
func (s *Seam) Free() {
	mem.FreeSlice(s.samples)
	mem.FreeSlice(s.channels)
	mem.Free(s)
}

// Record takes a block of the old signal, which starts at a frame.
func (s *Seam) Record(number int, samples []float32, now int64) {
	c := &s.channels[number%len(s.channels)]
	for index, sample := range samples {
		*c.at(now + int64(index)) = sample
	}
	c.end = now + int64(len(samples))
}

// Cross turns a block of the new signal into the crossfade. If that has more channels, the old ones repeat.
func (s *Seam) Cross(number int, samples []float32, now int64) {
	if !s.crossing {
		s.crossing, s.began = true, now
	}
	c, done := &s.channels[number%len(s.channels)], now-s.began
	if c.lag == 0 {
		c.chooseLag(int64(s.fade))
	}
	for index := 0; index < len(samples) && done < int64(s.fade); index, done = index+1, done+1 {
		old := *c.at(c.end + done - c.lag) + c.offset
		samples[index] = old + (samples[index]-old)*float32(done+1)/float32(s.fade)
	}
}

func (c *channel) at(frame int64) *float32 {
	size := int64(len(c.history))
	return &c.history[(frame+size)%size]
}

func (c *channel) chooseLag(least int64) {
	var best float32
	for lag := least; lag+matchFrames <= int64(len(c.history)) && (c.lag == 0 || best > 0); lag++ {
		var misfit float32
		for back := int64(1); back <= matchFrames && (c.lag == 0 || misfit < best); back++ {
			difference := *c.at(c.end - back) - *c.at(c.end - back - lag)
			misfit += difference * difference
		}
		if c.lag == 0 || misfit < best {
			c.lag, best = lag, misfit
		}
	}
	c.offset = *c.at(c.end - 1) - *c.at(c.end - 1 - c.lag)
}
