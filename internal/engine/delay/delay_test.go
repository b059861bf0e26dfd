package delay

import (
	"math"
	"testing"
)

const block, fade = 64, 128

// player feeds a line a signal whose value is its frame, from 1.
type player struct {
	*Line
	frame int
}

func newPlayer(t *testing.T) *player {
	p := &player{Line: New(block, fade)}
	t.Cleanup(p.Free)
	return p
}

// play returns how late each sample of so many frames is, or NaN where there is silence.
func (p *player) play(frames, delay int, atOnce bool) (lags []float64) {
	for frames > 0 {
		samples := make([]float32, min(frames, block-p.frame%7))
		for index := range samples {
			samples[index] = float32(p.frame + index + 1)
		}
		for index, sample := range p.Delay(samples, make([]float32, block), delay, atOnce) {
			lag := float64(p.frame+index+1) - float64(sample)
			if sample == 0 {
				lag = math.NaN()
			}
			lags = append(lags, lag)
		}
		p.frame, frames = p.frame+len(samples), frames-len(samples)
		if !atOnce {
			p.Provide()
		}
	}
	return lags
}

func TestARenderIsDelayedExactlyFromItsFirstFrame(t *testing.T) {
	for _, delay := range []int{0, 1, block - 1, block, readyFrames, 3*readyFrames + 5, 100_000} {
		for frame, lag := range newPlayer(t).play(delay+3*readyFrames, delay, true) {
			if silent := frame < delay; silent != math.IsNaN(lag) || !silent && lag != float64(delay) {
				t.Fatalf("with a delay of %d, frame %d is %v late", delay, frame, lag)
			}
		}
	}
}

func TestALiveChangeOfDelayHasNoGapAndNoJump(t *testing.T) {
	for _, c := range []struct{ from, to int }{{0, 100}, {100, 0}, {10, readyFrames}, {0, 50_000}, {50_000, 3}} {
		p := newPlayer(t)
		p.play(c.from+2*readyFrames, c.from, false)
		lags, last := p.play(c.to+2*readyFrames, c.to, false), float64(c.from)
		for frame, lag := range lags {
			if step := math.Abs(lag - last); !(step <= math.Abs(float64(c.to-c.from))/fade+0.1) {
				t.Fatalf("%+v: at frame %d the delay goes from %v to %v", c, frame, last, lag)
			}
			last = lag
		}
		if last != float64(c.to) {
			t.Errorf("%+v: it ends at %v", c, last)
		}
	}
}

func TestALineThatIsGivenNoMemoryKeepsItsDelay(t *testing.T) {
	p, samples := newPlayer(t), []float32{1, 2, 3}
	if got := p.Delay(samples, make([]float32, block), 1<<20, false); &got[0] != &samples[0] {
		t.Errorf("got %v", got)
	}
}
