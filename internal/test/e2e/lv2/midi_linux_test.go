package lv2

import (
	"fmt"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dssihost/internal/test/testrig"
)

// clicks is what the probe notes makes of messages.
func clicks(frames int, messages ...testrig.Message) testrig.Audio {
	samples := make([]float32, frames)
	for _, message := range messages {
		for _, value := range message.Data {
			samples[message.Frame] += float32(value) / 1024
		}
	}
	return audio(samples, samples)
}

// phrase has notes on both sides of a block's edge, and two at one frame.
func phrase(key byte) []testrig.Message {
	return []testrig.Message{
		at(0, 0x90, key, 100), at(250, 0x93, key+4, 1), at(300, 0x80, key, 64), at(300, 0x83, key+4, 64),
		at(1600, 0x90, key+7, 127), at(1950, 0x80, key+7, 64),
	}
}

func TestMIDIArrivesAtItsFrame(t *testing.T) {
	bothWays(t, func(t *testing.T, play player) {
		messages := append(phrase(60), at(2000, 0xb0, 74, 5), at(2050, 0xe1, 3, 70), at(2100, 0xd2, 9), at(2150, 0xf0, 0x7d, 1, 2, 3, 4, 5, 6, 7, 8, 0xf7))
		for plugin, period := range map[string]int{"notes": period, "notes_fixed": 100} {
			t.Run(plugin, func(t *testing.T) {
				heard := play(newRig(t), `tracks: [{plugins: [@`+plugin+`]}]`, period, testrig.Script{Frames: 3000, MIDI: messages})
				sameSound(t, heard, clicks(3000, messages...), 0)
			})
		}
	})
}

func TestAFilterFeedsThePluginsAfterIt(t *testing.T) {
	bothWays(t, func(t *testing.T, play player) {
		for name, c := range map[string]struct {
			plugins string
			want    []testrig.Message
		}{
			"one":              {"@transpose, @notes", phrase(72)},
			"two":              {"@transpose, {plugin: @transpose, controls: {semitones: -5}}, @notes", phrase(67)},
			"not those before": {"@notes, @transpose", phrase(60)},
			"bypassed":         {"{plugin: @transpose, bypass: true}, @notes", phrase(60)},
			"in fixed blocks":  {"@transpose_fixed, @notes", phrase(72)},
			"both late":        {"@transpose_fixed, @transpose_fixed, @notes_fixed", phrase(84)},
			"late, bypassed":   {"{plugin: @transpose_fixed, bypass: true}, @notes", phrase(60)},
			"no echo":          {"@notes, @notes", slices.Concat(phrase(60), phrase(60))},
			"a real one":       {eg + "fifths, @notes", slices.Concat(phrase(60), phrase(67))},
		} {
			t.Run(name, func(t *testing.T) {
				heard := play(newRig(t, "eg-fifths.lv2"), `tracks: [{plugins: [`+c.plugins+`]}]`, 100, testrig.Script{Frames: 3000, MIDI: phrase(60)})
				sameSound(t, heard, clicks(3000, c.want...), 0)
			})
		}
	})
}

// Notes that are on its grid come out of x42's quantizer as late as it reports, but for rounding.
func TestARealFiltersLatencyIsCompensated(t *testing.T) {
	t.Parallel()
	const beat = rate / 2
	left := newRig(t, "midifilter.lv2").render(`tracks: [{plugins: [`+x42+`midifilter#quantize, @notes]}]`, period,
		testrig.Script{Frames: rate, MIDI: []testrig.Message{at(beat, 0x90, 60, 100)}}).Channels[0]
	if frame := slices.IndexFunc(left, func(sample float32) bool { return sample > 0 }); frame < beat-1 || frame > beat+1 {
		t.Errorf("a note at frame %d is heard at %d", beat, frame)
	}
}

func TestOnlyFiltersReachMIDIOut(t *testing.T) {
	t.Parallel()
	l := newRig(t).onJACK(`tracks: [{plugins: [@transpose]}, {plugins: [@notes]}]`, period)
	if diff := cmp.Diff(phrase(72), l.probe.Play(t, testrig.Script{Frames: 3000, MIDI: phrase(60)}).MIDI); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
	l.await("notes", readings{"struck": 3, "held": 0})
}

func TestNoNoteSticksWhenAFilterGoes(t *testing.T) {
	t.Parallel()
	l := newRig(t).onJACK(`tracks: [{plugins: [@transpose, @notes]}]`, period)
	l.send(at(0, 0x90, 60, 100))
	l.await("notes", readings{"held": 1})
	l.reload(`tracks: [{plugins: [@notes]}]`)
	l.await("notes", readings{"struck": 1, "held": 0})
}

// Calf's effects declare a MIDI output, and send nothing.
func TestAnEffectBetweenTwoSynthsLeavesThemTheirNotes(t *testing.T) {
	t.Parallel()
	heard := newRig(t, "calf.lv2").render(`tracks: [{plugins: [`+calf+`Reverb, @notes]}]`, period, testrig.Script{Frames: 3000, MIDI: phrase(60)})
	sameSound(t, heard, clicks(3000, phrase(60)...), 1e-6)
}

func TestOneChainMixesTheFormats(t *testing.T) {
	bothWays(t, func(t *testing.T, play player) {
		r := newRig(t, "mda.lv2")
		const frames = 50 * period
		dry := r.render(`tracks: [{plugins: [$probe]}]`, period, testrig.Script{Frames: frames, MIDI: phrase(72)})
		wet := r.lv2apply(mda+"Overdrive", dry, "drive", "0.7")
		heard := play(r, fmt.Sprintf(`tracks: [{plugins: [@transpose, $probe, {plugin: %sOverdrive, controls: {drive: 0.7}},
  {plugin: amp.so:amp_stereo, controls: {Gain: 0.5}}, @delay]}]`, mda), period, testrig.Script{Frames: frames, MIDI: phrase(60)})
		sameSound(t, heard, audio(scaled(wet.Channels[0], 0.5), scaled(wet.Channels[1], 0.5)), 0)
	})
}
