package lv2

import (
	"fmt"
	"slices"
	"strconv"
	"testing"

	"dssihost/internal/test/testrig"
)

func TestNothingSplitsABlock(t *testing.T) {
	bothWays(t, func(t *testing.T, play player) {
		const frames = 25 * period
		heard := play(newRig(t), `
tracks: [{input: [1], plugins: [@blocks]}]
mappings: [{cc: 1, to: blocks/gain, range: [0, 1.27]}]
scenes: [{name: fade, fade: 0.02, plugins: {blocks: {controls: {gain: 2}}}}]
scene_select: {channel: 16}`, period, testrig.Script{
			Frames: frames, Audio: [][]float32{slices.Repeat([]float32{0.25}, frames)},
			MIDI: []testrig.Message{at(300, 0xb0, 1, 10), at(400, 0xb0, 1, 50), at(2100, 0xcf, 0)},
		})
		out, length := heard.Channels[0], heard.Channels[1]
		expectSteady(t, length, period/1024.)
		expectSteady(t, out[:period], 0.25)
		expectSteady(t, out[2*period:8*period], 0.125)
		expectSteady(t, out[14*period:], 0.5)
		if midway := out[10*period]; midway <= 0.125 || midway >= 0.5 {
			t.Errorf("halfway through the fade the level is %v", midway)
		}
	})
}

func TestTheOptionsHoldAtAnyPeriod(t *testing.T) {
	t.Parallel()
	l := newRig(t).startOn(testrig.JACKOptions{Rate: 44100, Period: 128, Sync: true},
		`tracks: [{input: [1], plugins: [@blocks]}, {input: [1], plugins: [@blocks_fixed]}]`)
	l.await("blocks", readings{"rate": 44100, "nominal_block": 128, "shortest": 128, "longest": 128})
	l.await("blocks_fixed", readings{"rate": 44100, "min_block": 128, "max_block": 128, "nominal_block": 128})
	if size := l.PortValue(t, "blocks", "sequence_size"); size < 4096 {
		t.Errorf("a sequence holds %v bytes", size)
	}
	for _, frames := range []int{2048, 64} {
		l.jack.Run(t, "jack_bufsize", strconv.Itoa(frames))
		input := testrig.Ramp(5000)
		testrig.Eventually(t, fmt.Sprint("both play in periods of ", frames), func() bool {
			return l.Status(t).Period == frames && l.Plugin(t, "blocks").State == "running" && l.Plugin(t, "blocks_fixed").State == "running" &&
				slices.Equal(l.play(testrig.Script{Frames: len(input), Audio: [][]float32{input}}).Channels[0], scaled(input, 2))
		})
	}
}

// The frames are prime, so the last block is never whole.
const oddFrames = 9973

func TestFixedBlocksAtAnyPeriod(t *testing.T) {
	bothWays(t, func(t *testing.T, play player) {
		for period, block := range map[int]float32{32: 64, 96: 64, 100: 64, 255: 64, 384: 128} {
			t.Run(strconv.Itoa(period), func(t *testing.T) {
				input := testrig.Ramp(oddFrames)
				heard := play(newRig(t), `tracks: [{input: [1], plugins: [@blocks_fixed]}]`, period, testrig.Script{Frames: oddFrames, Audio: [][]float32{input}})
				sameSound(t, audio(heard.Channels[0]), audio(input), 0)
				expectSteady(t, heard.Channels[1], block/1024)
			})
		}
	})
}

func TestFixedBlocksCostLessThanOneOfThem(t *testing.T) {
	t.Parallel()
	for period, late := range map[int]bool{100: true, 256: false} {
		latency := newRig(t).onJACK(`tracks: [{input: [1], plugins: [@blocks_fixed]}]`, period).Status(t).Latency.Plugins
		if latency > 64 || latency > 0 != late {
			t.Errorf("in periods of %d the latency is %d", period, latency)
		}
	}
}

// At a period of 64 these run with no buffer, as in any host.
func TestPluginsThatNeedFixedBlocksSoundRight(t *testing.T) {
	t.Parallel()
	const guitarix = "http://guitarix.sourceforge.net/plugins/"
	for bundle, plugin := range map[string]string{
		"gx_amp.lv2":       guitarix + "gx_amp#GUITARIX",
		"gx_cabinet.lv2":   guitarix + "gx_cabinet#CABINET",
		"gx_detune.lv2":    guitarix + "gx_detune_#_detune_",
		"gx_jcm800pre.lv2": guitarix + "gx_jcm800pre_#_jcm800pre_",
		"lsp-plugins.lv2":  "http://lsp-plug.in/plugins/lv2/compressor_ms",
		"ZamVerb.lv2":      "urn:zamaudio:ZamVerb",
		"ZamHeadX2.lv2":    "urn:zamaudio:ZamHeadX2",
	} {
		t.Run(bundle, func(t *testing.T) {
			t.Parallel()
			r, session := newRig(t, bundle), `tracks: [{input: [1], plugins: [`+plugin+`]}]`
			script := testrig.Script{Frames: oddFrames, Audio: [][]float32{noise(1, oddFrames)}}
			want := r.render(session, 64, script)
			for _, period := range []int{32, 96, 100, 255} {
				sameSound(t, r.render(session, period, script), want, 0)
			}
		})
	}
}

func convolve(input, response []float32) []float32 {
	output := make([]float32, len(input))
	for i := range output {
		for j, weight := range response[:min(i+1, len(response))] {
			output[i] += weight * input[i-j]
		}
	}
	return output
}

func TestConvoLV2ConvolvesAtAnyPeriod(t *testing.T) {
	bothWays(t, func(t *testing.T, play player) {
		input, response := noise(1, oddFrames), noise(2, 500)
		session := fmt.Sprintf(`tracks: [{input: [1], plugins: [{plugin: %sconvoLV2#Mono, configure: {impulse: %q}}]}]`, x42, testrig.WriteWAV(t, rate, response))
		for _, period := range []int{96, 100} {
			t.Run(strconv.Itoa(period), func(t *testing.T) {
				heard := play(newRig(t, "convo.lv2"), session, period, testrig.Script{Frames: oddFrames, Audio: [][]float32{input}})
				sameSound(t, audio(heard.Channels[0]), audio(scaled(convolve(input, response), 0.5)), 1e-5) // its own gain
			})
		}
	})
}

func TestLatencyIsCompensated(t *testing.T) {
	bothWays(t, func(t *testing.T, play player) {
		input := testrig.Ramp(oddFrames)
		heard := play(newRig(t, "nodelay.lv2"), `
tracks:
  - {input: [1], sends: {bus: 0}}
  - {input: [1], plugins: [{plugin: @delay, controls: {frames: 777}}, $delay, @delay_fixed]}
  - {input: [1], plugins: [{plugin: @delay_fixed, mix: 0.5}]}
  - {input: [1], plugins: [{plugin: @delay_fixed, bypass: true, controls: {gain: 2}}]}
  - {input: [1], plugins: [{plugin: `+x42+`nodelay, controls: {delay: 300}}]}
  - {name: bus, plugins: [{plugin: @delay, program: Far, controls: {gain: 1}}]}`, 100, testrig.Script{Frames: oddFrames, Audio: [][]float32{input}})
		sameSound(t, heard, audio(scaled(input, 6), scaled(input, 6)), 1e-7)
	})
}

func TestAChangeOfLatencyIsFollowed(t *testing.T) {
	t.Parallel()
	l := newRig(t).onJACK(`tracks: [{input: [1]}, {input: [1], plugins: [@delay]}]`, period)
	input := testrig.Ramp(3000)
	for _, frames := range []int{2000, 0} {
		l.Set(t, "delay/frames", float64(frames))
		testrig.Eventually(t, "the status knows it", func() bool { return l.Status(t).Latency.Plugins == frames })
		l.awaitFrames(settled + frames)
		sameSound(t, l.play(testrig.Script{Frames: len(input), Audio: [][]float32{input}}), audio(scaled(input, 2), scaled(input, 2)), 0)
	}
}
