package testrig

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"

	"dssihost/internal/media/pcm"
)

// CardLimits is what a stand-in card takes. The default is two channels of floats at 48000 Hz.
type CardLimits struct {
	Format                 string // by ALSA's name
	Channels, Rate         int
	Planar                 bool
	MinPeriod, MaxPeriod   int // in frames
	MinPeriods, MaxPeriods int // in a buffer
	MaxBuffer              int
}

// Card is card/card.c behind the real alsa-lib. Its devices are:
//
//	card      both directions as they are, like hw:
//	plugged   that behind plug, like plughw:
//	default   the same
//	hdmi      plug, for playback only
//	routed    plug, with a table that leads to channels 3 and 4
type Card struct {
	// Config is a file for ALSA_CONFIG_PATH, which Env sets.
	Config            string
	Env               Env
	Playback, Capture CardStream
	channels          int
}

// CardStream is the folder of one direction.
type CardStream string

// CardStep is what a stream can be made to fail in.
type CardStep string

// The steps. card/card.c says what each errno does in CardRun.
const (
	CardOpen    CardStep = "open"
	CardSetUp   CardStep = "setup"
	CardPrepare CardStep = "prepare"
	CardRun     CardStep = "run"
)

const cardDevices = `
pcm.card { type asym playback.pcm outputs capture.pcm inputs }
pcm.plugged { type plug slave.pcm card hint { show on description "Stand-in card" } }
pcm.default plugged
pcm.hdmi { type asym playback.pcm plugged }
pcm.routed { type plug slave.pcm card ttable.0.2 1 ttable.1.3 1 }
`

// NewCard makes a card that lasts as long as the test.
func NewCard(t testing.TB, limits CardLimits) *Card {
	t.Helper()
	c := &Card{Playback: CardStream(t.TempDir()), Capture: CardStream(t.TempDir()), channels: cmp.Or(limits.Channels, 2)}
	source := filepath.Join(Root(), "internal", "test", "testrig", "card", "card.c")
	config := fmt.Sprintf("pcm_type.standin.lib %q\n", compile(t, source, "card.so", []string{"-shared", "-fPIC", "-DPIC", "-lasound"}))
	planar := 0
	if limits.Planar {
		planar = 1
	}
	for name, folder := range map[string]CardStream{"outputs": c.Playback, "inputs": c.Capture} {
		config += fmt.Sprintf("pcm.%s { type standin folder %q format %s channels %d rate %d planar %d\n"+
			"min_period %d max_period %d min_periods %d max_periods %d max_buffer %d }\n",
			name, folder, cmp.Or(limits.Format, "FLOAT_LE"), c.channels, cmp.Or(limits.Rate, 48000), planar,
			cmp.Or(limits.MinPeriod, 16), cmp.Or(limits.MaxPeriod, 65536), cmp.Or(limits.MinPeriods, 2), cmp.Or(limits.MaxPeriods, 64), cmp.Or(limits.MaxBuffer, 1<<18))
	}
	c.Config = WriteFile(t, "alsa.conf", config+cardDevices)
	c.Env = Env{"ALSA_CONFIG_PATH=" + c.Config}
	return c
}

// Fail makes a step fail until Mend.
func (s CardStream) Fail(t testing.TB, step CardStep, errno syscall.Errno) {
	t.Helper()
	Must(t, os.WriteFile(filepath.Join(string(s), string(step)), []byte(strconv.Itoa(int(errno))), 0o600))
}

// FailOnce makes a step fail the next time only.
func (s CardStream) FailOnce(t testing.TB, step CardStep, errno syscall.Errno) {
	t.Helper()
	s.Fail(t, step+".once", errno)
}

// Mend undoes Fail.
func (s CardStream) Mend(t testing.TB, steps ...CardStep) {
	t.Helper()
	for _, step := range steps {
		Must(t, os.Remove(filepath.Join(string(s), string(step))))
	}
}

// Played returns each channel of all that the card, which has this format, has played.
func (c *Card) Played(t testing.TB, format pcm.Format) [][]float32 {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(string(c.Playback), "played"))
	Must(t, err)
	frames, channels := len(data)/c.channels/format.Size(), make([][]float32, c.channels)
	for channel := range channels {
		channels[channel] = make([]float32, frames)
	}
	pcm.DecodeInterleaved(format, channels, data, frames)
	return channels
}

// Listen returns the next so many frames that the card plays.
func (c *Card) Listen(t testing.TB, format pcm.Format, frames int) (channels [][]float32) {
	t.Helper()
	from := len(c.Played(t, format)[0])
	Eventually(t, "the card plays", func() bool {
		channels = c.Played(t, format)
		return len(channels[0]) >= from+frames
	})
	for channel := range channels {
		channels[channel] = channels[channel][from : from+frames]
	}
	return channels
}
