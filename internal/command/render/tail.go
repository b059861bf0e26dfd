package render

import (
	"slices"

	"dssihost/internal/media/dsp"
)

const (
	stepsPerSecond = 20
	// restSeconds is how long the output must rest before the tail is over, and
	// so the longest gap that an echo may follow.
	restSeconds = 10
	// maxTailSeconds ends a sound that never dies away.
	maxTailSeconds = 60
	// holdSeconds is how long notes that a song leaves down may ring: time for a
	// piano's last chord, while an organ's still ends before the cap.
	holdSeconds = 10

	silenceLevel = 3.16e-5 // -90 dBFS
	// Steady noise is at rest too, if it is under maxNoiseLevel and no step of
	// it is noiseSpread times louder than the quietest.
	maxNoiseLevel = 3.16e-3 // -50 dBFS
	noiseSpread   = 3
)

// autoTail writes a tail up to the point after which it is at rest. It looks at
// short steps, and holds quiet ones back until a louder one follows.
type autoTail struct {
	write      writeFunc
	stepFrames int
	heard      []int

	current [][]float32
	filled  int
	last    []float32 // each channel's sample before the current step; nil at first
	held    []step
	written int // steps

	// capped is set if the tail was cut off while it still sounded.
	capped bool
}

type step struct {
	channels [][]float32 // nil where silent, to spare memory
	level    float32
}

// newAutoTail listens to the ports that are heard, which are in rising order. It leaves the others silent.
func newAutoTail(rate int, heard []int, write writeFunc) *autoTail {
	t := &autoTail{write: write, stepFrames: max(rate/stepsPerSecond, 1), heard: heard, current: make([][]float32, slices.Max(heard)+1)}
	for _, c := range heard {
		t.current[c] = make([]float32, t.stepFrames)
	}
	return t
}

// missing returns the frames that take needs if all of them are quiet: 0 once the tail is over.
func (t *autoTail) missing() int64 {
	if t.capped {
		return 0
	}
	return int64((restSeconds*stepsPerSecond-len(t.held))*t.stepFrames - t.filled)
}

func (t *autoTail) take(channels [][]float32, frames int) error {
	for done := 0; done < frames && t.missing() > 0; {
		count := min(frames-done, t.stepFrames-t.filled)
		for _, c := range t.heard {
			if room := t.current[c][t.filled:][:count]; channels[c] == nil {
				clear(room)
			} else {
				copy(room, channels[c][done:])
			}
		}
		done += count
		if t.filled += count; t.filled == t.stepFrames {
			t.filled = 0
			t.held = append(t.held, t.measure())
			if err := t.release(); err != nil {
				return err
			}
		}
	}
	return nil
}

// measure takes as the level half the distance from trough to crest, which leaves DC out.
func (t *autoTail) measure() step {
	s := step{channels: make([][]float32, len(t.current))}
	if t.last == nil {
		t.last = make([]float32, len(t.current))
		for _, c := range t.heard {
			t.last[c] = t.current[c][0]
		}
	}
	for _, c := range t.heard {
		samples, low, high := t.current[c], t.last[c], t.last[c]
		if dsp.Peak(samples) == 0 {
			low, high = min(low, 0), max(high, 0)
		} else {
			s.channels[c] = slices.Clone(samples)
			low, high = widen(low, high, samples)
		}
		s.level = max(s.level, (high-low)/2)
		t.last[c] = samples[len(samples)-1]
	}
	return s
}

// widen is several times faster than the built-in min and max, which must look for NaN.
func widen(low, high float32, samples []float32) (float32, float32) {
	for _, sample := range samples {
		if sample < low {
			low = sample
		} else if sample > high {
			high = sample
		}
	}
	return low, high
}

// release writes the held steps up to the last that is not at rest.
func (t *autoTail) release() error {
	threshold := float32(maxNoiseLevel)
	for _, s := range t.held {
		threshold = min(threshold, s.level*noiseSpread)
	}
	threshold = max(threshold, silenceLevel)
	count := len(t.held)
	for count > 0 && t.held[count-1].level <= threshold {
		count--
	}
	if room := maxTailSeconds*stepsPerSecond - t.written; count > room {
		count, t.capped = room, true
	}
	for _, s := range t.held[:count] {
		if err := t.write(s.channels, t.stepFrames); err != nil {
			return err
		}
	}
	t.written += count
	t.held = slices.Delete(t.held, 0, count)
	return nil
}
