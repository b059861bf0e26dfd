package file

import (
	"context"
	"errors"
	"testing"

	"dssihost/internal/driver"
)

// stamper adds each frame's position to its input.
type stamper struct{}

func (stamper) Process(c *driver.Cycle) {
	if c.NoDeadline && c.Out[0] == nil && len(c.Out[1]) == c.Frames {
		for i, sample := range c.In[0] {
			c.Out[1][i] = sample + float32(c.Position) + float32(i)
		}
	}
	c.Latencies[0] = int32(c.Position)
}

func openPair(t *testing.T) (*Link, driver.Config) {
	link, err := NewLink(Shape{Inputs: 1, Outputs: 2, Frames: 12})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { link.Close() })
	ports := driver.Ports{Inputs: []string{"in_1"}, Outputs: []string{"", "out_2"}}
	return link, driver.Config{Device: link.Name(), Rate: 48000, Period: 4, Ports: ports}
}

func TestCyclesComeBackInOrderWithoutGarbage(t *testing.T) {
	link, config := openPair(t)
	d, err := Open(config)
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	if err := d.Start(stamper{}); err != nil {
		t.Fatal(err)
	}
	position, sizes := 0, [Slots]int{12, 4, 8, 12}
	allocations := testing.AllocsPerRun(20, func() {
		for slot, frames := range sizes {
			link.NextInput()[0][frames-1] = float32(slot) / 4
			link.Submit(frames)
		}
		for slot, frames := range sizes {
			output, err := link.Await(t.Context())
			want := float32(position+frames-1) + float32(slot)/4
			if err != nil || output.Frames != frames || int(output.Latencies[0]) != position || output.Channels[1][frames-1] != want {
				t.Fatalf("at frame %d: got %+v, %v", position, output, err)
			}
			position += frames
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations in four cycles", allocations)
	}
}

func TestAwaitGivesUpOnADeadEngine(t *testing.T) {
	link, _ := openPair(t)
	ctx, cancel := context.WithCancelCause(t.Context())
	crash := errors.New("crash")
	link.Submit(4)
	go cancel(crash)
	if _, err := link.Await(ctx); !errors.Is(err, crash) {
		t.Errorf("got %v", err)
	}
}

func TestOpenRefusesOtherPorts(t *testing.T) {
	_, config := openPair(t)
	config.Ports.Inputs = nil
	if _, err := Open(config); err == nil {
		t.Error("the driver opened with fewer ports than the link has")
	}
}
