package lv2

import (
	"math"
	"testing"

	"dssihost/internal/test/testrig"
)

func TestThePositionIsToldAtFirstAndOnEachChange(t *testing.T) {
	t.Parallel()
	l := newRig(t).onJACK(`{transport: {tempo: 90, meter: 3/4}, tracks: [{plugins: [@clock]}]}`, period)
	l.await("clock", readings{"positions": 1, "speed": 0, "frame": 0, "bar": 0, "bar_beat": 0, "beats_per_bar": 3, "beat_unit": 4, "bpm": 90, "tempo_seen": 90})
	l.osc.Send(t, "/transport/locate", 5.0) // seven beats and a half
	l.await("clock", readings{"positions": 2, "speed": 0, "frame": 5 * rate, "bar": 2, "bar_beat": 1.5})
	l.osc.Send(t, "/transport/tempo", 140)
	l.await("clock", readings{"positions": 3, "speed": 0, "bpm": 140, "tempo_seen": 140})
	l.osc.Send(t, "/transport/play")
	l.await("clock", readings{"speed": 1})
	l.osc.Send(t, "/transport/stop")
	l.await("clock", readings{"speed": 0})
	l.awaitFrames(settled)
	l.await("clock", readings{"frame": float32(math.Round(l.Status(t).Transport.Seconds * rate))})

	l.reload(`{transport: {tempo: 90, meter: 3/4}, tracks: [{plugins: [@clock, {id: later, plugin: @clock}]}]}`)
	l.await("later", readings{"positions": 1, "bpm": 140, "frame": l.PortValue(t, "clock", "frame")})
	l.expectNoFault()
}

func TestAPluginFollowsAFilesTempoMap(t *testing.T) {
	t.Parallel()
	// One bar of 2/4 at 120 ends at frame 48000, within a block. Then come 6/8 and 100 eighths a minute.
	const change, block = rate, 1024
	r, song := newRig(t), testrig.WriteMIDI(t, testrig.MIDITrack{}.Meter(0, 2, 4).Meter(960, 6, 8).Tempo(960, 50).Until(1500))
	heard := r.Render(t, r.write(`{audio: {channels: 3}, tracks: [{plugins: [@clock]}]}`), "--midi", song, "--tail", "0", "--period", "1024")
	beat, tempo, freewheel := heard.Channels[0], heard.Channels[1], heard.Channels[2]
	for frame, got := range beat {
		want := float64(frame) * 120 / 60 / rate
		if frame >= change {
			want = float64(frame-change) * 100 / 60 / rate
		}
		if (frame < change || frame >= change+block) && math.Abs(float64(got)-want) > 1e-5 {
			t.Fatalf("frame %d is at beat %v, want %v", frame, got, want)
		}
	}
	expectSteady(t, tempo[:change-block], 120./1024)
	expectSteady(t, tempo[change+block:], 100./1024)
	expectSteady(t, freewheel, 1)
}

func TestTheFreeWheelingPortFollowsJACK(t *testing.T) {
	t.Parallel()
	l := newRig(t).onJACK(`tracks: [{plugins: [@clock]}]`, period)
	l.await("clock", readings{"positions": 1, "freewheel_seen": 0})
	l.jack.Run(t, "jack_freewheel", "y")
	l.await("clock", readings{"freewheel_seen": 1})
	l.jack.Run(t, "jack_freewheel", "n")
	l.await("clock", readings{"freewheel_seen": 0})
}

func TestARealMetronomeKeepsTime(t *testing.T) {
	t.Parallel()
	const beat = rate * 60 / 150
	r, song := newRig(t, "eg-metro.lv2"), testrig.WriteMIDI(t, testrig.MIDITrack{}.Tempo(0, 150).Until(4*480))
	left := r.Render(t, r.write(`tracks: [{plugins: [`+eg+`metro]}]`), "--midi", song, "--tail", "0").Channels[0]
	for start := 0; start < 4*beat; start += beat {
		click, rest := testrig.Loudest(left[start:start+500]), testrig.Loudest(left[start+beat/2:start+beat-2])
		if click < 0.1 || rest > 0 {
			t.Errorf("the beat at frame %d peaks at %v, and its second half at %v", start, click, rest)
		}
	}
}
