package alsa

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"dssihost/internal/driver"
	"dssihost/internal/media/pcm"
	"dssihost/internal/test/testrig"
)

// These tests use the real libasound on a stand-in card. scripts/test-alsa uses the kernel's.

var (
	stereo = driver.Ports{Outputs: []string{"out_1", "out_2"}}
	duplex = driver.Ports{Inputs: []string{"in_1"}, Outputs: stereo.Outputs}
)

func newCard(t *testing.T, limits testrig.CardLimits) *testrig.Card {
	t.Helper()
	card := testrig.NewCard(t, limits)
	t.Setenv("ALSA_CONFIG_PATH", card.Config)
	return card
}

// signal plays a function of the frame and the port, and keeps the last sample of its last input.
type signal struct {
	at     func(frame int64, port int) float32
	frames atomic.Int64
	heard  atomic.Uint32
}

func (s *signal) Process(c *driver.Cycle) {
	for port, out := range c.Out {
		for i := range out {
			out[i] = s.at(c.Position+int64(i), port)
		}
	}
	for _, in := range c.In {
		s.heard.Store(math.Float32bits(in[c.Frames-1]))
	}
	s.frames.Store(c.Position + int64(c.Frames))
}

func (s *signal) input() float32 { return math.Float32frombits(s.heard.Load()) }

func (s *signal) await(t *testing.T, frames int64) {
	t.Helper()
	from := s.frames.Load()
	testrig.Eventually(t, "cycles run", func() bool { return s.frames.Load() > from+frames })
}

// ramp is never zero, and 8 bits hold it.
func ramp(frame int64, port int) float32 { return float32(1+frame%31+int64(port)) / 128 }

func play(t *testing.T, config driver.Config, at func(int64, int) float32) (driver.Driver, *signal) {
	t.Helper()
	d, err := Open(config)
	testrig.Must(t, err)
	t.Cleanup(func() { d.Close() })
	s := &signal{at: at}
	testrig.Must(t, d.Start(s))
	s.await(t, 4000)
	if notices := d.Poll(); notices != (driver.Notices{}) {
		t.Errorf("notices: %+v", notices)
	}
	return d, s
}

const noPort = -1

// wantRamps checks that, after the opening silence, the card's channels play these ports exactly.
func wantRamps(t *testing.T, played [][]float32, ports ...int) {
	t.Helper()
	first := slices.IndexFunc(played[0], func(sample float32) bool { return sample != 0 })
	if first < 0 || len(played[0]) < first+2000 {
		t.Fatalf("of %d frames the first with sound is %d", len(played[0]), first)
	}
	for channel, samples := range played {
		for frame, sample := range samples[first:] {
			var want float32
			if channel < len(ports) && ports[channel] != noPort {
				want = ramp(int64(frame), ports[channel])
			}
			if sample != want {
				t.Fatalf("channel %d, frame %d: %v, want %v", channel+1, frame, sample, want)
			}
		}
	}
}

func TestEveryFormatPlaysAndRecordsExactly(t *testing.T) {
	for name, format := range map[string]pcm.Format{
		"U8": pcm.U8, "S8": pcm.S8, "S16_LE": pcm.S16, "S16_BE": pcm.S16 | pcm.BigEndian, "S20_LE": pcm.S20In32, "S24_LE": pcm.S24In32,
		"S24_3LE": pcm.S24, "S24_3BE": pcm.S24 | pcm.BigEndian, "S32_BE": pcm.S32 | pcm.BigEndian, "FLOAT_LE": pcm.F32,
	} {
		for _, device := range []string{"card", "plugged"} {
			t.Run(name+" on "+device, func(t *testing.T) {
				card := newCard(t, testrig.CardLimits{Format: name, Channels: 3, Planar: format.Size() == 4})
				d, s := play(t, driver.Config{Device: device, Ports: driver.Ports{Inputs: []string{"a", "b"}, Outputs: []string{"a", "", "c"}}}, ramp)
				d.Close()
				wantRamps(t, card.Played(t, format), 0, noPort, 2)
				if s.input() != 2./16 {
					t.Errorf("input 2 is %v", s.input())
				}
			})
		}
	}
}

func TestPlugConvertsToAFormatThatPCMLacks(t *testing.T) {
	for _, format := range []string{"S20_3LE", "U16_LE"} {
		newCard(t, testrig.CardLimits{Format: format, Channels: 4})
		if _, err := Open(driver.Config{Device: "card"}); err == nil || !strings.Contains(err.Error(), "plughw:") {
			t.Errorf("%s without plug: %v", format, err)
		}
		if _, s := play(t, driver.Config{Device: "plugged", Ports: duplex}, ramp); s.input() != 1./16 {
			t.Errorf("in %s input 1 is %v", format, s.input())
		}
	}
}

func TestThePeriodIsTheNearestThatTheCardHas(t *testing.T) {
	for _, c := range []struct {
		limits                 testrig.CardLimits
		asked, period, latency int
	}{
		{testrig.CardLimits{}, 100, 100, 200},
		{testrig.CardLimits{Rate: 96000}, 0, 512, 1024},
		{testrig.CardLimits{MinPeriod: 441, MaxPeriod: 441, Rate: 44100}, 64, 441, 882},
		{testrig.CardLimits{MinPeriod: 2048}, 0, 2048, 4096},
		{testrig.CardLimits{MaxPeriod: 48}, 0, 48, 96},
		{testrig.CardLimits{MaxPeriods: 2}, 0, 256, 256},
		{testrig.CardLimits{MinPeriods: 16}, 0, 256, 512},
		{testrig.CardLimits{MinPeriods: 1, MaxBuffer: 256}, 0, 128, 128},
	} {
		t.Run(fmt.Sprint(c.limits), func(t *testing.T) {
			card := newCard(t, c.limits)
			d, _ := play(t, driver.Config{Device: "card", Period: c.asked, Ports: duplex}, ramp)
			if info := d.Info(); info.Period != c.period || info.OutputLatency != c.latency || info.InputLatency != c.period {
				t.Errorf("settled on %+v", info)
			}
			d.Close()
			wantRamps(t, card.Played(t, pcm.F32), 0, 1)
		})
	}
}

func TestPlugResamplesOnlyToARateThatWasAskedFor(t *testing.T) {
	for _, format := range []string{"S16_LE", "S24_3LE", "FLOAT_LE"} {
		for asked, want := range map[int]int{0: 44100, 48000: 48000} {
			newCard(t, testrig.CardLimits{Format: format, Channels: 10, Rate: 44100})
			d, s := play(t, driver.Config{Device: "plugged", Rate: asked, Ports: duplex}, ramp)
			if d.Info().Rate != want || math.Abs(float64(s.input())-1./16) > 0.001 {
				t.Errorf("%s hears %v", d.Describe(), s.input())
			}
			d.Close()
		}
	}
}

func TestPlugMixesNoChannels(t *testing.T) {
	for _, c := range []struct {
		channels, inputs int
		outputs          []string
		heard            float32
		played           []int
	}{
		{10, 1, []string{"out_1", "out_2"}, 1. / 16, []int{0, 1}},
		{10, 10, []string{"out_1"}, 10. / 16, []int{0, 0}},
		{2, 1, []string{"out_1", "click_1"}, 1. / 16, []int{0, 1}},
		{1, 2, []string{"out_1", "click_1", "click_2"}, 0, []int{0}},
	} {
		t.Run(fmt.Sprint(c.channels, c.outputs), func(t *testing.T) {
			card := newCard(t, testrig.CardLimits{Format: "S32_LE", Channels: c.channels})
			d, s := play(t, driver.Config{Device: "plugged", Ports: driver.Ports{Inputs: slices.Repeat([]string{"in"}, c.inputs), Outputs: c.outputs}}, ramp)
			d.Close()
			wantRamps(t, card.Played(t, pcm.S32), c.played...)
			if s.input() != c.heard {
				t.Errorf("input %d is %v, want %v", c.inputs, s.input(), c.heard)
			}
		})
	}
}

func TestAUsersRoutingTableHolds(t *testing.T) {
	card := newCard(t, testrig.CardLimits{Format: "S32_LE", Channels: 6})
	d, s := play(t, driver.Config{Device: "routed", Ports: duplex}, ramp)
	d.Close()
	played := card.Played(t, pcm.S32)
	wantRamps(t, slices.Concat(played[2:], played[:2]), 0, 1)
	if s.input() != 3./16 {
		t.Errorf("input 1 is %v", s.input())
	}
}

func TestSixteenBitsAreDitheredBehindPlugToo(t *testing.T) {
	const step = 1. / 32768
	for _, device := range []string{"card", "plugged"} {
		card := newCard(t, testrig.CardLimits{Format: "S16_LE"})
		play(t, driver.Config{Device: device, Ports: stereo}, func(_ int64, port int) float32 { return float32(1-port) * step / 4 })
		heard := card.Listen(t, pcm.S16, 8000)
		var sum float64
		for _, sample := range heard[0] {
			sum += float64(sample) / step
		}
		if mean := sum / 8000; math.Abs(mean-0.25) > 0.03 || slices.Min(heard[0]) != -step || slices.Max(heard[0]) != step {
			t.Errorf("on %s a quarter of a step plays as %v, from %v to %v", device, mean, slices.Min(heard[0]), slices.Max(heard[0]))
		}
		if testrig.Loudest(heard[1]) != 0 {
			t.Errorf("on %s silence has noise", device)
		}
	}
}

func TestADeviceWithNoClockPlays(t *testing.T) {
	t.Setenv("ALSA_CONFIG_PATH", testrig.WriteFile(t, "alsa.conf", "pcm.null.type null"))
	play(t, driver.Config{Device: "null", Ports: duplex}, ramp)
}

func TestOnlyMorePortsThanChannelsNeedAFreshOpen(t *testing.T) {
	newCard(t, testrig.CardLimits{Channels: 3})
	d, _ := play(t, driver.Config{Ports: duplex}, ramp)
	if err := d.SetPorts(driver.Ports{Outputs: []string{"", "b", "c"}}); err != nil {
		t.Error(err)
	}
	if err := d.SetPorts(driver.Ports{Outputs: []string{"a", "b", "c", "d"}}); !errors.Is(err, driver.ErrReopen) {
		t.Errorf("got %v", err)
	}
}

func TestDevicesAreListed(t *testing.T) {
	newCard(t, testrig.CardLimits{})
	devices, err := Devices()
	if err != nil || !slices.Contains(devices, driver.Device{Driver: "alsa", Name: "plugged", Description: "Stand-in card"}) {
		t.Errorf("got %v, %v", devices, err)
	}
}
