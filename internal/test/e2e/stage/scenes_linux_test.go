package stage

import (
	"os"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/test/testrig"
)

const threeScenes = `
tracks:
  - {name: keys, plugins: [{id: p, plugin: $probe, controls: {Offset: 1}}]}
scenes:
  - {name: full, plugins: {p: {controls: {Offset: 1}}}}
  - {name: half, plugins: {p: {controls: {Offset: 0.5}}}}
  - {name: out, fade: 0.125, tracks: {keys: {gain: -inf}}}
scene_select: {channel: 16, next: {cc: 80}, previous: {note: C0}}
mappings:
  - {cc: 1, to: p/Offset, range: [0, 0.25]}
`

func TestScenesAreChosenOverMIDI(t *testing.T) {
	t.Parallel()
	song := testrig.MIDITrack{}.
		Raw(10, 0xcf, 1).
		Raw(20, 0xb0, 1, 127).Raw(30, 0xcf, 1).Raw(31, 0xcf, 99). // the same scene again, and none
		Note(40, 1, 1, 12, 127).
		Raw(50, 0xb0, 80, 127).Raw(51, 0xb0, 80, 0).
		Raw(64, 0xb0, 80, 100).Raw(65, 0xb0, 80, 127).Until(200)
	expectLevels(t, renderSong(t, threeScenes, song).Channels[0], map[int]float32{
		9: 1, 10: 0.5, 20: 0.25, 39: 0.25, 40: 1, 50: 0.5, 64: 0.5, 124: 0.25, 184: 0,
	})
}

func TestAFootswitchThatNeverSendsItsRelease(t *testing.T) {
	t.Parallel()
	song := testrig.MIDITrack{}.Raw(10, 0xb0, 80, 127).Raw(20, 0xb0, 80, 127)
	expectLevels(t, renderSong(t, threeScenes, song).Channels[0], map[int]float32{10: 1, 20: 0.5})
}

func TestAControlGlidesThroughAFade(t *testing.T) {
	t.Parallel()
	left := renderSong(t, `
tracks: [{plugins: [{id: dc, plugin: $source}]}]
scenes: [{name: down, fade: 0.25, plugins: {dc: {controls: {Level: 0}}}}]
scene_select: {channel: 1}
`, testrig.MIDITrack{}.Raw(64, 0xc0, 0).Until(320)).Channels[0]
	if middle := left[184*tick]; left[63*tick] != 1 || middle < 0.49 || middle > 0.51 || left[304*tick] != 0 {
		t.Errorf("the level goes from %v by %v to %v, want 1, 0.5 and 0", left[63*tick], middle, left[304*tick])
	}
}

func TestHeldNotesOutliveTheirScene(t *testing.T) {
	t.Parallel()
	song := testrig.MIDITrack{}.
		Note(10, 90, 1, 60, 127).                                             // held
		Raw(20, 0xb0, 64, 127).Note(21, 2, 1, 62, 127).Raw(120, 0xb0, 64, 0). // held by the pedal
		Raw(40, 0xcf, 0).Note(50, 90, 1, 64, 127).Until(150)
	audio := renderSong(t, `
tracks:
  - {name: old, pan: -1, midi: {channel: 1, transpose: 12}, plugins: [$probe]}
  - {name: new, pan: 1, play: false, plugins: [$probe]}
scenes:
  - {name: b, tracks: {old: {play: false, midi: {channel: 2, keys: [0, 10], transpose: -5}}, new: {play: true}}}
scene_select: {channel: 16}
`, song)
	expectSteady(t, audio.Channels[0][21*tick:120*tick], 2)
	expectSteady(t, audio.Channels[0][120*tick:], 0)
	expectLevels(t, audio.Channels[1], map[int]float32{49: 0, 50: 1, 139: 1, 140: 0})
}

func TestAScenesProgramComesBeforeItsControls(t *testing.T) {
	t.Parallel()
	song := testrig.MIDITrack{}.Note(0, 100, 1, 60, 127).Raw(10, 0xcf, 0).Raw(20, 0xcf, 1).Raw(30, 0xcf, 2)
	expectLevels(t, renderSong(t, `
tracks: [{plugins: [{id: p, plugin: $probe}]}]
scenes:
  - {name: a, plugins: {p: {program: Quarter}}}
  - {name: b, fade: 1, plugins: {p: {program: 1, controls: {Gain: 0.75}}}}
  - {name: c, plugins: {p: {program: {bank: 130, number: 2}}}}
scene_select: {channel: 16}
`, song).Channels[0], map[int]float32{9: 1, 10: 0.25, 20: 0.75, 30: 0.125})
}

func TestWhoGetsAProgramChange(t *testing.T) {
	t.Parallel()
	l := onNull(t, `
tracks:
  - {midi: {channel: 1}, plugins: [{id: meant, plugin: $probe}]}
  - {midi: {channel: 2}, plugins: [{id: other, plugin: $probe}]}
master: {plugins: [{id: last, plugin: $probe}]}
`)
	l.osc.Send(t, "/host/midi", 0xc0, 1)
	l.awaitControl("meant", "Gain", 0.5)
	if other, last := l.PortValue(t, "other", "Gain"), l.PortValue(t, "last", "Gain"); other != 1 || last != 1 {
		t.Errorf("it reached another channel's synth (%v) or the master (%v)", other, last)
	}
}

func TestASceneIsCapturedKeptAndSaved(t *testing.T) {
	t.Parallel()
	l := onJACK(t, threeScenes)
	if left := l.listen(2, at(300, 0xcf, 1)).Audio[0]; left[299] != 1 || left[300] != 0.5 {
		t.Errorf("round a program change the levels are %v", left[299:301])
	}
	l.await("the scene is known", func() bool { return l.Status(t).Scene == "half" })
	l.awaitControl("p", "Offset", 0.5)
	hears := func(level float32) {
		t.Helper()
		l.await("the scene is heard", func() bool { return near(l.listen(1).Audio[0][0], level) })
	}

	l.osc.Send(t, "/track/keys/pan", 0.5)
	l.osc.Send(t, "/dssi/p/set", "Offset", 0.75)
	l.osc.Send(t, "/host/scene/capture", "My Solo")
	l.await("it is captured", func() bool { return l.Status(t).Scene == "My Solo" })
	l.osc.Send(t, "/track/keys/pan", 0)
	l.osc.Send(t, "/host/scene", 2)
	hears(0)
	l.osc.Send(t, "/host/scene/next")
	hears(0.375)

	l.Do(t, "POST", "save", "")
	if text, _ := os.ReadFile(l.path); !strings.Contains(string(text), "My Solo") {
		t.Fatalf("the file lacks the scene:\n%s", text)
	}
	l.Stop(t, syscall.SIGTERM)
	song := testrig.WriteMIDI(t, testrig.MIDITrack{}.Raw(0, 0xcf, 2).Raw(150, 0xcf, 0).Raw(160, 0xcf, 3).Until(250))
	audio := testrig.Render(t, l.path, "--no-state", "--midi", song, "--tail", "0")
	expectLevels(t, audio.Channels[0], map[int]float32{140: 0, 240: 0.375})
	if scene := start(t, nil, l.path, "--driver", "null").Status(t).Scene; scene != "My Solo" {
		t.Errorf("after a restart the scene is %q", scene)
	}
}
