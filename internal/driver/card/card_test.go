package card

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"dssihost/internal/driver"
)

// ones fills every port, and remembers how many there were.
type ones struct{ filled int }

func (o *ones) Process(c *driver.Cycle) {
	o.filled = 0
	for _, out := range c.Out {
		for i := range out {
			out[i] = 1
			o.filled++
		}
	}
}

func TestChannelsFollowThePorts(t *testing.T) {
	c := New("The card", 1, 0, 2, driver.Ports{Outputs: []string{"a", "b", "beyond the card"}})
	defer c.Free()
	var p ones
	c.Run(&p)
	if diff := cmp.Diff([][]float32{{1}, {1}}, c.Out); diff != "" || p.filled != 3 {
		t.Errorf("%d ports: %s", p.filled, diff)
	}
	if err := c.SetPorts(driver.Ports{Outputs: []string{"", "b"}}); err != nil {
		t.Fatal(err)
	}
	c.Run(&p)
	if diff := cmp.Diff([][]float32{{0}, {1}}, c.Out); diff != "" {
		t.Error(diff)
	}
	if allocations := testing.AllocsPerRun(10, func() { c.Run(&p) }); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

type sides struct{}

func (sides) Process(c *driver.Cycle) { c.Out[0][0], c.Out[1][0] = 1, 0.5 }

func TestAMonoCardGetsTheMastersAverageAndNoOtherPort(t *testing.T) {
	for second, want := range map[string]float32{"out_2": 0.75, "click_1": 1} {
		c := New("The card", 1, 0, 1, driver.Ports{Outputs: []string{"out_1", second}})
		c.Run(sides{})
		if c.Out[0][0] != want {
			t.Errorf("beside %s it plays %v, want %v", second, c.Out[0][0], want)
		}
		c.Free()
	}
}

func TestAMonoMasterPlaysOnBothSidesWhileTheSecondIsFree(t *testing.T) {
	c := New("The card", 1, 0, 3, driver.Ports{})
	defer c.Free()
	for _, step := range []struct {
		outputs []string
		want    [][]float32
	}{
		{[]string{"out_1"}, [][]float32{{1}, {1}, {0}}},
		{[]string{"out_1", "click_1", "click_2"}, [][]float32{{1}, {2}, {3}}},
		{[]string{"out_1", "", "click_2"}, [][]float32{{1}, {1}, {3}}},
	} {
		if err := c.SetPorts(driver.Ports{Outputs: step.outputs}); err != nil {
			t.Fatal(err)
		}
		c.Run(numbered{})
		if diff := cmp.Diff(step.want, c.Out); diff != "" {
			t.Errorf("%q: %s", step.outputs, diff)
		}
	}
}

// numbered plays each port's number.
type numbered struct{}

func (numbered) Process(c *driver.Cycle) {
	for place, out := range c.Out {
		if out != nil {
			out[0] = float32(place + 1)
		}
	}
}
