package render

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"dssihost/internal/driver"
	"dssihost/internal/driver/file"
	"dssihost/internal/test/testrig"
)

const testRate = 1000

// delayLine stands in for the engine: a delay that reports itself as latency.
type delayLine struct {
	delayAt func(position int64) int
	history []float32
}

func (d *delayLine) Process(c *driver.Cycle) {
	d.history = append(d.history, c.In[0]...)
	period := c.Frames / len(c.Latencies)
	for i := range c.Out[0] {
		latency := d.delayAt(c.Position + int64(i))
		c.Out[0][i], c.Latencies[i/period] = 0, int32(latency)
		if at := int(c.Position) + i - latency; at >= 0 {
			c.Out[0][i] = d.history[at]
		}
	}
}

func collectInto(samples *[]float32) writeFunc {
	return func(channels [][]float32, frames int) error {
		piece := make([]float32, frames)
		copy(piece, channels[0])
		*samples = append(*samples, piece...)
		return nil
	}
}

// connect gives a pump its input and an engine.
func connect(t *testing.T, p *pump, samples []float32, cycleFrames int, delayAt func(int64) int) {
	var err error
	if p.input, err = openInput(testrig.WriteWAV(t, testRate, samples)); err != nil {
		t.Fatal(err)
	}
	if p.link, err = file.NewLink(file.Shape{Inputs: 1, Outputs: 1, Frames: cycleFrames}); err != nil {
		t.Fatal(err)
	}
	ports := driver.Ports{Inputs: []string{"in"}, Outputs: []string{"out"}}
	engine, err := file.Open(driver.Config{Device: p.link.Name(), Period: p.period, Ports: ports})
	if err != nil || engine.Start(&delayLine{delayAt: delayAt}) != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		engine.Close()
		p.input.file.Close()
	})
}

func ramp(frames int) []float32 {
	samples := make([]float32, frames)
	for i := range samples {
		samples[i] = float32(i + 1)
	}
	return samples
}

func TestOutputLinesUpWhateverTheSizes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	size := func(cycle int) int {
		return []int{0, 1, cycle, 4 * cycle, random.IntN(cycle), random.IntN(9 * cycle)}[random.IntN(6)]
	}
	for range 150 {
		var got []float32
		p := &pump{period: 16 + random.IntN(50), write: collectInto(&got)}
		cycle := p.period * (1 + random.IntN(8))
		samples, latency := ramp(size(cycle)), size(cycle)
		if p.songFrames = int64(size(cycle)); random.IntN(4) == 0 {
			p.autoTail = newAutoTail(testRate, []int{0}, p.write)
		} else {
			p.fixedTail = int64(size(cycle))
		}
		connect(t, p, samples, cycle, func(int64) int { return latency })
		want := make([]float32, max(int64(len(samples)), p.songFrames)+p.fixedTail)
		copy(want, samples)
		if err := p.run(t.Context()); err != nil || !slices.Equal(got, want) {
			t.Fatalf("period %d, cycle %d, latency %d: got %d frames, want %d, or other samples; %v", p.period, cycle, latency, len(got), len(want), err)
		}
	}
}

func TestLatencyThatChangesIsFollowed(t *testing.T) {
	var got []float32
	p := &pump{period: 100, write: collectInto(&got)}
	connect(t, p, ramp(2000), 700, func(position int64) int { return []int{30, 250, 10}[min(position/600, 2)] })
	want := ramp(2000)
	clear(want[1200-250 : 1200-10]) // what was in the delay when it shrank
	if err := p.run(t.Context()); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestPumpStopsThoughItsOutputIsStuck(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	interrupted := errors.New("interrupted")
	p := &pump{period: 10, write: func([][]float32, int) error {
		cancel(interrupted)
		<-t.Context().Done()
		return nil
	}}
	connect(t, p, ramp(500), 10, func(int64) int { return 0 })
	if err := p.run(ctx); !errors.Is(err, interrupted) {
		t.Errorf("got %v", err)
	}
}

func TestAutoTail(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	tone := func(s float64) float64 { return math.Cos(2 * math.Pi * 100 * s) }
	decay := func(s float64) float64 { return tone(s) * math.Pow(10, -1.5*s) } // 30 dB a second
	during := func(s, from, to float64) float64 {
		if s >= from && s < to {
			return 1
		}
		return 0
	}
	for name, test := range map[string]struct {
		signal      func(seconds float64) float64
		least, most float64
		capped      bool
	}{
		"silence":               {signal: func(float64) float64 { return 0 }},
		"DC":                    {signal: func(float64) float64 { return 0.3 }},
		"DC that ends":          {signal: func(s float64) float64 { return during(s, 0, 1) }, least: 1, most: 1.05},
		"a decay":               {signal: decay, least: 2.95, most: 3.05},
		"a decay onto DC":       {signal: func(s float64) float64 { return decay(s) + 0.2 }, least: 2.95, most: 3.05},
		"a decay into hiss":     {signal: func(s float64) float64 { return decay(s) + random.NormFloat64()*3e-4 }, least: 1.7, most: 2.3},
		"a slow, quiet decay":   {signal: func(s float64) float64 { return tone(s) * math.Pow(10, -3-s/10) }, least: 14.9, most: 15.1},
		"echoes after gaps":     {signal: func(s float64) float64 { return tone(s) * (during(s, 9, 9.1) + during(s, 18, 18.1)/1e4) }, least: 18.1, most: 18.15},
		"a drone":               {signal: func(s float64) float64 { return tone(s) / 100 }, least: 60, most: 60, capped: true},
		"an end before the cap": {signal: func(s float64) float64 { return tone(s) * during(s, 0, 58) }, least: 58, most: 58.05},
	} {
		t.Run(name, func(t *testing.T) {
			var all, got []float32
			tail := newAutoTail(testRate, []int{0}, collectInto(&got))
			for tail.missing() > 0 {
				start := len(all)
				for range 777 {
					all = append(all, float32(test.signal(float64(len(all))/testRate)))
				}
				if err := tail.take([][]float32{all[start:]}, 777); err != nil {
					t.Fatal(err)
				}
			}
			seconds := float64(len(got)) / testRate
			if seconds < test.least || seconds > test.most || tail.capped != test.capped || !slices.Equal(got, all[:len(got)]) {
				t.Errorf("got %v s, capped %v, or other samples", seconds, tail.capped)
			}
		})
	}
}
