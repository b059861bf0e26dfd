package render

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dssihost/internal/media/audiofile"
	"dssihost/internal/test/testrig"
)

const second = testrig.MIDITicksPerSecond

// notesByMIDICSV returns the exact time of each note-on in frames, from midicsv's reading of a file of type 1.
func notesByMIDICSV(t *testing.T, path string) (frames []float64) {
	type event struct{ tick, tempo int64 }
	var events []event
	var division int64
	for line := range strings.Lines(string(shell(t, `midicsv "$1"`, path))) {
		fields := strings.Split(strings.TrimSpace(line), ", ")
		number := func(index int) int64 { n, _ := strconv.ParseInt(fields[index], 10, 64); return n }
		switch fields[2] {
		case "Header":
			division = number(5)
		case "Tempo":
			events = append(events, event{number(1), number(3)})
		case "Note_on_c":
			events = append(events, event{tick: number(1)})
		}
	}
	slices.SortStableFunc(events, func(a, b event) int { return int(a.tick - b.tick) })
	tick, tempo, elapsed := int64(0), int64(500000), int64(0)
	for _, e := range events {
		if elapsed, tick = elapsed+(e.tick-tick)*tempo, e.tick; e.tempo > 0 {
			tempo = e.tempo
			continue
		}
		frame, _ := big.NewRat(elapsed*44100, division*1e6).Float64()
		frames = append(frames, frame)
	}
	return frames
}

func TestEveryNoteOfAnHourLandsOnItsFrame(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	var tempos, notes testrig.MIDITrack
	for tick := 0; tick < 3700*second; tick += 50 + random.IntN(900) {
		tempos = tempos.Tempo(tick+random.IntN(50), 60+120*random.Float64())
		notes = notes.Note(tick, 20, 1, 64, 100)
	}
	path := testrig.WriteMIDI(t, tempos, notes)
	want := notesByMIDICSV(t, path)

	command := testrig.Env(nil).Command(t, "render", keys(t), "--midi", path, "--rate", "44100", "--format", "s16", "--tail", "0", "-o", "-")
	pipe, _ := command.StdoutPipe()
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	defer func() { _ = command.Wait() }() // a failure shows as missing notes
	defer pipe.Close()
	reader, err := audiofile.NewReader(pipe)
	var got []int
	block := make([]float32, 1<<16)
	for start, read := 0, len(block); err == nil && read == len(block); start += read {
		read, err = reader.Read([][]float32{block}, len(block))
		for _, onset := range testrig.Onsets(block[:read]) {
			got = append(got, start+onset)
		}
	}
	if err != nil || len(got) != len(want) || want[len(want)-1] < 3600*44100 {
		t.Fatalf("got %d notes, want %d, the last at frame %.0f; %v", len(got), len(want), want[len(want)-1], err)
	}
	for i := range got {
		if math.Abs(float64(got[i])-want[i]) > 0.501 {
			t.Fatalf("note %d is at frame %d, want %.3f", i, got[i], want[i])
		}
	}
}

func TestMIDIFilesOfEveryKindPlay(t *testing.T) {
	first, later := testrig.MIDITrack{}.Note(100, 100, 1, 60, 99), testrig.MIDITrack{}.Note(150, 50, 2, 62, 99)
	plain := testrig.MIDIFile(0, 100, first)
	rmid := append(binary.LittleEndian.AppendUint32([]byte("RIFF\x00\x00\x00\x00RMIDdata"), uint32(len(plain))), plain...)
	running := testrig.MIDITrack{}.Raw(100, 0x90, 60, 99).Raw(100, 0xff, 1, 0).Raw(100, 0xf0, 2, 0x7e, 0xf7).Raw(150, 62, 99).Until(200)
	for name, test := range map[string]struct {
		file    []byte
		onsets  []int
		frames  int
		warning string
	}{
		"type 1":          {file: testrig.MIDIFile(1, 100, first.Tempo(100, 60), later), onsets: []int{24000, 48000}, frames: 72000},
		"type 2":          {file: testrig.MIDIFile(2, 100, first, later), onsets: []int{24000, 84000}, frames: 96000},
		"SMPTE":           {file: testrig.MIDIFile(0, 0xe728, first), onsets: []int{4800}, frames: 9600},
		"RMID":            {file: rmid, onsets: []int{24000}, frames: 48000},
		"running status":  {file: testrig.MIDIFile(0, 100, running), onsets: []int{24000, 36000}, frames: 48000},
		"no end of track": {file: plain[:len(plain)-4], onsets: []int{24000}, frames: 48000, warning: "no end-of-track"},
	} {
		t.Run(name, func(t *testing.T) {
			result := run(t, keys(t), "--midi", testrig.WriteFile(t, "song", string(test.file)), "-o", "-")
			testrig.MustSay(t, result.Stderr, test.warning)
			got := decode(t, []byte(result.Stdout))
			if onsets := testrig.Onsets(got.Channels[0]); !slices.Equal(onsets, test.onsets) || got.Frames() != test.frames {
				t.Errorf("notes at %v in %d frames, want %v in %d", onsets, got.Frames(), test.onsets, test.frames)
			}
		})
	}
}

func TestADenseSongLosesNoNote(t *testing.T) {
	var track testrig.MIDITrack
	for tick := range 2000 {
		for channel := range 8 {
			track = track.Note(tick, 1, channel+1, 64, 127)
		}
	}
	session := writeSession(t, `tracks: [{name: a, plugins: [{plugin: "@probe", controls: {Mode: 1}}]}]`)
	got, want := testrig.Render(t, session, "--midi", testrig.WriteMIDI(t, track)).Channels[0], make([]float32, 2000*rate/second)
	for tick := range 2000 {
		want[tick*rate/second] = 8
	}
	testrig.SameAudio(t, mono(got), mono(want), 1e-5)
}

func TestLatencyIsTrimmed(t *testing.T) {
	source := hiss(1, rate)
	song := testrig.WriteMIDI(t, testrig.MIDITrack{}.Note(second/2, 1, 1, 64, 100))
	want := mono(slices.Clone(source.Channels[0]))
	want.Channels[0][rate/2] += 0.5
	for _, latency := range []int{1, 1024, 100000} {
		session := writeSession(t, fmt.Sprintf(`
audio: {channels: 1}
tracks:
  - {name: audio, input: [1], plugins: [{plugin: "@delay", controls: {Frames: %d}, mix: 0.5}]}
  - {name: synth, plugins: [{plugin: "@signals:keys"}, {plugin: "@delay", controls: {Frames: 300}}]}
master: {plugins: [{plugin: "@delay", controls: {Frames: 7}}]}`, latency))
		for _, tail := range []string{"0", "auto"} {
			testrig.SameAudio(t, testrig.Render(t, session, "--input", writeWAV(t, source), "--midi", song, "--tail", tail), want, 0)
		}
	}
}

func TestTails(t *testing.T) {
	echo := writeSession(t, `tracks: [{name: a, input: [1], plugins: [{plugin: "delay.so:delay_5s", controls: {0: 4, 1: 0.5}}]}]`)
	click := writeWAV(t, mono(testrig.Impulse(1000, 0)))
	hanging := testrig.WriteMIDI(t, testrig.MIDITrack{}.Raw(0, 0xb0, 64, 127).Raw(0, 0x90, 60, 100).Until(second))
	for name, test := range map[string]struct {
		args        []string
		least, most int
		warning     string
	}{
		"none":                {args: []string{echo, "--input", click, "--tail", "0"}, least: 1000, most: 1000},
		"fixed":               {args: []string{echo, "--input", click, "--tail", "1.5"}, least: 73000, most: 73000},
		"an echo after a gap": {args: []string{echo, "--input", click}, least: 4*rate + 1, most: 4*rate + rate/20},
		"a reverb":            {args: []string{"gverb", "--input", click}, least: 2 * rate, most: 20 * rate},
		"a note with no end":  {args: []string{"trivial_synth", "--midi", hanging}, least: 11 * rate, most: 12 * rate},
		"a drone":             {args: []string{"sine.so:sine_fcac"}, least: 60 * rate, most: 60 * rate, warning: "--tail SECONDS"},
	} {
		t.Run(name, func(t *testing.T) {
			result := run(t, append(test.args, "-o", "-")...)
			testrig.MustSay(t, result.Stderr, test.warning)
			if frames := decode(t, []byte(result.Stdout)).Frames(); frames < test.least || frames > test.most {
				t.Errorf("%d frames, want %d to %d", frames, test.least, test.most)
			}
		})
	}
}

// orchestra has parallel tracks, a chain, a bus, latency, and synths that draw from C's rand.
const orchestra = `
tracks:
  - {name: fm, plugins: [{plugin: hexter}, {plugin: valve}, {plugin: "@delay"}], sends: {hall: -6}}
  - {name: string, midi: {transpose: 7}, plugins: [{plugin: karplong}], pan: 0.3, sends: {hall: -9}}
  - {name: twelve, midi: {transpose: 12}, plugins: [{plugin: karplong}]}
  - {name: analog, gain: -3, plugins: [{plugin: xsynth-dssi}]}
  - {name: probe, gain: -20, plugins: [{plugin: "@probe"}]}
  - {name: hall, plugins: [{plugin: gverb}]}
`

func TestThreadsAndBatchesChangeNoBit(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	var track testrig.MIDITrack
	for tick := 0; tick < 3*second; tick += random.IntN(100) {
		track = track.Note(tick, 200, 1, 40+random.IntN(40), 90).Raw(tick+5, 0xb0, 7, byte(60+random.IntN(60))).Raw(tick+9, 0xc0, byte(random.IntN(2)))
	}
	song, session := testrig.WriteMIDI(t, track), writeSession(t, orchestra)
	// A mapping makes the engine take one block at a time, and wide ports make its batches shorter.
	unbatched := writeSession(t, orchestra+"mappings: [{cc: 119, to: fm/gain}]")
	wide := writeSession(t, orchestra+"  - {name: far, input: [200], mute: true}")
	want := testrig.Render(t, session, "--midi", song, "--tail", "1", "--threads", "1")
	if want.Peak() < 0.1 {
		t.Fatalf("the peak is %g", want.Peak())
	}
	for name, args := range map[string][]string{
		"two threads":       {session, "--threads", "2"},
		"seven threads":     {session, "--threads", "7"},
		"with stems":        {session, "--threads", "2", "--stems", t.TempDir()},
		"a block at a time": {unbatched, "--threads", "2"},
		"short batches":     {wide, "--threads", "3"},
	} {
		t.Run(name, func(t *testing.T) {
			testrig.SameAudio(t, testrig.Render(t, append(args, "--midi", song, "--tail", "1")...), want, 0)
		})
	}
}

func TestEachInstanceHasItsOwnNoise(t *testing.T) {
	noise := testrig.WriteFile(t, "noise.so", "")
	// Linked this way, the table that leads to rand is read-only.
	library, _ := os.ReadFile(testrig.CompileC(t, "testdata/noise.c", "-shared", "-fPIC", "-Wl,-z,relro,-z,now"))
	if err := os.WriteFile(noise, library, 0o644); err != nil {
		t.Fatal(err)
	}
	session := writeSession(t, fmt.Sprintf("tracks: [{name: l, pan: -1, plugins: [{plugin: %q}]}, {name: r, pan: 1, plugins: [{plugin: %[1]q}]}]", noise))
	got := testrig.Render(t, session, "--tail", "5", "--threads", "2")
	testrig.SameAudio(t, got, testrig.Render(t, session, "--tail", "5", "--threads", "1", "--period", "100"), 0)
	var power, shared float64
	for i, left := range got.Channels[0] {
		power, shared = power+float64(left*left)/(5*rate), shared+float64(left*got.Channels[1][i])/(5*rate)
	}
	if math.Abs(power-1.0/12) > 0.002 || math.Abs(shared) > 0.002 {
		t.Errorf("the power is %.4f, want 1/12; the two sides share %.4f, want 0", power, shared)
	}

	ffmpeg := shell(t, `ffmpeg -v error -f lavfi -i "ladspa=$1:noise:s=48000:d=1" -af atrim=end_sample=40000 -c:a pcm_f32le -f wav -`, noise)
	alone := testrig.Render(t, noise, "--tail", "1").Channels[0]
	testrig.SameAudio(t, mono(alone[:40000]), decode(t, ffmpeg), 0)
}
