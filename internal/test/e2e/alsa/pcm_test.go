//go:build qemu

package alsa

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"dssihost/internal/media/pcm"
	"dssihost/internal/test/testrig"
)

const patternOnLoopback = `
audio: {driver: alsa, device: "hw:Loopback,0,0"}
tracks: [{name: a, plugins: [{plugin: pattern}]}]`

func TestDevicesListsTheCard(t *testing.T) {
	if r := testrig.Run(t, "devices"); r.Code != 0 || r.Stderr != "" || !strings.Contains(r.Stdout, "hw:CARD=Loopback,DEV=0") {
		t.Errorf("%+v", r)
	}
}

func TestNegotiatesWhatTheCardAllows(t *testing.T) {
	for _, c := range []struct {
		name           string
		format         pcm.Format
		channels, rate int
	}{
		{"S16_LE", pcm.S16, 2, 44100},
		{"S24_3BE", pcm.S24 | pcm.BigEndian, 1, 48000},
		{"S24_LE", pcm.S24In32, 6, 96000},
		{"S32_LE", pcm.S32, 2, 48000},
		{"FLOAT_LE", pcm.F32, 2, 48000},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := record(t, "-f", c.name, "-c", fmt.Sprint(c.channels), "-r", fmt.Sprint(c.rate))
			d := start(t, patternOnLoopback)
			if status := d.Status(t); status.Rate != c.rate || !status.Engine.RealTime {
				t.Errorf("runs at %d Hz, real time %v", status.Rate, status.Engine.RealTime)
			}
			before := len(recording(t, path, c.format, c.channels, 1)[0])
			got := recording(t, path, c.format, c.channels, before+c.rate)
			testrig.CheckPattern(t, got[0], c.rate/2)
			if xruns := d.Status(t).Xruns; xruns != 0 {
				t.Errorf("%d xruns", xruns)
			}
			if c.channels > 2 && slices.Max(got[2]) != 0 {
				t.Error("a spare channel is not silent")
			}
		})
	}
}

func TestANarrowCardPlaysWhatItCanAndSaysSo(t *testing.T) {
	path := record(t, "-f", "S16_LE", "-c", "1", "-r", "48000")
	d := start(t, `
audio: {driver: alsa, device: "hw:Loopback,0,0"}
tracks:
  - {name: right, pan: 1, plugins: [{plugin: impulse}]}
  - {name: click, to: direct, plugins: [{plugin: pattern}]}`)
	before := len(recording(t, path, pcm.S16, 1, 1)[0])
	if got := recording(t, path, pcm.S16, 1, before+24000)[0]; slices.Max(got) != 0.25 || slices.Min(got) != 0 {
		t.Errorf("the samples span %v to %v, want half the impulse alone", slices.Min(got), slices.Max(got))
	}
	if log := d.Stderr.String(); !strings.Contains(log, "in mono") || !strings.Contains(log, "silent: click_1") {
		t.Errorf("the log says:\n%s", log)
	}
}

func TestPlugOffersOnlyWhatTheCardHas(t *testing.T) {
	path := record(t, "-f", "S16_LE", "-c", "4", "-r", "48000")
	d := start(t, `
audio: {driver: alsa, device: "plughw:Loopback,0,0", channels: 1}
tracks: [{name: a, plugins: [{plugin: impulse}]}]`)
	before := len(recording(t, path, pcm.S16, 4, 1)[0])
	got := recording(t, path, pcm.S16, 4, before+24000)
	if slices.Max(got[0]) == 0 || !slices.Equal(got[0], got[1]) || slices.Max(got[2]) != 0 {
		t.Error("a mono master is not on the first two outputs alone")
	}
	if device := d.Status(t).Device; !strings.Contains(device, "4 channels in s16") {
		t.Errorf("it plays on %s", device)
	}
}

func TestAutoTakesTheDefaultDevice(t *testing.T) {
	d := start(t, "tracks: [{name: a, plugins: [{plugin: pattern}]}]")
	awaitCycles(t, d)
	if status := d.Status(t); status.Driver != "alsa" || status.Xruns != 0 {
		t.Errorf("driver %s, %d xruns", status.Driver, status.Xruns)
	}
	t.Log(d.Status(t).Device)
}

// The loopback card has no converters, so all of its delay is the buffering that the driver reports.
func TestImpulseReturnsAtTheReportedLatencyAfterAnXrunToo(t *testing.T) {
	d := start(t, `
audio: {driver: alsa, device: wired, period: 384}
tracks:
  - {name: sent, pan: -1, plugins: [{plugin: impulse}]}
  - {name: returned, pan: 1, input: [1]}`)
	before := d.Status(t)
	check := func(from int) {
		t.Helper()
		played := recording(t, "/tmp/played", pcm.F32, 2, from+48000)
		sent := slices.Index(played[0][from:], 0.5) + from
		if lag, want := testrig.ImpulseLag(t, played[0][sent:], played[1][sent:]), before.Latency.Input+before.Latency.Output; lag != want {
			t.Errorf("the impulse took %d frames, and %d are reported", lag, want)
		}
	}
	check(0)
	if xruns := d.Status(t).Xruns; xruns != 0 {
		t.Errorf("%d xruns", xruns)
	}

	_ = syscall.Kill(before.Engine.PID, syscall.SIGSTOP)
	time.Sleep(200 * time.Millisecond) // longer than the buffer, and shorter than a hang
	_ = syscall.Kill(before.Engine.PID, syscall.SIGCONT)
	testrig.Eventually(t, "the xrun is counted", func() bool { return d.Status(t).Xruns > 0 })
	check(len(recording(t, "/tmp/played", pcm.F32, 2, 1)[0]) + 4096)
	if after := d.Status(t); after.Engine.PID != before.Engine.PID || after.Xruns != 1 {
		t.Errorf("engine %d became %d, with %d xruns", before.Engine.PID, after.Engine.PID, after.Xruns)
	}
}

func TestAnUnpluggedCardIsAwaited(t *testing.T) {
	const card = "/sys/bus/platform/drivers/snd_aloop/"
	d := start(t, patternOnLoopback)
	if r := testrig.Run(t, "ctl", "--url", d.HTTP, "set", "a/pan", "1"); r.Code != 0 {
		t.Fatalf("%+v", r)
	}
	write(t, card+"unbind", "snd_aloop.0") // it returns once the daemon has let go
	testrig.Eventually(t, "the daemon says what it waits for", func() bool { return strings.Contains(d.Status(t).Waiting, "hw:Loopback,0,0") })
	time.Sleep(3 * time.Second) // several tries, which must not each be logged
	write(t, card+"bind", "snd_aloop.0")
	awaitCycles(t, d)

	got := recording(t, record(t, "-f", "FLOAT_LE", "-c", "2", "-r", "48000"), pcm.F32, 2, 24000)
	testrig.CheckPattern(t, got[1], 12000)
	if slices.Max(got[0]) != 0 {
		t.Error("the pan was forgotten")
	}
	log := d.Stderr.String()
	if strings.Contains(log, "ALSA lib") || strings.Count(log, "\n") > 8 {
		t.Error("the log is noisy")
	}
	t.Log(log)
}

func TestABusyCardIsAwaited(t *testing.T) {
	other := testrig.Start(t, exec.Command("aplay", "-q", "-D", "hw:Loopback,0,0", "-f", "dat", "/dev/zero"))
	awaitRunning(t, "pcm0p")
	d := launch(t, patternOnLoopback)
	testrig.Eventually(t, "the daemon says why it waits", func() bool { return strings.Contains(d.Stderr.String(), "another program") })
	other.Stop(t, syscall.SIGTERM)
	d.AwaitReady(t)
	awaitCycles(t, d)
}
