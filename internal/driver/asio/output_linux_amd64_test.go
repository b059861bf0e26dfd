package asio

import (
	"math"
	"slices"
	"testing"

	"dssihost/internal/driver"
	"dssihost/internal/test/testrig"
)

type steady float32

func (level steady) Process(c *driver.Cycle) {
	for index := range c.Out[0] {
		c.Out[0][index] = float32(level)
	}
}

func TestAMonoMasterPlaysOnBothSidesWithDitherAtSixteenBits(t *testing.T) {
	const int16LSB, level = "type 16", 0.25 / 32768
	a := newPlainThread(t, int16LSB)
	d, err := open("Strict", a, driver.Config{Period: 64, Ports: driver.Ports{Outputs: []string{"out_1"}}})
	testrig.Must(t, err)
	defer d.Close()
	testrig.Must(t, d.Start(steady(level)))
	outputs := a.strict.Played(8000)
	for side, played := range outputs[:2] {
		var sum float64
		for _, sample := range played {
			sum += sample
		}
		if mean := sum / float64(len(played)); math.Abs(mean-level) > level/5 || slices.Min(played) == 0 {
			t.Errorf("side %d has a quarter of a step at %v steps, and goes down to %v", side, mean*32768, slices.Min(played))
		}
	}
}
