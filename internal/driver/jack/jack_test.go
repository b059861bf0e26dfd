//go:build linux

package jack

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sys/unix"

	"dssihost/internal/driver"
	"dssihost/internal/sys/rt"
	"dssihost/internal/test/testrig"
	"dssihost/transport"
)

// thru copies each input to the output of the same place, and notes what it saw.
type thru struct {
	frames, state, frame atomic.Int64
	noDeadline, runLate  atomic.Bool
}

func (p *thru) Process(c *driver.Cycle) {
	for place, out := range c.Out {
		clear(out)
		if place < len(c.In) {
			copy(out, c.In[place])
		}
	}
	for i := range c.MIDIIn.Len() {
		c.MIDIOut.Add(c.MIDIIn.At(i))
	}
	p.frames.Store(int64(c.Frames))
	p.noDeadline.Store(c.NoDeadline)
	p.frame.Store(c.Transport.Frame)
	p.state.Store(int64(c.Transport.State))
	if p.runLate.Swap(false) {
		rt.SleepUntil(c.Time + int64(50*time.Millisecond))
	}
}

var mono = driver.Config{Client: "thru", FollowTransport: true, Ports: driver.Ports{Inputs: []string{"in_1"}, Outputs: []string{"out_1"}}}

func startThru(t *testing.T, options testrig.JACKOptions) (*testrig.JACK, *jackDriver, *thru) {
	t.Helper()
	server := testrig.StartJACK(t, options)
	t.Setenv("JACK_DEFAULT_SERVER", server.Name)
	d, err := Open(mono)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { d.Close() })
	processor := new(thru)
	if err := d.Start(processor); err != nil {
		t.Fatal(err)
	}
	return server, d.(*jackDriver), processor
}

func TestNoSampleIsLostWhilePortsChange(t *testing.T) {
	server, d, _ := startThru(t, testrig.JACKOptions{Sync: true})
	probe := server.StartProbe(t, 1)
	probe.Attach(t, "thru")
	script := testrig.Script{Frames: 20000, Audio: [][]float32{testrig.Ramp(20000)}, MIDI: []testrig.Message{
		{Frame: 0, Data: []byte{0x90, 60, 1}},
		{Frame: 255, Data: []byte{0xc0, 5}},
		{Frame: 256, Data: slices.Concat([]byte{0xf0}, make([]byte, 4000), []byte{0xf7})},
	}}
	probe.Begin(t, script)
	for _, outputs := range [][]string{{"out_1", "a", "b"}, {"out_1", "b", "a"}, {"out_1", "", "c"}} {
		if err := d.SetPorts(driver.Ports{Inputs: mono.Ports.Inputs, Outputs: outputs}); err != nil {
			t.Fatal(err)
		}
	}
	err := d.SetPorts(driver.Ports{Outputs: []string{"fine", "midi_in"}})
	if err == nil || !strings.Contains(err.Error(), `"midi_in"`) {
		t.Errorf("a port name that is taken gave %v", err)
	}
	if got := probe.Wait(t); !slices.Equal(got.Audio[0], script.Audio[0]) || !cmp.Equal(got.MIDI, script.MIDI) {
		t.Errorf("what came through differs; %d messages, %d frames missed", len(got.MIDI), got.Missed)
	}
	ours := slices.DeleteFunc(server.Ports(t), func(name string) bool { return !strings.HasPrefix(name, "thru:") })
	slices.Sort(ours)
	if want := []string{"thru:c", "thru:in_1", "thru:midi_in", "thru:midi_out", "thru:out_1"}; !slices.Equal(ours, want) {
		t.Errorf("the ports are %q", ours)
	}
}

func TestRoutineCallsMakeNoGarbage(t *testing.T) {
	_, d, _ := startThru(t, testrig.JACKOptions{})
	allocations := testing.AllocsPerRun(1000, func() {
		d.Poll()
		d.Info()
		d.SetLatency(0)
		if err := d.SetPorts(mono.Ports); err != nil {
			t.Fatal(err)
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations a round", allocations)
	}
}

func TestAPriorityThatIsGrantedLateIsNoticed(t *testing.T) {
	_, d, p := startThru(t, testrig.JACKOptions{Flags: []string{"--no-realtime"}})
	testrig.Eventually(t, "a cycle has run", func() bool { return p.frames.Load() > 0 })
	if got := d.Info().Priority; got != 0 {
		t.Fatalf("the priority is %d before it is granted", got)
	}
	want, granted := 7, unix.SchedAttr{Size: unix.SizeofSchedAttr, Policy: unix.SCHED_RR, Priority: 7}
	if unix.SchedSetAttr(int(d.audio.id.Load()), &granted, 0) != nil { // this user may not
		want = 0
	}
	if got := d.Info().Priority; got != want {
		t.Errorf("the priority is %d, want %d", got, want)
	}
}

func TestLatencyPassesThrough(t *testing.T) {
	server, d, _ := startThru(t, testrig.JACKOptions{})
	server.Connect(t, "system:capture_1", "thru:in_1")
	server.Connect(t, "thru:out_1", "system:playback_1")
	testrig.Eventually(t, "the hardware's latency is known", func() bool {
		return d.Info().InputLatency == 256 && d.Info().OutputLatency > 0
	})
	d.SetLatency(100)
	for port, want := range map[string]string{
		"thru:out_1": "capture latency = [ 356 356 ]",
		"thru:in_1":  fmt.Sprintf("playback latency = [ %[1]d %[1]d ]", d.Info().OutputLatency+100),
	} {
		testrig.Eventually(t, port+" has "+want, func() bool { return strings.Contains(server.Run(t, "jack_lsp", "-l", port), want) })
	}
}

func TestTransport(t *testing.T) {
	_, d, p := startThru(t, testrig.JACKOptions{})
	d.Locate(96000)
	testrig.Eventually(t, "the transport has moved", func() bool { return p.frame.Load() == 96000 })
	d.Play()
	testrig.Eventually(t, "it rolls", func() bool { return p.state.Load() == int64(transport.Rolling) && p.frame.Load() > 96000 })
	d.Stop()
	testrig.Eventually(t, "it has stopped", func() bool { return p.state.Load() == int64(transport.Stopped) })
}

func TestTheServersChangesAreNoticed(t *testing.T) {
	server, d, p := startThru(t, testrig.JACKOptions{})
	server.Run(t, "jack_bufsize", "64")
	testrig.Eventually(t, "the period is 64", func() bool { return p.frames.Load() == 64 && d.Info().Period == 64 })

	server.Run(t, "jack_freewheel", "y")
	testrig.Eventually(t, "cycles have no deadline", p.noDeadline.Load)
	server.Run(t, "jack_freewheel", "n")
	testrig.Eventually(t, "cycles have deadlines again", func() bool { return !p.noDeadline.Load() })

	d.Poll()
	p.runLate.Store(true)
	testrig.Eventually(t, "an xrun is counted", func() bool { return d.Poll().Xruns > 0 })

	server.Stop(t)
	testrig.Eventually(t, "the server is missed", func() bool { return errors.Is(d.Poll().Lost, driver.ErrUnavailable) })
}

func TestNames(t *testing.T) {
	_, first, _ := startThru(t, testrig.JACKOptions{Rate: 44100})
	if devices := Devices(); len(devices) != 1 || !strings.Contains(devices[0].Description, "44100 Hz") {
		t.Errorf("the devices are %v", devices)
	}
	for _, name := range []string{"thru", "a:b", strings.Repeat("x", 64)} {
		_, err := Open(driver.Config{Client: name})
		if err == nil || errors.Is(err, driver.ErrUnavailable) || !strings.Contains(err.Error(), "--name") {
			t.Errorf("the name %q gave %v", name, err)
		}
	}
	first.Close()
	for _, name := range []string{"thru", strings.Repeat("x", 63)} {
		d, err := Open(driver.Config{Client: name})
		if err != nil {
			t.Fatal(err)
		}
		d.Close()
	}
}

func TestNoServer(t *testing.T) {
	t.Setenv("JACK_DEFAULT_SERVER", "dssihost-test-none")
	_, err := Open(mono)
	if !errors.Is(err, driver.ErrUnavailable) || !strings.Contains(err.Error(), "dssihost-test-none") {
		t.Errorf("Open gave %v", err)
	}
	if !errors.Is(Available(), driver.ErrUnavailable) || Devices() != nil {
		t.Error("a server that is not there is listed")
	}
}
