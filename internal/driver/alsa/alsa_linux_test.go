package alsa

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"dssihost/internal/driver"
	"dssihost/internal/media/pcm"
	"dssihost/internal/test/testrig"
)

// These tests use the real libasound on devices that need no kernel: null, and
// file, which records what is played. scripts/test-alsa uses a real card.

var played string // the file behind the device "recorder"

func TestMain(m *testing.M) {
	folder, err := os.MkdirTemp("", "alsa")
	if err != nil {
		panic(err)
	}
	played = filepath.Join(folder, "played")
	config := fmt.Sprintf(`
pcm.null { type null hint { show on description "Nothing at all" } }
pcm.recorder { type file slave.pcm null format raw file %q }
pcm.deaf { type asym playback.pcm null capture.pcm { type hw card 31 } }
pcm.unplugged { type hw card 31 }
`, played)
	path := filepath.Join(folder, "alsa.conf")
	if err := errors.Join(os.WriteFile(path, []byte(config), 0o600), os.Setenv("ALSA_CONFIG_PATH", path)); err != nil {
		panic(err)
	}
	m.Run()
	os.RemoveAll(folder)
}

// ramp plays each frame's position, times the channel's number.
type ramp struct{ frames atomic.Int64 }

func rampAt(frame int64, channel int) float32 { return float32(frame%1000*int64(channel+1)) / 4096 }

func (r *ramp) Process(c *driver.Cycle) {
	for channel, out := range c.Out {
		for i := range out {
			out[i] = rampAt(c.Position+int64(i), channel)
		}
	}
	r.frames.Store(c.Position + int64(c.Frames))
}

func play(t *testing.T, config driver.Config) driver.Driver {
	t.Helper()
	d, err := Open(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { d.Close() })
	var r ramp
	if err := d.Start(&r); err != nil {
		t.Fatal(err)
	}
	testrig.Eventually(t, "some cycles", func() bool { return r.frames.Load() > 4000 })
	if notices := d.Poll(); notices != (driver.Notices{}) {
		t.Errorf("notices: %+v", notices)
	}
	return d
}

func TestPlaysEverySampleAfterItsLatency(t *testing.T) {
	d := play(t, driver.Config{Device: "recorder", Rate: 44100, Period: 100, Ports: driver.Ports{Outputs: []string{"a", "", "c"}}})
	info := d.Info()
	if info.Rate != 44100 || info.Period != 100 || info.OutputLatency != 200 {
		t.Errorf("settled on %+v", info)
	}
	d.Close()
	bytes, err := os.ReadFile(played)
	if err != nil {
		t.Fatal(err)
	}
	got := [][]float32{make([]float32, 4000), make([]float32, 4000), make([]float32, 4000)}
	pcm.DecodeInterleaved(pcm.F32, got, bytes, 4000)
	for channel := range got {
		for i, sample := range got[channel] {
			// The first cycle runs once one period of the opening silence has played.
			want := rampAt(int64(max(0, i-info.OutputLatency-info.Period)), channel)
			if channel == 1 {
				want = 0
			}
			if sample != want {
				t.Fatalf("channel %d, frame %d: %v, want %v", channel, i, sample, want)
			}
		}
	}
}

func TestADeviceWithNoCaptureStillPlays(t *testing.T) {
	stereo := driver.Ports{Inputs: []string{"a"}, Outputs: []string{"a", "b"}}
	if text := play(t, driver.Config{Device: "deaf", Ports: stereo}).Describe(); strings.Contains(text, "capture") {
		t.Errorf("described as %q", text)
	}
}

func TestOnlyMorePortsNeedAFreshOpen(t *testing.T) {
	d := play(t, driver.Config{Device: "null", Ports: driver.Ports{Inputs: []string{"a"}, Outputs: []string{"a", "b"}}})
	if err := d.SetPorts(driver.Ports{Outputs: []string{"", "c"}}); err != nil {
		t.Error(err)
	}
	if err := d.SetPorts(driver.Ports{Outputs: []string{"a", "b", "c"}}); !errors.Is(err, driver.ErrReopen) {
		t.Errorf("got %v", err)
	}
}

func TestAnAbsentDeviceIsAwaited(t *testing.T) {
	for _, name := range []string{"unplugged", "misspelt"} {
		if _, err := Open(driver.Config{Device: name}); !errors.Is(err, driver.ErrUnavailable) || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestDevicesAreListed(t *testing.T) {
	devices, err := Devices()
	if err != nil || !slices.Contains(devices, driver.Device{Driver: "alsa", Name: "null", Description: "Nothing at all"}) {
		t.Errorf("got %v, %v", devices, err)
	}
}
