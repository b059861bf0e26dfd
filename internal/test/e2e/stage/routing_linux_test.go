package stage

import (
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

// The four inputs' levels, and the dB that halve one.
const (
	in1, in2, in3, in4 = 1. / 2, 1. / 8, 1. / 32, 1. / 128
	half               = "-6.0206"
)

func TestSignalFlow(t *testing.T) {
	for name, c := range map[string]struct {
		session string
		want    []float32
	}{
		"mono feeds both sides": {`tracks: [{input: [1]}]`, []float32{in1, in1}},
		"pan is a balance":      {`tracks: [{input: [1, 2], pan: 0.5, gain: ` + half + `}]`, []float32{in1 / 4, in2 / 2}},
		"mono feeds every input": {
			`tracks: [{input: [1], plugins: ["$shapes:in2_out2"]}]`, []float32{in1, 2 * in1}},
		"a mono plugin runs once a channel": {
			`tracks: [{input: [1, 2], plugins: [{plugin: "$shapes:in1_out1", controls: {Gain: 0.5}}]}]`, []float32{in1 / 2, in2 / 2}},
		"one input of a wider plugin gets the average": {
			`tracks: [{input: [1, 2], plugins: ["$shapes:in1_out2"]}]`, []float32{(in1 + in2) / 2, in1 + in2}},
		"a wider signal folds and is averaged": {
			`tracks: [{input: [1, 2, 3]}]`, []float32{(in1 + in3) / 2, in2}},
		"a narrower signal leaves the other inputs silent": {
			`{audio: {channels: 4}, tracks: [{input: [1, 2], plugins: ["$shapes:in4_out4"]}]}`, []float32{in1, 2 * in2, 0, 0}},
		"a mono master averages": {`{audio: {channels: 1}, tracks: [{input: [1, 2]}]}`, []float32{(in1 + in2) / 2}},
		"pan leaves an odd last channel alone": {
			`{audio: {channels: 3}, tracks: [{input: [1], pan: 1}]}`, []float32{0, in1, in1}},
		"a generator adds": {
			`tracks: [{input: [1, 2], plugins: [{plugin: "$shapes:in0_out1", mix: 0.5}]}]`, []float32{in1 + 1./16, in2 + 1./16}},
		"an analyser passes on": {`tracks: [{input: [1, 2], plugins: ["$shapes:in1_out0"]}]`, []float32{in1, in2}},
		"dry and wet": {
			`tracks: [{input: [1, 2], plugins: [{plugin: "$shapes:in2_out2", mix: 0.25}]}]`, []float32{in1, 1.25 * in2}},
		"dry and wet in place": {
			`tracks: [{input: [1, 2], plugins: [{plugin: "amp.so:amp_mono", controls: {Gain: 3}, mix: 0.25}]}]`, []float32{1.5 * in1, 1.5 * in2}},
		"bypass keeps stereo round a mono input": {
			`tracks: [{input: [1, 2], plugins: [{plugin: "$shapes:in1_out2", bypass: true}]}]`, []float32{in1, in2}},
		"buses nest, in any order": {
			`tracks: [{name: top, gain: ` + half + `}, {input: [1], to: low}, {name: low, to: top, input: [2]}]`,
			[]float32{(in1 + in2) / 2, (in1 + in2) / 2}},
		"a send is after the fader": {
			`tracks: [{input: [1], pan: -1, gain: ` + half + `, sends: {fx: ` + half + `}}, {name: fx, plugins: ["$shapes:in1_out2"]}]`,
			[]float32{in1/2 + in1/8, in1 / 4}},
		"mute ends the sends too": {`tracks: [{input: [1], mute: true, sends: {fx: 0}}, {name: fx}]`, []float32{0, 0}},
		"the master has a chain": {
			`{tracks: [{input: [1]}], master: {gain: ` + half + `, plugins: ["$shapes:in2_out2"]}}`, []float32{in1 / 2, in1}},
		"a side chain is before the fader": {
			`tracks: [{input: [1, 2], plugins: [{plugin: $sidechain, inputs: {Key: kick/2}}]}, {name: kick, input: [3, 1], mute: true}]`,
			[]float32{in1 * in1, in2 * in1}},
		"a map picks and orders ports": {
			`tracks: [{input: [1, 2], plugins: [{plugin: "$shapes:in4_out4", inputs: {In 1: none, In 3: all, In 4: 1}, outputs: [Out 4, Out 3]}]}]`,
			[]float32{4 * in1, 3 * (in1 + in2) / 2}},
		"one output twice": {
			`tracks: [{input: [1, 4], plugins: [{plugin: "$shapes:in2_out2", outputs: [Out 2, Out 2]}]}]`, []float32{2 * in4, 2 * in4}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const frames = 1000
			got := renderInput(t, c.session, constant(frames, in1), constant(frames, in2), constant(frames, in3), constant(frames, in4))
			want := testrig.Audio{Rate: rate}
			for _, level := range c.want {
				want.Channels = append(want.Channels, constant(frames, level))
			}
			testrig.SameAudio(t, got, want, 1e-5)
		})
	}
}

func TestALoopIsRefusedWithItsPath(t *testing.T) {
	t.Parallel()
	path := writeSession(t, `
tracks:
  - {name: a, to: b}
  - {name: b, sends: {c: -3}}
  - {name: c}
`+"  - {name: d, sends: {d: 0}}\n")
	if result := testrig.Run(t, "check", path); result.Code != 1 || !strings.Contains(result.Stderr, "rig.yaml:6") {
		t.Errorf("a send to its own track: %+v", result)
	}
	l := onNull(t, `tracks: [{name: a, to: b}, {name: b, sends: {c: -3}}, {name: c}]`)
	if refusal := l.try("PATCH", "tracks/c", `{"to": "a"}`); !strings.Contains(refusal, "a -> b -> c -> a") {
		t.Errorf("a live loop: %q", refusal)
	}
	l.write(`tracks: [{name: a, plugins: [{plugin: $sidechain, inputs: {Key: c}}], to: b}, {name: b, sends: {c: -3}}, {name: c}]`)
	if refusal := l.try("POST", "reload", ""); !strings.Contains(refusal, "a -> b -> c -> a") {
		t.Errorf("a loop through a side chain: %q", refusal)
	}
}

func TestTheMixerDoesNotClick(t *testing.T) {
	t.Parallel()
	song := testrig.MIDITrack{}
	for step, move := range [][2]byte{{1, 0}, {1, 127}, {2, 127}, {2, 0}, {3, 127}, {3, 0}, {4, 127}, {4, 0}, {5, 0}} {
		song = song.Raw((step+1)*2*settled, 0xb0, move[0], move[1])
	}
	left := renderSong(t, `
tracks:
  - {name: dc, plugins: [$source, {id: amp, plugin: "amp.so:amp_mono", controls: {Gain: 0.5}}]}
mappings:
  - {cc: 1, to: dc/gain}
  - {cc: 2, to: dc/pan}
  - {cc: 3, to: master/mute}
  - {cc: 4, to: amp/bypass}
  - {cc: 5, to: amp/mix}
`, song).Channels[0]
	expectSmooth(t, left, 0.5)
	for step, level := range []float32{0.5, 0, 0.5, 0, 0.5, 0, 0.5, 1, 0.5, 1} {
		expectLevels(t, left, map[int]float32{(2*step + 1) * settled: level})
	}
}
