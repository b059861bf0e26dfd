package lv2

import (
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

const (
	rate   = 48000
	period = 256
	// settled is the frames that a fader needs.
	settled = 1000

	mda  = "http://drobilla.net/plugins/mda/"
	calf = "http://calf.sourceforge.net/plugins/"
	x42  = "http://gareus.org/oss/lv2/"
	eg   = "http://lv2plug.in/plugins/eg-"
)

var at = testrig.At

// rig is an environment that has the probes, and those of Debian's bundles that a test names.
type rig struct {
	testrig.LV2
	t *testing.T
}

func newRig(t *testing.T, bundles ...string) rig {
	t.Helper()
	return rig{testrig.NewLV2(t, append(bundles, testrig.LV2Bundle(t, "probes"))...), t}
}

// expand turns @NAME into the URI of that probe, and $NAME into the path of that DSSI or LADSPA test plugin.
func (r rig) expand(session string) string {
	r.t.Helper()
	return os.Expand(strings.ReplaceAll(session, "@", "urn:dssihost:probe:"), func(name string) string { return testrig.Plugin(r.t, name) })
}

func (r rig) write(session string) string {
	r.t.Helper()
	return testrig.WriteFile(r.t, "rig.yaml", r.expand(session))
}

// render plays a script as `render` does. Its MIDI must be at multiples of 50 frames.
func (r rig) render(session string, period int, script testrig.Script, flags ...string) testrig.Audio {
	r.t.Helper()
	input := [][]float32{make([]float32, script.Frames), make([]float32, script.Frames)}
	for channel, samples := range script.Audio {
		copy(input[channel], samples)
	}
	return r.Render(r.t, append(flags, r.write(session), "--tail", "0", "--period", strconv.Itoa(period),
		"--input", testrig.WriteWAV(r.t, rate, input...), "--midi", testrig.ProbeSong(r.t, script.Frames, script.MIDI))...)
}

// expectRefusal wants check and render to fail on a plugin, and to name the cause.
func (r rig) expectRefusal(plugin, cause string) {
	r.t.Helper()
	session, input := r.write(`tracks: [{input: [1], plugins: [`+plugin+`]}]`), testrig.WriteWAV(r.t, rate, noise(1, period))
	for _, args := range [][]string{{"check", session}, {"render", session, "--input", input, "-o", input + ".out.wav"}} {
		if result := r.Run(r.t, args...); result.Code != 1 || !strings.Contains(result.Stdout+result.Stderr, cause) {
			r.t.Errorf("%s of %s gave %+v, not %q", args[0], plugin, result, cause)
		}
	}
}

// player is playInRender or playOnJACK.
type player func(r rig, session string, period int, script testrig.Script) testrig.Audio

func playOnJACK(r rig, session string, period int, script testrig.Script) testrig.Audio {
	r.t.Helper()
	return r.take("daemon", func(r rig) testrig.Audio { return r.onJACK(session, period).play(script) })
}

// take records in a subtest, which gives its JACK server back: there are only a few.
func (r rig) take(name string, record func(rig) testrig.Audio) (heard testrig.Audio) {
	r.t.Helper()
	if !r.t.Run(name, func(t *testing.T) { heard = record(rig{r.LV2, t}) }) {
		r.t.FailNow()
	}
	return heard
}

func playInRender(r rig, session string, period int, script testrig.Script) testrig.Audio {
	r.t.Helper()
	return r.render(session, period, script)
}

// bothWays runs a test in `render` and on JACK.
func bothWays(t *testing.T, test func(t *testing.T, play player)) {
	t.Parallel()
	for name, play := range map[string]player{"render": playInRender, "jack": playOnJACK} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, play)
		})
	}
}

func audio(channels ...[]float32) testrig.Audio { return testrig.Audio{Rate: rate, Channels: channels} }

func noise(seed uint64, frames int) []float32 {
	random, samples := rand.New(rand.NewPCG(seed, 0)), make([]float32, frames)
	for i := range samples {
		samples[i] = (random.Float32() - 0.5) / 4
	}
	return samples
}

func scaled(samples []float32, gain float32) []float32 {
	samples = slices.Clone(samples)
	for i := range samples {
		samples[i] *= gain
	}
	return samples
}

// sameSound is SameAudio for what must not be silence.
func sameSound(t *testing.T, got, want testrig.Audio, tolerance float64) {
	t.Helper()
	if peak := want.Peak(); !(peak > 0.001) {
		t.Fatalf("the reference peaks at %v", peak)
	}
	testrig.SameAudio(t, got, want, tolerance)
}

// expectSteady fails at the first sample that is not the level.
func expectSteady(t *testing.T, samples []float32, level float32) {
	t.Helper()
	testrig.SameAudio(t, audio(samples), audio(slices.Repeat([]float32{level}, max(len(samples), 1))), 1e-6)
}
