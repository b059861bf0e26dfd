package transport

import (
	"slices"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

const (
	oneProbe = `tracks: [{plugins: [{id: a, plugin: $probe}]}]`
	second   = testrig.MIDITicksPerSecond
)

func TestStopAndLocateLeaveNothingHanging(t *testing.T) {
	t.Parallel()
	song := testrig.WriteMIDI(t, testrig.MIDITrack{}.
		Raw(0, 0xb0, 64, 127).Raw(0, 0xb0, 66, 127).Raw(0, 0xe0, 0, 96).Note(0, 100*second, 1, 60, 100).
		Raw(150*second, 0xc0, 5).Raw(160*second, 0xc0, 1).Raw(170*second, 0xb0, 11, 40).Raw(180*second, 0xb0, 64, 0).
		Note(200*second, 100*second, 1, 62, 100).Raw(400*second, 0x90, 64, 100).Until(400*second+10))
	l := start(t, oneProbe, "--midi", song)
	seen := 0
	hears := func(want ...string) {
		t.Helper()
		var events []string
		testrig.Eventually(t, "it hears "+want[len(want)-1], func() bool {
			events = heard(t, l.log, "on", "off", "cc", "bend", "program")[seen:]
			return len(events) >= len(want)
		})
		expect(t, events, want)
		seen += len(want)
	}
	hears("program 0 0", "cc 0 64 127", "cc 0 66 127", "bend 0 4096", "on 0 60 100")
	l.client.Note(t, "a", 40, 1)
	hears("on 0 40 1")
	l.client.Send(t, "/transport/stop")
	hears("off 0 60 0", "cc 0 64 0", "cc 0 66 0", "bend 0 0")
	l.client.Send(t, "/transport/play")
	hears("cc 0 64 127", "bend 0 4096")
	l.client.Send(t, "/transport/locate", 200)
	hears("program 0 1", "cc 0 64 0", "bend 0 0", "bend 0 4096", "cc 0 11 40", "cc 0 64 0", "on 0 62 100")
	l.client.Send(t, "/transport/locate", 400) // the file's last note has no end
	hears("program 0 1", "off 0 62 0", "bend 0 0", "bend 0 4096", "cc 0 11 40", "cc 0 64 0", "on 0 64 100", "off 0 64 0", "bend 0 0")
	l.AwaitPort(t, "a", "Notes", 1) // the one played live
}

func TestALoopKeepsExactTime(t *testing.T) {
	t.Parallel()
	const length = 2350 // no multiple of the period
	song := testrig.ProbeSong(t, length, []testrig.Message{at(0, 0x90, 60, 127), at(500, 0x80, 60, 0), at(1000, 0x90, 62, 127), at(length, 0x80, 62, 0)})
	for _, sync := range []string{"internal", "jack"} {
		l := startOnJACK(t, `{transport: {sync: `+sync+`}, tracks: [{plugins: ["$signals:keys", "$level2:transport"], mute: true}, {plugins: ["$signals:keys"]}]}`,
			"--midi", song, "--loop")
		l.client.Send(t, "/transport/play")
		l.awaitInfo(t, "it rolls", func(i info) bool { return i.State == running })
		audio := l.probe.Play(t, testrig.Script{Frames: 11 * length}).Audio[0]
		want := make([]float32, 10*length)
		for start := 0; start < len(want); start += length {
			want[start], want[start+1000] = 60.0/128, 62.0/128
		}
		if first := slices.Index(audio, want[0]); first < 0 || first > length || !slices.Equal(audio[first:][:len(want)], want) {
			t.Errorf("with sync %s, notes start at %v", sync, testrig.Onsets(audio))
		}
		l.client.Send(t, "/transport/stop")
		if end := l.awaitInfo(t, "it stops", func(i info) bool { return i.State == stopped }); end.Time*rate >= length {
			t.Errorf("with sync %s, the position ran past the loop: %+v", sync, end)
		}
		l.AwaitPort(t, "keys", "Down", 0)
	}
}

func TestTheTempoOfAFileIsNotToBeSet(t *testing.T) {
	t.Parallel()
	l := start(t, oneProbe, "--midi", testrig.WriteMIDI(t, testrig.MIDITrack{}.Tempo(0, 100).Meter(0, 7, 8).Until(second)))
	l.client.Send(t, "/transport/tempo", 90)
	testrig.Eventually(t, "the daemon says why, and shows the file's", func() bool {
		shown := l.Status(t).Transport
		return strings.Contains(l.Stderr.String(), "the tempo follows the MIDI file") && shown.Tempo == 100 && shown.Meter == "7/8"
	})
}
