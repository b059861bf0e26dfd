package plugin

import "testing"

func TestAControllersCentreIsTheCentreOfARangeAboutZero(t *testing.T) {
	for _, top := range []int{127, 16383} {
		for _, c := range []Curve{{Min: -1, Max: 1}, {Min: -12, Max: 12}, {Min: 12, Max: -12}} {
			if low, centre, high := c.AtStep(0, top), c.AtStep((top+1)/2, top), c.AtStep(top, top); low != c.Min || centre != 0 || high != c.Max {
				t.Errorf("%v in %d steps goes %v, %v, %v", c, top, low, centre, high)
			}
		}
	}
	if got := (Curve{Max: 127}).AtStep(64, 127); got != 64 {
		t.Errorf("a range from 0 to 127 has %v at 64", got)
	}
}

func TestEachStepComesBackFromItsValue(t *testing.T) {
	for _, c := range []Curve{{Min: -1, Max: 1}, {Max: 2}, {Min: 20, Max: 20000, Logarithmic: true}} {
		for step := range 128 {
			if got := c.StepOfUnit(c.Unit(c.AtStep(step, 127)), 127); got != step {
				t.Errorf("%v: step %d comes back as %d", c, step, got)
			}
		}
	}
}
