package stage

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

func largestStep(samples []float32) (step float64) {
	for i := 1; i < len(samples); i++ {
		step = max(step, math.Abs(float64(samples[i]-samples[i-1])))
	}
	return step
}

func TestAControlFadesInStepsTooSmallToHear(t *testing.T) {
	t.Parallel()
	for _, fade := range []float64{0.01, 0.05, 0.5} {
		session := writeSession(t, fmt.Sprintf(`
tracks: [{input: [1], plugins: [{id: amp, plugin: "amp.so:amp_mono", controls: {Gain: 1}}]}]
scene_select: {channel: 16}
scenes: [{name: quiet, fade: %v, plugins: {amp: {controls: {Gain: 0.1}}}}]`, fade))
		song, sine := testrig.WriteMIDI(t, testrig.MIDITrack{}.Raw(100, 0xcf, 0)), testrig.WriteWAV(t, rate, testrig.Sine(rate, rate, 110, 0.5))
		heard := testrig.Render(t, session, "--input", sine, "--midi", song, "--period", "1024", "--tail", "0").Channels[0]
		if step, end := largestStep(heard), testrig.Loudest(heard[rate*3/4:]); step > 0.012 || !near(float32(end), 0.05) {
			t.Errorf("a fade of %v s has a step of %v, and ends at %v", fade, step, end)
		}
	}
}

func TestRewiringCrossfadesWithNoClickGapOrBurst(t *testing.T) {
	t.Parallel()
	const (
		quiet  = `{id: quiet, plugin: "amp.so:amp_stereo", controls: {Gain: 0.25}}`
		echo   = `{id: echo, plugin: "delay.so:delay_5s", controls: {0: 0.1025, 1: 1}}`
		offset = `{id: offset, plugin: $probe, controls: {Offset: 0.1}}`
		// A second track keeps both inputs open, so that they stay connected.
		session = "tracks:\n  - {name: a, input: %s, plugins: [%s]}\n  - {name: b, input: [1, 2], mute: true}"
	)
	mapped := func(portMap string) string { return quiet[:len(quiet)-1] + ", " + portMap + "}" }
	edits := [][2]string{
		{"[1, 2]", offset + "," + quiet + "," + echo},
		{"[1, 2]", quiet + "," + offset + "," + echo},
		{"[1, 2]", echo + "," + offset + "," + quiet},
		{"[2, 1]", echo + "," + offset + "," + quiet},
		{"[2, 1]", echo + "," + offset + "," + mapped("inputs: {1: 2, 3: 1}")},
		{"[2, 1]", echo + "," + offset + "," + mapped("inputs: {1: 2, 3: 1}, outputs: [4, 2]")},
		{"[2, 1]", echo + "," + offset + "," + mapped("outputs: [2]")},
	}
	l := onJACK(t, fmt.Sprintf(session, edits[0][0], edits[0][1]))
	l.probe.Begin(t, testrig.Script{Loop: rate, Audio: [][]float32{testrig.Sine(rate, rate, 110, 0.8), testrig.Sine(rate, rate, 165, -0.8)}})
	const echoCycles = rate/10/period + 5
	l.awaitCycles(2 * echoCycles)
	for _, edit := range edits[1:] {
		l.reload(fmt.Sprintf(session, edit[0], edit[1]))
		l.awaitCycles(echoCycles)
	}
	for side, heard := range l.probe.Stop(t).Audio {
		heard = heard[rate/5:]
		if step, peak := largestStep(heard), testrig.Loudest(heard); step > 0.008 || peak > 0.31 {
			t.Errorf("side %d has a step of %v, and peaks at %v", side, step, peak)
		}
		for at := 0; at+rate/100 < len(heard); at += rate / 400 {
			if testrig.Loudest(heard[at:][:rate/100]) < 0.03 {
				t.Fatalf("side %d has a gap at frame %d", side, at)
			}
		}
	}
}

func TestAnInputThatGoesOrComesFades(t *testing.T) {
	t.Parallel()
	session := func(inputs ...string) string {
		rules := `{from: "probe-out:midi_out", to: midi_in}`
		for _, input := range inputs {
			rules += fmt.Sprintf(`, {from: "probe-out:out_%s", to: in_%[1]s}`, input)
		}
		return fmt.Sprintf("tracks: [{name: a, input: [%s]}]\nconnect: [%s]", strings.Join(inputs, ", "), rules)
	}
	l := onJACK(t, session("1"))
	l.probe.Begin(t, testrig.Script{Loop: period, Audio: [][]float32{constant(period, 0.5), constant(period, -0.5)}})
	for _, inputs := range [][]string{{"2"}, {"1", "2"}, {"1"}, nil, {"2"}} {
		l.awaitCycles(5)
		l.reload(session(inputs...))
	}
	l.awaitCycles(5)
	for _, heard := range l.probe.Stop(t).Audio {
		expectSmooth(t, heard[2*period:], 1)
		expectSteady(t, heard[len(heard)-period:], -0.5)
	}
}

func TestAControllersMiddleCentresAPan(t *testing.T) {
	t.Parallel()
	l := onNull(t, `
tracks: [{name: a, pan: 1, plugins: [{id: synth, plugin: $probe, controls: {Offset: 1}}]}]
mappings: [{cc: 10, to: a/pan}]`)
	l.midi(0xb0, 10, 64)
	l.midi(0xb0, 20, 64)
	l.await("both are at 0", func() bool { return l.Status(t).Tracks[0].Pan == 0 && l.PortValue(t, "synth", "Offset") == 0 })
}
