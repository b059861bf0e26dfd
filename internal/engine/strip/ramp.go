package strip

// Ramp is a level as a function of time, so any thread can read it.
type Ramp struct {
	from, To   float32
	start, End int64 // frames
}

// At returns the level at a frame.
func (r *Ramp) At(frame int64) float32 {
	if frame >= r.End {
		return r.To
	}
	return r.from + r.Slope()*float32(frame-r.start)
}

// Slope is the change each frame, until End.
func (r *Ramp) Slope() float32 { return (r.To - r.from) / float32(r.End-r.start) }

// RestsAt reports whether it has come to a level by a frame.
func (r *Ramp) RestsAt(level float32, frame int64) bool { return r.To == level && frame >= r.End }

func (r *Ramp) aim(to float32, now, frames int64) {
	if to != r.To {
		*r = Ramp{from: r.At(now), To: to, start: now, End: now + frames}
	}
}
