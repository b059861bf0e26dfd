package plugins

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

// soundModule is the gm example, on a font that is sure to be there.
func soundModule(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(testrig.Root(), "configs", "gm.yaml"))
	testrig.Must(t, err)
	return testrig.WriteFile(t, "gm.yaml", strings.Replace(string(text), "/usr/share/sounds/sf2/default-GM.sf2", soundfont, 1))
}

// choice is a bank select and a program change, on a channel from 0.
type choice struct{ channel, high, low, program byte }

const choiceTicks = testrig.MIDITicksPerSecond / 2

// songOf plays one note after each choice. The first choice shares its tick with the SysEx.
func songOf(t *testing.T, sysEx [][]byte, choices ...choice) string {
	t.Helper()
	song := testrig.MIDITrack{}
	for _, message := range sysEx {
		song = song.Raw(0, slices.Concat([]byte{0xf0, byte(len(message) + 1)}, message, []byte{0xf7})...)
	}
	for index, c := range choices {
		at := index * choiceTicks
		song = song.Raw(at, 0xb0|c.channel, 0, c.high).Raw(at, 0xb0|c.channel, 32, c.low).Raw(at, 0xc0|c.channel, c.program)
		song = song.Note(at+choiceTicks/4, choiceTicks/4, int(c.channel)+1, 38, 100).Raw(at+choiceTicks*3/4, 0xb0|c.channel, 120, 0)
	}
	return testrig.WriteMIDI(t, song.Until(len(choices)*choiceTicks))
}

// likeness is 1 for the same sound at any level. It compares a tenth of a second, from each one's start.
func likeness(a, b []float32) float64 {
	fromStart := func(samples []float32) []float32 {
		loud := float32(testrig.Loudest(samples) / 10)
		return samples[max(slices.IndexFunc(samples, func(s float32) bool { return s > loud }), 0):][:rate/10]
	}
	a, b = fromStart(a), fromStart(b)
	var ab, aa, bb float64
	for index := range a {
		ab, aa, bb = ab+float64(a[index]*b[index]), aa+float64(a[index]*a[index]), bb+float64(b[index]*b[index])
	}
	return ab / math.Sqrt(aa*bb)
}

func TestTheSoundModulePicksWhatFluidsynthPicks(t *testing.T) {
	t.Parallel()
	gm, gm2 := []byte{0x7e, 0x7f, 9, 1}, []byte{0x7e, 0x7f, 9, 3}
	gs, xg := []byte{0x41, 0x10, 0x42, 0x12, 0x40, 0, 0x7f, 0, 0x41}, []byte{0x43, 0x10, 0x4c, 0, 0, 0x7e, 0}
	drumsOnEleven := []byte{0x41, 0x10, 0x42, 0x12, 0x40, 0x1a, 0x15, 2, 0x0f}
	for name, c := range map[string]struct {
		sysEx   [][]byte
		choices []choice
	}{
		"no reset": {nil, []choice{{9, 0, 0, 0}, {9, 127, 0, 25}, {9, 0, 0, 3}, {0, 1, 0, 48}, {1, 0, 3, 19}, {2, 121, 0, 33}}},
		"GM":       {[][]byte{gm}, []choice{{0, 0, 0, 19}, {9, 0, 0, 24}, {15, 8, 0, 56}}},
		"GS":       {[][]byte{gm, gs, drumsOnEleven}, []choice{{3, 8, 2, 4}, {10, 0, 0, 25}, {9, 0, 2, 40}, {0, 1, 0, 24}}},
		"XG":       {[][]byte{gm, xg}, []choice{{9, 127, 0, 25}, {4, 127, 0, 40}, {4, 0, 3, 40}, {5, 64, 0, 33}}},
		"GM2":      {[][]byte{gm2}, []choice{{9, 120, 0, 24}, {6, 121, 1, 48}, {7, 121, 0, 0}}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			song, reference := songOf(t, c.sysEx, c.choices...), filepath.Join(t.TempDir(), "reference.wav")
			// Files address GS and XG to device 16.
			peer := exec.Command(testrig.Need(t, "fluidsynth"), "-ni", "-R0", "-C0", "-r48000", "-osynth.device-id=16", "-Ofloat", "-F", reference, soundfont, song)
			if output, err := peer.CombinedOutput(); err != nil {
				t.Fatalf("fluidsynth: %v\n%s", err, output)
			}
			ours, theirs := environment(t).Render(t, soundModule(t), "--midi", song, "--tail", "0").Channels[0], testrig.ReadAudio(t, reference).Channels[0]
			for index, chosen := range c.choices {
				if alike := likeness(ours[index*rate/2:][:rate/2], theirs[index*rate/2:][:rate/2]); !(alike > 0.99) {
					t.Errorf("%+v is like fluidsynth's by %.3f", chosen, alike)
				}
			}
		})
	}
}

func TestTheSoundModuleDoesNotClip(t *testing.T) {
	t.Parallel()
	song := testrig.MIDITrack{}
	for channel := range 16 {
		song = song.Raw(0, 0xb0|byte(channel), 7, 127).Raw(0, 0xc0|byte(channel), 61)
		for key := 36; key < 84; key += 7 {
			song = song.Note(10, 400, channel+1, key, 127)
		}
	}
	if peak := environment(t).Render(t, soundModule(t), "--midi", testrig.WriteMIDI(t, song), "--tail", "0").Peak(); peak < 0.5 || peak > 0.9 {
		t.Errorf("a full band peaks at %v", peak)
	}
}

func TestOtherSessionsKeepTheirBankNumbersAndTheirDrums(t *testing.T) {
	t.Parallel()
	daemon := run(t, testrig.ProbeSession(t, `tracks:
  - {midi: {channel: [1, 10]}, plugins: [{id: keys, plugin: fluidsynth-dssi, isolate: true, program: 4, configure: {load: `+soundfont+`}}]}
  - {midi: {channel: 10}, plugins: [{id: kit, plugin: fluidsynth-dssi, program: "128:8", configure: {load: `+soundfont+`}}]}`))
	client := testrig.DialOSC(t, daemon.OSC)
	expect := func(c choice, id string, bank int) {
		t.Helper()
		client.Send(t, "/host/midi", 0xb0|int(c.channel), 0, int(c.high))
		client.Send(t, "/host/midi", 0xb0|int(c.channel), 32, int(c.low))
		client.Send(t, "/host/midi", 0xc0|int(c.channel), int(c.program))
		testrig.Eventually(t, id+" has its program", func() bool {
			program := daemon.Plugin(t, id).Program
			return program.Bank == bank && program.Number == int(c.program)
		})
	}
	expect(choice{9, 0, 0, 16}, "kit", 128)
	expect(choice{9, 0, 0, 24}, "keys", 0)
	expect(choice{0, 121, 0, 19}, "keys", 0)
	expect(choice{0, 1, 0, 25}, "keys", 128)
}

func TestAMissingProgramIsSaidOnce(t *testing.T) {
	t.Parallel()
	song := songOf(t, nil, choice{0, 0, 0, 77}, choice{0, 0, 0, 1}, choice{0, 0, 0, 77}, choice{0, 5, 0, 1}, choice{0, 5, 0, 1})
	for session, want := range map[string][]string{
		testrig.ProbeSession(t, "tracks: [{plugins: [$probe]}]"): {"program 77 in bank 0", "program 1 in bank 640"},
		soundModule(t): {`program 1 in bank 5, which it does not have; it plays "Piano 2" instead`},
	} {
		said := environment(t).Run(t, "render", session, "--midi", song, "-o", filepath.Join(t.TempDir(), "out.wav")).Stderr
		if strings.Count(said, "MIDI asks for") != len(want) || slices.ContainsFunc(want, func(text string) bool { return !strings.Contains(said, text) }) {
			t.Errorf("want %q once each in:\n%s", want, said)
		}
	}
}
