package render

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/test/testrig"
)

func TestStateIsReadAndNeverWritten(t *testing.T) {
	session := writeSession(t, `tracks: [{name: a, plugins: [{plugin: "@probe"}]}]`)
	daemon := testrig.StartDaemon(t, session, "--driver", "null")
	testrig.DialOSC(t, daemon.OSC).Send(t, "/dssi/probe/set", "Gain", 0.75)
	testrig.Eventually(t, "the gain is set", func() bool { return daemon.Plugin(t, "probe").Controls["Gain"] == 0.75 })
	daemon.Stop(t, syscall.SIGTERM)
	before := snapshot(t, filepath.Dir(session))

	// The program change and the controller would be saved if they were played live.
	song := testrig.WriteMIDI(t, testrig.MIDITrack{}.Note(0, second, 1, 60, 127).Raw(second/2, 0xc0, 5).Raw(second/2, 0xb0, 74, 1))
	for flag, want := range map[string]float32{"--no-state=false": 0.75, "--no-state": 1} {
		if got := testrig.Render(t, session, "--midi", song, flag).Channels[0]; got[0] != want || got[rate/2] != 0.25 {
			t.Errorf("%s: the level is %g and then %g, want %g and 0.25", flag, got[0], got[rate/2], want)
		}
	}
	if after := snapshot(t, filepath.Dir(session)); !maps.Equal(before, after) {
		t.Errorf("the folder went from %q to %q", before, after)
	}
}

func TestFixedBlocksAddTheLeastLatencyAndReportIt(t *testing.T) {
	const period, pluginLatency, noteFrame = 128, 10, 1001
	server := testrig.StartJACK(t, testrig.JACKOptions{Rate: rate, Period: period, Sync: true})
	probe := server.StartProbe(t, 2)
	for block, added := range map[int]int{64: 0, 48: 32, 300: 296} {
		t.Run(fmt.Sprint(block), func(t *testing.T) {
			log := filepath.Join(t.TempDir(), "log")
			daemon := server.Env.StartDaemon(t, "--driver", "jack", "--no-state", writeSession(t, fmt.Sprintf(`
audio: {block: %d}
connect:
  - {from: "probe-out:out_1", to: in_1}
  - {from: "probe-out:midi_out", to: midi_in}
  - {from: out_1, to: "probe-in:in_1"}
  - {from: out_2, to: "probe-in:in_2"}
tracks:
  - {name: audio, input: [1], pan: -1, plugins: [{plugin: "@delay", controls: {Frames: %d}}]}
  - {name: synth, pan: 1, plugins: [{plugin: "@probe", controls: {Mode: 1}, configure: {log: %q, trace: "1"}}]}`, block, pluginLatency, log)))
			lag := added + pluginLatency
			testrig.Eventually(t, "the status tells the latency", func() bool {
				latency := daemon.Status(t).Latency
				return latency.Block == added && latency.Plugins == pluginLatency
			})
			testrig.Eventually(t, "JACK has the connections, and the latency on both outputs and midi_out", func() bool {
				ports := server.Run(t, "jack_lsp", "-c", "-l", "dssihost:")
				return strings.Count(ports, "probe-") == 4 && strings.Count(ports, fmt.Sprintf("capture latency = [ %d %[1]d ]", lag)) == 3
			})
			sent := testrig.Ramp(4000)
			got := probe.Play(t, testrig.Script{Frames: 6000, Audio: [][]float32{sent}, MIDI: []testrig.Message{{Frame: noteFrame, Data: []byte{0x90, 60, 127}}}})
			testrig.SameAudio(t, mono(got.Audio[0][lag:][:len(sent)]), mono(sent), 0)
			if onsets := testrig.Onsets(got.Audio[1]); !slices.Equal(onsets, []int{noteFrame + lag}) {
				t.Errorf("the note is at %v, want %d", onsets, noteFrame+lag)
			}
			daemon.Stop(t, syscall.SIGTERM)
			checkBlocks(t, log, block)
		})
	}
}

func TestARenderTakesTheSessionsBlock(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log")
	session := writeSession(t, fmt.Sprintf(`{audio: {block: 100}, tracks: [{name: a, plugins: [{plugin: "@probe", configure: {log: %q, trace: "1"}}]}]}`, log))
	if frames := testrig.Render(t, session, "--input", writeWAV(t, hiss(1, 54321)), "--tail", "0").Frames(); frames != 54321 {
		t.Errorf("%d frames", frames)
	}
	checkBlocks(t, log, 100)
}

// checkBlocks reads the log of a probe plugin.
func checkBlocks(t *testing.T, log string, block int) {
	t.Helper()
	text, _ := os.ReadFile(log)
	sizes := map[string]int{}
	for line := range strings.Lines(string(text)) {
		if fields := strings.Fields(line); len(fields) == 4 && fields[1] == "run" {
			sizes[fields[3]]++
		}
	}
	if len(sizes) != 1 || sizes[fmt.Sprint(block)] == 0 {
		t.Errorf("the plugin's calls, by size, are %v; want only %d", sizes, block)
	}
}
