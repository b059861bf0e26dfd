package plugins

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

func TestSixteenFluidsynthsPlay(t *testing.T) {
	t.Parallel()
	const ticksApart = 24
	session, song, stems := "tracks:\n", testrig.MIDITrack{}, t.TempDir()
	for n := range 16 {
		session += fmt.Sprintf("  - {name: t%d, midi: {channel: %d}, plugins: [{plugin: fluidsynth-dssi, program: %d, configure: {load: %s}}]}\n", n, n+1, n, soundfont)
		song = song.Note(n*ticksApart, 100, n+1, 60+n, 100)
	}
	render(t, session, "--midi", testrig.WriteMIDI(t, song), "--stems", stems)
	for n := range 16 {
		samples, onset := testrig.ReadAudio(t, filepath.Join(stems, fmt.Sprintf("t%d.wav", n))).Channels[0], n*ticksApart*50
		// FluidSynth itself works in blocks of 64 frames.
		if before, after := testrig.Loudest(samples[:max(onset-64, 0)]), testrig.Loudest(samples[onset:][:1200]); before > 1e-6 || after < 1e-3 {
			t.Errorf("instance %d peaks at %v before its note, and at %v after it", n+1, before, after)
		}
	}
}

func TestASoundfontIsRememberedThroughKillAndWhileItIsMissing(t *testing.T) {
	t.Parallel()
	session := testrig.WriteFile(t, "rig.yaml", "tracks: [{plugins: [{id: a, plugin: fluidsynth-dssi}]}]")
	folder := filepath.Dir(session)
	link := filepath.Join(folder, "mine.sf2")
	const gone = "/nowhere/mine.sf2" // it then looks in the project directory, and warns
	hasFont := func(p control.Plugin) bool {
		return len(p.Programs) > 100 && p.Program != nil && p.Program.Number == 19
	}
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}

	check(os.Symlink(soundfont, link))
	daemon := run(t, session)
	client := testrig.DialOSC(t, daemon.OSC)
	client.Send(t, "/dssi/a/configure", "load", gone)
	client.Send(t, "/dssi/a/program", 0, 19)
	awaitPlugin(t, daemon, "a", "has loaded it, with a warning", func(p control.Plugin) bool { return hasFont(p) && strings.HasPrefix(p.Message, "warning:") })
	testrig.Eventually(t, "the state is written", func() bool {
		state, _ := os.ReadFile(filepath.Join(folder, "rig.state.yaml"))
		return strings.Contains(string(state), gone) && strings.Contains(string(state), "19")
	})
	daemon.Stop(t, syscall.SIGKILL)

	check(os.Remove(link))
	daemon = run(t, session)
	if a := daemon.Plugin(t, "a"); len(a.Programs) > 0 || !strings.Contains(a.Message, "could not find") {
		t.Errorf("without its soundfont it has %d programs and says %q", len(a.Programs), a.Message)
	}
	daemon.Stop(t, syscall.SIGTERM)

	check(os.Symlink(soundfont, link))
	awaitPlugin(t, run(t, session), "a", "has it back", hasFont)
	song := testrig.WriteMIDI(t, testrig.MIDITrack{}.Note(0, 200, 1, 60, 100))
	if peak := environment(t).Render(t, session, "--midi", song, "--tail", "0").Peak(); peak < 0.01 {
		t.Errorf("a render peaks at %v", peak)
	}
}

// The plugin goes to its first program in the run after a load. A long period leaves no run before the host's own choice.
func TestAProgramOutlastsASoundfontThatIsLoadedLive(t *testing.T) {
	t.Parallel()
	server := testrig.StartJACK(t, testrig.JACKOptions{Sync: true, Period: 2048})
	session := testrig.WriteFile(t, "rig.yaml", `tracks: [{plugins: [{id: a, plugin: fluidsynth-dssi, program: 19, configure: {load: `+soundfont+`}}]}]`)
	daemon := append(environment(t), server.Env...).StartDaemon(t, "--driver", "jack", session)
	probe := server.StartProbe(t, 1)
	probe.Attach(t, "dssihost")
	note := testrig.Script{Frames: 4 * 2048, MIDI: []testrig.Message{testrig.At(0, 0x90, 60, 100), testrig.At(3*2048, 0xb0, 120, 0)}}
	before := probe.Play(t, note).Audio[0]

	if err := os.Symlink(soundfont, filepath.Join(filepath.Dir(session), "mine.sf2")); err != nil {
		t.Fatal(err)
	}
	testrig.DialOSC(t, daemon.OSC).Send(t, "/dssi/a/configure", "load", "/nowhere/mine.sf2")
	awaitPlugin(t, daemon, "a", "has loaded it again", func(p control.Plugin) bool { return strings.HasPrefix(p.Message, "warning:") })
	after := probe.Play(t, note).Audio[0]
	if was, is := testrig.Loudest(before), testrig.Loudest(after); was < 0.01 || !near(is, was, was/100) {
		t.Errorf("the note peaked at %v, and now at %v", was, is)
	}
}
