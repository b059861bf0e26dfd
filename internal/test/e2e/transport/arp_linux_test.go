package transport

import (
	"os"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

// At 120 and 8 steps a beat, a step is 3000 frames.
const (
	arp        = `{id: arp, plugin: "$level2:arp", controls: {Division: 8}}`
	stepFrames = 3000
)

var chord = []testrig.Message{at(0, 0x90, 60, 100), at(0, 0x90, 64, 100), at(0, 0x90, 67, 100)}

func renderChain(t *testing.T, plugins string, messages []testrig.Message, flags ...string) []float32 {
	t.Helper()
	song := testrig.ProbeSong(t, 8*stepFrames, messages)
	return testrig.Render(t, append(flags, testrig.ProbeSession(t, "tracks: [{plugins: ["+plugins+"]}]"), "--midi", song, "--tail", "0")...).Channels[0]
}

func TestTheArpeggiatorPlaysARealSynthAsAFileWould(t *testing.T) {
	t.Parallel()
	var written []testrig.Message
	for step := range 8 {
		key := chord[step%3].Data[1]
		written = append(written, at(step*stepFrames, 0x90, key, 100), at(step*stepFrames+stepFrames/2, 0x80, key, 100))
	}
	for _, synth := range []string{"hexter", "$multi"} {
		want := renderChain(t, synth, written)
		if got := renderChain(t, arp+", "+synth, chord, "--threads", "2"); testrig.Loudest(want) < 0.01 || !slices.Equal(got, want) {
			t.Errorf("%s peaks at %v after the arpeggiator, and at %v from a file", synth, testrig.Loudest(got), testrig.Loudest(want))
		}
	}
}

func TestTheArpeggiatorPlaysLaterPluginsAndMIDIOut(t *testing.T) {
	t.Parallel()
	for _, isolate := range []string{"false", "true"} {
		l := startOnJACK(t, `tracks: [{plugins: [{id: before, plugin: $probe, configure: {level: 0}}, `+
			strings.Replace(arp, "id: arp", "id: arp, isolate: "+isolate, 1)+`, {plugin: "$signals:keys", isolate: `+isolate+`}]}]`)
		l.probe.Play(t, testrig.Script{Frames: 256, MIDI: chord})
		l.client.Send(t, "/transport/play")
		testrig.Eventually(t, "it plays", func() bool { return l.PortValue(t, "keys", "Struck") > 0 })
		played := l.probe.Play(t, testrig.Script{Frames: 6 * stepFrames, MIDI: []testrig.Message{at(777, 0xc0, 0)}})
		var starts []int
		var others []testrig.Message
		for _, message := range played.MIDI {
			if message.Data[0] == 0x90 {
				starts = append(starts, message.Frame)
				expect(t, played.Audio[0][message.Frame]*128, float32(message.Data[1]))
			} else if message.Data[0] != 0x80 {
				others = append(others, message)
			}
		}
		expect(t, starts, testrig.Onsets(played.Audio[0]))
		if len(starts) != 6 || starts[5]-starts[0] != 5*stepFrames {
			t.Errorf("notes start at %v", starts)
		}
		expect(t, others, []testrig.Message{at(777, 0xb0, 85, 1)}) // sent from select_program
		expect(t, heard(t, l.log, "on", "off"), []string{"on 0 60 100", "on 0 64 100", "on 0 67 100"})
	}
}

func TestAnArpeggiatorThatLeavesEndsItsNote(t *testing.T) {
	t.Parallel()
	// At this tempo its first note lasts half a minute.
	const session = `{transport: {tempo: 1}, tracks: [{name: lead, plugins: [{id: arp, plugin: "$level2:arp"}, "$signals:keys"]}]}`
	for name, leave := range map[string]func(*testing.T, live){
		"bypassed": func(t *testing.T, l live) { l.client.Send(t, "/dssi/arp/bypass", 1) },
		"panic":    func(t *testing.T, l live) { l.client.Send(t, "/host/panic") },
		"removed": func(t *testing.T, l live) {
			without := "{transport: {tempo: 1}, tracks: [{name: lead, plugins: [\"" + testrig.Plugin(t, "signals") + ":keys\"]}]}"
			if err := os.WriteFile(l.Status(t).Session, []byte(without), 0o644); err != nil {
				t.Fatal(err)
			}
			l.client.Send(t, "/host/reload")
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := startOnJACK(t, session)
			l.probe.Play(t, testrig.Script{Frames: 256, MIDI: chord[1:]})
			l.probe.Begin(t, testrig.Script{})
			l.client.Send(t, "/transport/play")
			l.AwaitPort(t, "keys", "Down", 1)
			leave(t, l)
			l.AwaitPort(t, "keys", "Down", 0)
			sent := l.probe.Stop(t).MIDI
			if !slices.ContainsFunc(sent, func(m testrig.Message) bool { return m.Data[0] == 0x80 || m.Data[0] == 0xb0 && m.Data[1] == 123 }) {
				t.Errorf("midi_out got only %v", sent)
			}
		})
	}
}
