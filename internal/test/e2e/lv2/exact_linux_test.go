package lv2

import (
	"fmt"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

func TestRendersRepeatToTheBit(t *testing.T) {
	t.Parallel()
	r := newRig(t, "mda.lv2", "eg-sampler.lv2", "zeroconvo.lv2", "gx_cabinet.lv2", "gx_detune.lv2", "avldrums.lv2")
	file := testrig.WriteWAV(t, rate, scaled(noise(2, 20000), 0.1))
	script := testrig.Script{Frames: rate, Audio: [][]float32{noise(1, rate)}}
	for n := range 40 {
		script.MIDI = append(script.MIDI, at(n*1050, 0x90, byte(36+n%10), byte(20+n)), at(n*1050+500, 0x80, byte(36+n%10), 0), at(n*1050, 0xb0, 1, byte(n*3)))
	}
	script.MIDI = append(script.MIDI, at(10000, 0xc0, 1), at(20000, 0xc0, 0))
	session := fmt.Sprintf(`tracks:
  - {name: probes, plugins: [@worker, @memory, @delay_fixed]}
  - {name: piano, plugins: [@transpose, %[1]sEPiano, {plugin: %[2]szeroconvolv#Mono, configure: {%[2]szeroconvolv#ir: %[4]q}}]}
  - {name: sampler, plugins: [{plugin: %[3]ssampler, configure: {sample: %[4]q}}]}
  - {name: drums, plugins: [%[2]savldrums#BlackPearl]}
  - {name: guitar, input: [1], plugins: [{id: cabinet, plugin: http://guitarix.sourceforge.net/plugins/gx_cabinet#CABINET}]}
  - {name: fftw, input: [1], plugins: ["http://guitarix.sourceforge.net/plugins/gx_detune_#_detune_"]}
mappings: [{cc: 1, to: cabinet/CBass}]`, mda, x42, eg, file)
	first, again := t.TempDir(), t.TempDir()
	r.render(session, 100, script, "--threads", "1", "--stems", first)
	for _, threads := range []string{"1", "2", "4"} {
		r.render(session, 100, script, "--threads", threads, "--stems", again)
		for _, track := range []string{"probes", "piano", "sampler", "drums", "guitar", "fftw"} {
			t.Run(track+" on "+threads, func(t *testing.T) {
				sameSound(t, testrig.ReadAudio(t, again+"/"+track+".wav"), testrig.ReadAudio(t, first+"/"+track+".wav"), 0)
			})
		}
	}
}

func TestTheEngineMakesNoGarbageWhileItIsPlayed(t *testing.T) {
	t.Parallel()
	l := newRig(t, "mda.lv2", "eg-sampler.lv2", "zeroconvo.lv2", "lsp-plugins.lv2").onJACK(fmt.Sprintf(`tracks:
  - {plugins: [@transpose, `+mda+`EPiano, @notes_fixed, @delay_fixed]}
  - {plugins: [@worker, @chatty, @clock, @controls]}
  - {plugins: [@memory, {plugin: `+eg+`sampler, configure: {sample: %[1]q}}]}
  - plugins:
      - {plugin: `+x42+`zeroconvolv#Mono, configure: {`+x42+`zeroconvolv#ir: %[1]q}}
      - {plugin: http://lsp-plug.in/plugins/lv2/impulse_responses_mono, configure: {ifn: %[1]q}}
mappings: [{cc: 1, to: controls/fire}, {cc: 2, to: controls/cv_in}, {cc: 3, to: controls/bypass}]`, testrig.WriteWAV(t, rate, noise(1, 400))), 384)
	l.probe.Begin(t, testrig.Script{Loop: 4000, MIDI: []testrig.Message{
		at(0, 0x90, 60, 100), at(400, 0xb0, 1, 127), at(800, 0xb0, 2, 50), at(1200, 0xb0, 3, 127), at(1600, 0xb0, 20, 5),
		at(2000, 0xf0, 0x7d, 1, 0xf7), at(2400, 0xb0, 2, 60), at(2800, 0xb0, 3, 0), at(3200, 0xb0, 20, 6), at(3600, 0x80, 60, 0),
	}})
	play := func(cycles uint64) (engine control.Engine) {
		until := l.Status(t).Engine.Cycles + cycles
		testrig.Eventually(t, "the cycles have been played", func() bool {
			engine = l.Status(t).Engine
			l.osc.Send(t, "/dssi/EPiano/set", "hardness", float32(engine.Cycles%100)/100)
			l.osc.Send(t, "/transport/locate", float32(engine.Cycles%50))
			return engine.Cycles >= until
		})
		return engine
	}
	// Both spans are long enough for snapshots, and memory's state keeps changing.
	before, after := play(400), play(800)
	l.probe.Stop(t)
	made := after.Allocations - before.Allocations
	t.Logf("%d allocations in %d cycles", made, after.Cycles-before.Cycles)
	if made > 50 || after.GCCycles != 0 { // the runtime allocates a few objects when it starts a thread
		t.Errorf("from %+v to %+v", before, after)
	}
	for id, port := range map[string]string{"worker": "answers", "chatty": "mapped", "notes_fixed": "struck", "controls": "fired", "clock": "positions"} {
		if count := l.PortValue(t, id, port); count < 20 {
			t.Errorf("%s/%s is only %v", id, port, count)
		}
	}
	l.expectNoFault()
}
