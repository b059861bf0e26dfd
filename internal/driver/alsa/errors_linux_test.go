package alsa

import (
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/media/pcm"
	"dssihost/internal/test/testrig"
)

func wantRefusal(t *testing.T, device string, awaited bool, says string) {
	t.Helper()
	d, err := Open(driver.Config{Device: device, Ports: duplex})
	if err == nil {
		d.Close()
		t.Fatalf("%s opened", device)
	}
	if text := err.Error(); errors.Is(err, driver.ErrUnavailable) != awaited || !strings.Contains(text, device) || !strings.Contains(text, says) {
		t.Errorf("got %q, want %q; to be awaited: %v", text, says, awaited)
	}
}

func TestAnAbsentCardIsAwaitedUnderEachOfItsNames(t *testing.T) {
	t.Setenv("ALSA_CONFIG_PATH", "/usr/share/alsa/alsa.conf")
	for _, kind := range []string{"hw", "plughw", "front", "default", "sysdefault", "dmix", "hdmi", "iec958", "surround51", "misspelt"} {
		wantRefusal(t, kind+":CARD=NoSuchCard", true, "not plugged in")
	}
}

func TestAFailureAtAnyStepOfOpeningIsAwaited(t *testing.T) {
	for errno, says := range map[syscall.Errno]string{
		syscall.ETIMEDOUT: "does not answer", syscall.EPROTO: "protocol error", syscall.ENOSPC: "no space", syscall.EBUSY: "another program", syscall.EACCES: "audio group",
	} {
		for _, step := range []testrig.CardStep{testrig.CardOpen, testrig.CardSetUp, testrig.CardPrepare} {
			t.Run(fmt.Sprint(errno, " in ", step), func(t *testing.T) {
				card := newCard(t, testrig.CardLimits{})
				for _, stream := range []testrig.CardStream{card.Playback, card.Capture} {
					stream.FailOnce(t, step, errno)
					wantRefusal(t, "plugged", true, says)
				}
				d, err := Open(driver.Config{Device: "plugged", Ports: duplex})
				testrig.Must(t, err)
				d.Close()
			})
		}
	}
}

func TestACardThatCanNeverPlayIsRefused(t *testing.T) {
	newCard(t, testrig.CardLimits{MinPeriod: 2 * driver.MaxPeriod})
	wantRefusal(t, "card", false, "a period of 32768")
	newCard(t, testrig.CardLimits{MinPeriods: 1, MaxPeriods: 1})
	wantRefusal(t, "card", false, "two periods")
	newCard(t, testrig.CardLimits{Format: "IEC958_SUBFRAME_LE"})
	wantRefusal(t, "card", false, "use default:CARD=")
}

func TestTheCardIsFoundInADevicesName(t *testing.T) {
	for device, want := range map[string]string{
		"hw:CARD=vc4hdmi0,DEV=0": "vc4hdmi0", "plughw:vc4-hdmi": "vc4-hdmi", "hw:1,0": "1", `hw:DEV=0,CARD="b1"`: "b1", "hw:DEV=1": "NAME", "mine": "NAME",
	} {
		if got := cardOf(device); got != want {
			t.Errorf("%s: got %s, want %s", device, got, want)
		}
	}
}

func TestWithoutInputsTheRestPlays(t *testing.T) {
	for name, c := range map[string]struct {
		device string
		step   testrig.CardStep
		errno  syscall.Errno
	}{
		"asym has none":     {"hdmi", testrig.CardOpen, 0},
		"the card has none": {"plugged", testrig.CardOpen, syscall.ENOENT},
		"they stand still":  {"plugged", testrig.CardRun, syscall.ETIMEDOUT},
	} {
		t.Run(name, func(t *testing.T) {
			card := newCard(t, testrig.CardLimits{})
			card.Capture.Fail(t, c.step, c.errno)
			d, s := play(t, driver.Config{Device: c.device, Ports: duplex}, ramp)
			if strings.Contains(d.Describe(), "capture") || s.input() != 0 {
				t.Errorf("%s hears %v", d.Describe(), s.input())
			}
			d.Close()
			wantRamps(t, card.Played(t, pcm.F32), 0, 1)
		})
	}
}

func TestASuspendOrAnXrunIsCountedAndPlayedPast(t *testing.T) {
	card := newCard(t, testrig.CardLimits{})
	d, s := play(t, driver.Config{Ports: duplex}, ramp)
	for _, errno := range []syscall.Errno{syscall.ESTRPIPE, syscall.EPIPE} {
		for _, stream := range []testrig.CardStream{card.Playback, card.Capture} {
			stream.FailOnce(t, testrig.CardRun, errno)
			s.await(t, 2000)
			if notices := d.Poll(); notices != (driver.Notices{Xruns: 1}) || s.input() != 1./16 {
				t.Errorf("after %q: %+v, and input 1 is %v", errno, notices, s.input())
			}
		}
	}
}

func TestAPulledCardIsLost(t *testing.T) {
	card := newCard(t, testrig.CardLimits{})
	d, _ := play(t, driver.Config{Ports: duplex}, ramp)
	card.Playback.Fail(t, testrig.CardRun, syscall.ENODEV)
	testrig.Eventually(t, "it has gone", func() bool { return strings.Contains(fmt.Sprint(d.Poll().Lost), "has gone") })
}

func TestEndlessXrunsLoseTheCardUnlessTheRigIsTooSlow(t *testing.T) {
	const period = 64
	card := newCard(t, testrig.CardLimits{})
	var breaking, slow atomic.Bool
	d, s := play(t, driver.Config{Period: period, Ports: stereo}, func(frame int64, port int) float32 {
		if frame%period == 0 && port == 0 && breaking.Load() {
			card.Playback.FailOnce(t, testrig.CardRun, syscall.EPIPE)
			if slow.Load() {
				time.Sleep(5 * time.Millisecond)
			}
		}
		return 0
	})
	slow.Store(true)
	breaking.Store(true)
	s.await(t, 250*period) // longer than unsteadyLimit
	if notices := d.Poll(); notices.Lost != nil || notices.Xruns < 200 {
		t.Fatalf("under a slow rig: %+v", notices)
	}
	slow.Store(false)
	testrig.Eventually(t, "it is lost", func() bool { return strings.Contains(fmt.Sprint(d.Poll().Lost), "no longer plays") })
	d.Close()
	card.Playback.Fail(t, testrig.CardRun, syscall.EPIPE)
	wantRefusal(t, "default", true, "breaks off")
}
