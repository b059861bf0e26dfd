package cards

import (
	"fmt"
	"slices"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/media/pcm"
	"dssihost/internal/test/testrig"
)

const steadyTrack = "{name: steady, plugins: [{id: level, plugin: $source, controls: {Level: 0.25}}]}"

func launch(t *testing.T, env testrig.Env, audio string, tracks ...string) *testrig.Daemon {
	t.Helper()
	return env.LaunchDaemon(t, testrig.WriteSession(t, fmt.Sprintf("audio: {%s}\ntracks: [%s]", audio, strings.Join(tracks, ", "))))
}

func awaitLog(t *testing.T, d *testrig.Daemon, text string) {
	t.Helper()
	testrig.Eventually(t, "the log says "+text, func() bool { return strings.Contains(d.Stderr.String(), text) })
}

func awaitLevels(t *testing.T, card *testrig.Card, want ...float32) {
	t.Helper()
	testrig.Eventually(t, fmt.Sprint("the card plays ", want), func() bool {
		return slices.EqualFunc(card.Listen(t, pcm.F32, 1)[:len(want)], want, func(got []float32, level float32) bool { return got[0] == level })
	})
}

func TestInputsOfAWideCardStayApart(t *testing.T) {
	t.Parallel()
	card := testrig.NewCard(t, testrig.CardLimits{Channels: 10})
	launch(t, card.Env, "driver: alsa, device: plugged", "{input: [1]}").AwaitReady(t)
	awaitLevels(t, card, 1./16, 1./16, 0)
}

func TestPortsThatADeviceLacksAreNamedAndTheRestPlays(t *testing.T) {
	t.Parallel()
	card := testrig.NewCard(t, testrig.CardLimits{})
	d := launch(t, card.Env, "driver: alsa, device: hdmi", steadyTrack, "{input: [1]}", "{name: click, to: direct, plugins: [$source]}")
	d.AwaitReady(t)
	awaitLevels(t, card, 0.25, 0.25)
	awaitLog(t, d, "too few inputs (0), so these ports are silent: in_1")
	awaitLog(t, d, "too few outputs (2), so these ports are silent: click_1")
}

func TestANamedCardIsAwaitedAtStartAndAfterItIsPulledOut(t *testing.T) {
	t.Parallel()
	for _, driver := range []string{"alsa", "auto"} {
		card := testrig.NewCard(t, testrig.CardLimits{})
		card.Playback.Fail(t, testrig.CardOpen, syscall.ENODEV)
		card.Playback.FailOnce(t, testrig.CardSetUp, syscall.ETIMEDOUT)
		d := launch(t, card.Env, "device: card, channels: 1, driver: "+driver, steadyTrack)
		awaitLog(t, d, `waiting: the ALSA device "card" is not available: it is not plugged in`)
		if printed := d.Stdout.String(); printed != "" {
			t.Errorf("with no card it printed %q", printed)
		}
		card.Playback.Mend(t, testrig.CardOpen)
		d.AwaitReady(t)
		awaitLog(t, d, "does not answer")
		awaitLevels(t, card, 0.25, 0.25)

		card.Playback.Fail(t, testrig.CardOpen, syscall.ENODEV)
		card.Playback.FailOnce(t, testrig.CardRun, syscall.ENODEV)
		testrig.Eventually(t, "it waits", func() bool { return strings.Contains(d.Status(t).Waiting, "not plugged in") })
		d.Set(t, "level/Level", 0.5)
		card.Playback.Mend(t, testrig.CardOpen)
		awaitLevels(t, card, 0.5, 0.5)
	}
}

func TestAutoGivesTheDevicesOwnError(t *testing.T) {
	t.Parallel()
	card := testrig.NewCard(t, testrig.CardLimits{Format: "IEC958_SUBFRAME_LE"})
	awaitLog(t, launch(t, card.Env, "device: crad"), `"crad" is not available`)
	for _, device := range []string{"card", "plugged"} {
		d := launch(t, card.Env, "device: "+device)
		if code := d.Wait(t); code != 1 || !strings.Contains(d.Stderr.String(), "use default:CARD=") {
			t.Errorf("on %s it ended with %d", device, code)
		}
	}
}

func TestAutoSaysWhyItLeftTheDefaultDevice(t *testing.T) {
	t.Parallel()
	card := testrig.NewCard(t, testrig.CardLimits{})
	card.Playback.Fail(t, testrig.CardOpen, syscall.EBUSY)
	d := launch(t, card.Env, "")
	d.AwaitReady(t)
	if status := d.Status(t); status.Driver != "null" || !strings.Contains(status.Device, "another program is using it") {
		t.Errorf("it plays on %s", status.Device)
	}
}

func TestAutoWaitsForADefaultDeviceThatIsSlowToStart(t *testing.T) {
	t.Parallel()
	card := testrig.NewCard(t, testrig.CardLimits{})
	card.Playback.Fail(t, testrig.CardRun, syscall.ETIMEDOUT)
	d := launch(t, card.Env, "", steadyTrack)
	awaitLog(t, d, `waiting: the ALSA device "default" is not available: it does not answer`)
	card.Playback.Mend(t, testrig.CardRun)
	awaitLevels(t, card, 0.25, 0.25)
}
