package stage

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

func TestPathsLineUpAndRenderTrimsThem(t *testing.T) {
	for name, c := range map[string]struct {
		session string
		gain    float32
	}{
		"parallel tracks": {`tracks: [{input: [1]}, {input: [1], plugins: [$delay]}, {input: [1], plugins: [$delay, {plugin: $delay, controls: {Frames: 4321}}]}]`, 3},
		"a send":          {`tracks: [{input: [1], sends: {fx: 0}}, {name: fx, plugins: [{plugin: $delay, controls: {Frames: 30001}}]}]`, 2},
		"dry and wet":     {`tracks: [{input: [1], plugins: [{plugin: $delay, mix: 0.5, controls: {Gain: 2}}]}]`, 1.5},
		"bypass":          {`tracks: [{input: [1]}, {input: [1], plugins: [{plugin: $delay, bypass: true, controls: {Gain: 2}}]}]`, 2},
		"a bus and the master": {
			`{tracks: [{input: [1], to: bus, plugins: [$delay]}, {name: bus, input: [1], plugins: [$delay]}, {input: [1]}], master: {plugins: [$delay]}}`, 3},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			input := testrig.Ramp(40000)
			want := slices.Clone(input)
			for i := range want {
				want[i] *= c.gain
			}
			testrig.SameAudio(t, renderInput(t, c.session, input), testrig.Audio{Rate: rate, Channels: [][]float32{want, want}}, 1e-7)
		})
	}
}

func TestSideChainsAndNotesLineUp(t *testing.T) {
	t.Parallel()
	left := renderSong(t, `
tracks:
  - {plugins: [{plugin: $probe, controls: {Mode: 1}}, $delay, {plugin: $sidechain, inputs: {Key: key}}]}
  - {name: key, plugins: [{plugin: $probe, controls: {Mode: 1}}, {plugin: $delay, controls: {Frames: 777}}]}
  - {plugins: [{plugin: $probe, controls: {Mode: 1}}]}
`, testrig.MIDITrack{}.Note(33, 10, 1, 60, 127)).Channels[0]
	if onsets := testrig.Onsets(left); !slices.Equal(onsets, []int{33 * tick}) || left[33*tick] != 3 {
		t.Errorf("sound at %v, and %v at the note; want one impulse of 3 at %d", onsets, left[33*tick], 33*tick)
	}
}

// Two paths cancel only while they line up.
const cancelling = `
tracks:
  - {name: dry, input: [1]}
  - {name: late, input: [1], plugins: [{id: d, plugin: $delay, controls: {Gain: -1, Frames: 0}}]}
mappings:
  - {cc: 1, to: d/Frames, range: [0, 1270]}
`

func TestARenderFollowsAChangeOfLatencyAtOnce(t *testing.T) {
	t.Parallel()
	song := testrig.WriteMIDI(t, testrig.MIDITrack{}.Raw(64, 0xb0, 1, 127).Raw(128, 0xb0, 1, 3))
	input := testrig.WriteWAV(t, rate, testrig.Sine(rate, 12000, 1234, 0.5))
	expectSteady(t, testrig.Render(t, writeSession(t, cancelling), "--midi", song, "--input", input, "--period", "64", "--tail", "0").Channels[0], 0)
}

func TestALatePluginComesAndGoesWithoutAGapOrAClick(t *testing.T) {
	t.Parallel()
	const tone = "tracks:\n  - {pan: -1, plugins: [{plugin: $source, controls: {Frequency: 11, Level: 0.5}}]}\n  - {pan: 1, input: [1], plugins: [%s]}"
	l := onJACK(t, fmt.Sprintf(tone, ""))
	l.probe.Begin(t, testrig.Script{})
	for _, frames := range []int{1500, 0, 10000, 0} {
		plugin := fmt.Sprintf("{plugin: $delay, controls: {Frames: %d}}", frames)
		if frames == 0 {
			plugin = ""
		}
		l.reload(fmt.Sprintf(tone, plugin))
		l.awaitCycles(uint64(frames/period + 4))
	}
	left := l.probe.Stop(t).Audio[0]
	expectSmooth(t, left, 1.4)
	if testrig.LongestSilence(left) > 1 {
		t.Errorf("the other track is silent for %d frames", testrig.LongestSilence(left))
	}
}

func TestAChangeOfLatencyIsFollowedLive(t *testing.T) {
	t.Parallel()
	l := onJACK(t, cancelling)
	heard := l.probe.Play(t, testrig.Script{
		Frames: 12000, Audio: [][]float32{testrig.Sine(rate, 12000, 1234, 0.5)},
		MIDI: []testrig.Message{at(8*period, 0xb0, 1, 30), at(16*period, 0xb0, 1, 127), at(24*period, 0xb0, 1, 1)},
	})
	for change := 8 * period; change <= 24*period; change += 8 * period {
		expectSteady(t, heard.Audio[0][change+rate/100:change+8*period], 0)
	}

	for _, frames := range []int{20000, 64} {
		l.osc.Send(t, "/dssi/d/set", "Frames", frames)
		l.await("JACK knows the latency", func() bool {
			l.jack.Connect(t, "system:capture_1", "dssihost:in_1")
			return strings.Contains(l.jack.Run(t, "jack_lsp", "-l", "dssihost:out_1"), fmt.Sprintf(" %d ] frames", period+frames))
		})
		l.await("the status knows it", func() bool { return l.Status(t).Latency.Plugins == frames })
		heard = l.probe.Play(t, testrig.Script{Frames: frames + 2000, Audio: [][]float32{testrig.Sine(rate, 1000, 1234, 0.5)}})
		expectSteady(t, heard.Audio[0][frames:], 0)
	}
}

func TestDirectOutputsLineUpWithTheMaster(t *testing.T) {
	t.Parallel()
	l := onJACK(t, `{audio: {channels: 1}, tracks: [{input: [1], plugins: [$delay]}, {name: click, input: [1], to: direct}]}`)
	l.jack.Connect(t, "dssihost:click_1", "probe-in:in_2")
	heard := l.probe.Play(t, testrig.Script{Frames: 2000, Audio: [][]float32{testrig.Impulse(1000, 500)}})
	for channel, samples := range heard.Audio {
		if onsets := testrig.Onsets(samples); !slices.Equal(onsets, []int{600}) {
			t.Errorf("port %d sounds at %v, want 600", channel+1, onsets)
		}
	}
}
