package null

import (
	"sync/atomic"
	"testing"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/sys/rt"
	"dssihost/internal/test/testrig"
)

type processFunc func(*driver.Cycle)

func (f processFunc) Process(c *driver.Cycle) { f(c) }

func start(t *testing.T, config driver.Config, process processFunc) driver.Driver {
	t.Helper()
	d, err := Open(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { d.Close() })
	if err := d.Start(process); err != nil {
		t.Fatal(err)
	}
	return d
}

func TestCyclesAreNeverEarly(t *testing.T) {
	var cycles atomic.Int64
	origin := rt.Now()
	d := start(t, driver.Config{}, func(c *driver.Cycle) {
		if c.Position != 256*cycles.Load() || c.Frames != 256 || c.Time-origin < c.Position*second/48000 {
			t.Errorf("cycle %d: position %d after %d ns", cycles.Load(), c.Position, c.Time-origin)
		}
		cycles.Add(1)
	})
	if info := d.Info(); info.Rate != 48000 || info.Period != 256 {
		t.Errorf("the defaults are %+v", info)
	}
	testrig.Eventually(t, "20 cycles have run", func() bool { return cycles.Load() >= 20 })
}

func TestNoDriftInAYear(t *testing.T) {
	const year = 365 * 24 * time.Hour
	c := clock{rate: 44100}
	if got := c.duration(44100*int64(year.Seconds()) + 441); got != int64(year+10*time.Millisecond) {
		t.Errorf("a year and 10 ms lasts %v", time.Duration(got))
	}
}

func TestALateCycleIsAnXrun(t *testing.T) {
	d := start(t, driver.Config{Period: 64}, func(c *driver.Cycle) {
		if c.Position == 64 {
			rt.SleepUntil(c.Time + int64(10*time.Millisecond))
		}
	})
	testrig.Eventually(t, "an xrun is counted", func() bool { return d.Poll().Xruns > 0 })
}

func TestPortsChangeWhileRunning(t *testing.T) {
	var changed atomic.Bool
	d := start(t, driver.Config{Ports: driver.Ports{Outputs: []string{"a", "b"}}}, func(c *driver.Cycle) {
		changed.Store(len(c.In) == 1 && len(c.Out) == 3 && c.Out[1] == nil && len(c.Out[2]) == c.Frames)
	})
	ports := driver.Ports{Inputs: []string{"in"}, Outputs: []string{"a", "", "c"}}
	set := func() {
		if err := d.SetPorts(ports); err != nil {
			t.Fatal(err)
		}
	}
	set()
	testrig.Eventually(t, "the cycle has the new ports", changed.Load)
	if allocations := testing.AllocsPerRun(1000, set); allocations != 0 {
		t.Errorf("setting the same ports allocates %v times", allocations)
	}
}

func TestCloseWithoutStart(t *testing.T) {
	d, err := Open(driver.Config{})
	if err != nil {
		t.Fatal(err)
	}
	if err := d.Close(); err != nil {
		t.Error(err)
	}
	if _, err := Open(driver.Config{Period: driver.MaxPeriod + 1}); err == nil {
		t.Error("a period over the limit was taken")
	}
}
