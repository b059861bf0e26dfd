package midiport

import (
	"math"

	"dssihost/internal/driver"
)

const (
	// clockMemory is the number of cycles over which wake-up times are averaged.
	clockMemory = 512
	// settledCycles must pass before the fit is trusted over a single wake-up.
	settledCycles = 16
	// maxStrays wake-ups in a row, all far off to one side, mean that the clock has jumped.
	maxStrays = 4
)

// cycleClock turns times into frames and back. It fits a line through the
// cycles' starts, so that a late wake-up of the audio thread moves no message.
// Its zero value is ready. [audio thread]
type cycleClock struct {
	start      int64   // when this cycle began, by the fit
	nsPerFrame float64 // 0 until two cycles have been seen
	frames     int
	cycles     int // in the fit
	strays     int // signed: early wake-ups count down
}

func (k *cycleClock) advance(c *driver.Cycle) {
	if k.cycles == 0 || c.NoDeadline || abs(k.strays) >= maxStrays {
		*k = cycleClock{start: c.Time, frames: c.Frames, cycles: 1}
		return
	}
	period := k.nsPerFrame * float64(k.frames)
	miss := float64(c.Time-k.start) - period
	if k.cycles >= settledCycles {
		k.countStray(miss, period/2)
		miss = max(-period/4, min(miss, period/4))
	}
	// These gains make the filter a least-squares fit over the last n cycles.
	k.cycles = min(k.cycles+1, clockMemory)
	n := float64(k.cycles)
	k.start += int64(math.Round(period + miss*2*(2*n-1)/(n*(n+1))))
	k.nsPerFrame += miss * 6 / (n * (n + 1)) / float64(max(k.frames, 1))
	k.frames = c.Frames
}

func (k *cycleClock) countStray(miss, limit float64) {
	switch {
	case miss > limit:
		k.strays = max(k.strays, 0) + 1
	case miss < -limit:
		k.strays = min(k.strays, 0) - 1
	default:
		k.strays = 0
	}
}

// frameOf places a time of the period before this cycle. A later time is not due yet.
func (k *cycleClock) frameOf(stamp int64) (frame int, due bool) {
	if k.nsPerFrame <= 0 {
		return 0, true
	}
	if stamp >= k.start {
		return 0, false
	}
	age := math.Ceil(float64(k.start-stamp) / k.nsPerFrame)
	return int(max(0, float64(k.frames)-age)), true
}

// timeOf is when a frame of this cycle is due to leave: one period on.
func (k *cycleClock) timeOf(frame int) int64 {
	return k.start + int64(float64(k.frames+frame)*k.nsPerFrame)
}

func abs(n int) int { return max(n, -n) }
