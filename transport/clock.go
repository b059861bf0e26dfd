package transport

import "math"

// Clock is a transport that counts frames, at a steady tempo or along a Map.
// Bars and beats are worked out from the frame, so they do not drift.
//
// Call Reset first. No method allocates, and one goroutine at a time may use it.
// A Clock may live off the Go heap if something else keeps its Map alive.
type Clock struct {
	rate     int
	state    State
	frame    int64
	steady   Segment
	followed Map
}

// Reset stops the clock at frame 0, with a steady tempo and no Map. All
// arguments are positive.
func (c *Clock) Reset(rate int, quartersPerMinute float64, beats, beatUnit int) {
	*c = Clock{rate: rate, steady: firstSegment(quartersPerMinute, beats, beatUnit)}
}

// Follow takes tempo and meter from m, which must not change while it is
// followed. An empty Map returns to the steady tempo.
func (c *Clock) Follow(m Map) { c.followed = m }

// Play sets the clock rolling from where it is.
func (c *Clock) Play() { c.state = Rolling }

// Stop holds the clock where it is.
func (c *Clock) Stop() { c.state = Stopped }

// Locate moves to a frame, or to 0 for a negative one. Without a Map, bars are
// counted afresh, as if the present tempo had held from the start.
func (c *Clock) Locate(frame int64) {
	c.frame = max(frame, 0)
	c.steady = firstSegment(c.steady.Tempo, c.steady.Beats, c.steady.BeatUnit)
}

// SetTempo changes the steady tempo from now on; bar and beat do not jump. A
// followed Map still wins. A tempo that is not positive and finite is ignored.
func (c *Clock) SetTempo(quartersPerMinute float64) {
	if quartersPerMinute > 0 && !math.IsInf(quartersPerMinute, 1) {
		c.steady = c.steady.next(c.seconds(c.frame), quartersPerMinute, c.steady.Beats, c.steady.BeatUnit)
	}
}

// Advance moves a rolling clock past a block.
func (c *Clock) Advance(frames int) { c.frame = c.frameAfter(frames) }

// Position returns where the clock is.
func (c *Clock) Position() Position { return c.PositionAfter(0) }

// PositionAfter returns where Advance would leave the clock, for a block that is run in parts.
func (c *Clock) PositionAfter(frames int) Position {
	frame := c.frameAfter(frames)
	seconds := c.seconds(frame)
	segment := &c.steady
	if len(c.followed) > 0 {
		segment = c.followed.segmentAt(seconds)
	}
	p := segment.positionAt(seconds)
	p.State, p.Frame = c.state, frame
	return p
}

func (c *Clock) frameAfter(frames int) int64 {
	if c.state != Rolling {
		return c.frame
	}
	return c.frame + int64(frames)
}

func (c *Clock) seconds(frame int64) float64 { return float64(frame) / float64(c.rate) }
