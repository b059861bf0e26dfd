package render

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dssihost/internal/media/audiofile"
	"dssihost/internal/media/pcm"
	"dssihost/internal/test/testrig"
)

func TestAudioComesInAsOtherToolsWriteIt(t *testing.T) {
	want := hiss(2, 40001)
	source := writeWAV(t, want)
	const fromFile, fromPipe = ` && "$0" render "$2" --input in --tail 0 -o -`, ` | "$0" render "$2" --input - --tail 0 -o -`
	for _, line := range []string{
		`sox -D "$1" -b 8 -t wav in` + fromFile,
		`sox -D "$1" -b 24 -t aiff in` + fromFile,
		`sox -D "$1" -b 16 -t flac in` + fromFile,
		`ffmpeg -v error -i "$1" -c:a pcm_s24le -rf64 always -write_bext 1 -f wav in` + fromFile,
		`sox -D "$1" -t s16 - | sox -t s16 -r 48000 -c 2 - -t wav -` + fromPipe,
		`ffmpeg -v error -i "$1" -c:a pcm_f64le -f wav -` + fromPipe,
		`ffmpeg -v error -i "$1" -f flac -` + fromPipe,
	} {
		t.Run(line, func(t *testing.T) { testrig.SameAudio(t, decode(t, shell(t, line, source, unity)), want, 0) })
	}
}

func TestOtherToolsReadWhatGoesOut(t *testing.T) {
	want := hiss(2, 40001)
	source := writeWAV(t, want)
	for _, line := range []string{
		`-o out.wav >&2 && [ "$(soxi -e out.wav)" = "Floating Point PCM" ] && sox out.wav -t wav -`,
		`-o OUT.FLAC >&2 && flac -st OUT.FLAC && [ $(soxi -b OUT.FLAC) = 24 ] && sox OUT.FLAC -t wav -`,
		`-o out.wav --format s16 >&2 && [ $(soxi -b out.wav) = 16 ] && sox out.wav -t wav -`,
		`-o - --format s32 | sox -t wav - -t wav -`,
		`-o /dev/stdout --format s24 | ffmpeg -v error -i - -f wav -`,
	} {
		t.Run(line, func(t *testing.T) {
			testrig.SameAudio(t, decode(t, shell(t, `"$0" render "$2" --input "$1" --tail 0 `+line, source, unity)), want, 0)
		})
	}
}

func TestAChainGivesTheSamplesOfFFmpegAndSox(t *testing.T) {
	source := writeWAV(t, hiss(1, rate))
	session := writeSession(t, `
audio: {channels: 1}
tracks:
  - name: chain
    input: [1]
    plugins:
      - {plugin: valve, controls: {0: 0.6, 1: 0.4}}
      - {plugin: "delay.so:delay_5s", controls: {0: 0.25, 1: 0.5}}
      - {plugin: "amp.so:amp_mono", controls: {0: 0.8}}`)
	got := testrig.Render(t, session, "--input", source, "--tail", "0")
	const folder = "/usr/lib/ladspa/"
	ffmpeg := `ffmpeg -v error -i "$1" -af "ladspa=$2valve_1209.so:valve:c=0.6|0.4,ladspa=$2delay.so:delay_5s:c=0.25|0.5,ladspa=$2amp.so:amp_mono:c=0.8" -c:a pcm_f32le -f wav -`
	testrig.SameAudio(t, got, decode(t, shell(t, ffmpeg, source, folder)), 0)
	// Between effects sox holds samples as integers, which it rounds to 24 bits for floats.
	sox := `sox "$1" -t wav - ladspa "$2valve_1209.so" valve 0.6 0.4 ladspa "$2delay.so" delay_5s 0.25 0.5 ladspa "$2amp.so" amp_mono 0.8`
	testrig.SameAudio(t, got, decode(t, shell(t, sox, source, folder)), 1.0/(1<<23))
}

func TestTheRateIsTheInputsThenTheSessions(t *testing.T) {
	session := writeSession(t, "audio: {rate: 32000}\ntracks: [{name: a, input: [1]}]")
	song := testrig.WriteMIDI(t, testrig.MIDITrack{}.Until(testrig.MIDITicksPerSecond))
	for want, args := range map[int][]string{
		22050: {session, "--input", testrig.WriteWAV(t, 22050, make([]float32, 10))},
		32000: {session},
		96000: {session, "--rate", "96000"},
		48000: {unity},
	} {
		if got := testrig.Render(t, append(args, "--midi", song)...); got.Rate != want || got.Frames() != want {
			t.Errorf("%v: %d frames at %d Hz, want a second at %d", args, got.Frames(), got.Rate, want)
		}
	}
}

func TestAFileCanBeItsOwnOutput(t *testing.T) {
	want := hiss(1, 5*rate)
	path := writeWAV(t, want)
	if result := run(t, unity, "--input", path, "-o", path, "--format", "s16"); result.Code != 0 {
		t.Fatal(result.Stderr)
	}
	testrig.SameAudio(t, testrig.ReadAudio(t, path), want, 0)
}

func TestDitherKeepsWhatIsBelowTheLastBit(t *testing.T) {
	const step = 1.0 / 32768
	source := writeWAV(t, mono(slices.Repeat([]float32{step / 4}, rate)))
	for dither, want := range map[string]float64{"none": 0, "tpdf": step / 4} {
		var sum float64
		for _, sample := range testrig.Render(t, unity, "--input", source, "--format", "s16", "--dither", dither).Channels[0] {
			sum += float64(sample)
		}
		if mean := sum / rate; math.Abs(mean-want) > step/50 {
			t.Errorf("--dither %s: the mean is %.3f steps, want %.3f", dither, mean/step, want/step)
		}
	}
}

const band = `
tracks:
  - {name: bass, input: [1], gain: -6, pan: -0.5, sends: {".hall": -12}}
  - {name: late, input: [2], plugins: [{plugin: "@delay", controls: {Frames: 5000}}]}
  - {name: ".hall", plugins: [{plugin: "@delay", controls: {Frames: 77}}]}
  - {name: click, input: [3], to: direct}`

func TestStemsLineUpAndAddUpToTheMix(t *testing.T) {
	source, folder := hiss(3, rate), filepath.Join(t.TempDir(), "new", "stems")
	want := testrig.Render(t, writeSession(t, band), "--input", writeWAV(t, source), "--stems", folder)
	if names := slices.Sorted(maps.Keys(snapshot(t, folder))); !slices.Equal(names, []string{"_.hall.wav", "bass.wav", "click.wav", "late.wav"}) {
		t.Fatalf("the stems are %q", names)
	}
	sum := testrig.Audio{Rate: rate, Channels: [][]float32{make([]float32, rate), make([]float32, rate)}}
	for _, name := range []string{"bass.wav", "late.wav", "_.hall.wav"} {
		stem := testrig.ReadAudio(t, filepath.Join(folder, name))
		for c, channel := range sum.Channels {
			for i, sample := range stem.Channels[c%len(stem.Channels)] {
				channel[i] += sample
			}
		}
	}
	testrig.SameAudio(t, sum, want, 1e-6)
	testrig.SameAudio(t, testrig.ReadAudio(t, filepath.Join(folder, "click.wav")), mono(source.Channels[2]), 0)
}

func TestSoundThatIsLeftOutIsAWarning(t *testing.T) {
	whole, _ := os.ReadFile(writeWAV(t, hiss(2, 1000)))
	result := run(t, writeSession(t, band), "--input", testrig.WriteFile(t, "cut.wav", string(whole[:4000])), "-o", os.DevNull)
	testrig.MustSay(t, result.Stderr, `track "click"`, "--stems", "uses input 3", "has 2 channels", "cut.wav ends before")
	if result.Code != 0 {
		t.Errorf("exit code %d", result.Code)
	}
}

func TestSummary(t *testing.T) {
	samples := make([]float32, 72000)
	samples[5], samples[6], samples[7], samples[70000] = 1, 2, -1.5, 1.01
	source, output := writeWAV(t, mono(samples)), filepath.Join(t.TempDir(), "out.wav")
	result := run(t, unity, "--input", source, "-o", output, "--format", "s16")
	testrig.MustSay(t, result.Stdout, output+": length 0:01.500 (72000 frames), 1 channel, 48000 Hz, s16, peak +6.0 dBFS, 3 samples clipped\n", "x real time")
	if result.Stderr != "" {
		t.Errorf("with no terminal it logged %q", result.Stderr)
	}
	if got := testrig.ReadAudio(t, output).Channels[0]; got[6] != 32767.0/32768 || got[7] != -1 {
		t.Errorf("2 and -1.5 became %v", got[6:8])
	}
	testrig.MustSay(t, run(t, unity, "--input", source, "-o", "-").Stderr, "standard output: length", "3 samples above full scale")
}

func TestATerminalShowsProgress(t *testing.T) {
	// The pipe stays open until the bar has been drawn.
	const line = `export SELF="$0" IN="$1" PLUGIN="$2"
		script -qfec '{ head -c 900000 "$IN"; until grep -q "rendering 0:04" log; do sleep .05; done; tail -c +900001 "$IN"; } |
			timeout 30 "$SELF" render "$PLUGIN" --input - -o out.wav' log`
	testrig.MustSay(t, string(shell(t, line, writeWAV(t, hiss(1, 10*rate)), unity)), "rendering 0:04.096", "40%", "length 0:10.000")
}

func TestMemoryDoesNotGrowWithLength(t *testing.T) {
	command := testrig.Env(nil).Command(t, "render", "valve", "--input", "-", "-o", os.DevNull, "--tail", "0")
	input, _ := command.StdinPipe()
	process := testrig.Start(t, command)
	spec := audiofile.Spec{Container: audiofile.WAV, Format: pcm.S16, Rate: rate, Channels: 1}
	writer, err := audiofile.NewWriter(input, spec)
	tenSeconds := hiss(1, 10*rate).Channels
	peakAfter := func(tens int) int {
		for ; tens > 0 && err == nil; tens-- {
			err = writer.Write(tenSeconds, 10*rate)
		}
		if err != nil {
			t.Fatal(err)
		}
		// The peaks of the render and of its engine.
		peaks := strings.Fields(string(shell(t, `for p in $1 $(pgrep -P $1); do awk '/VmHWM/ {print $2}' /proc/$p/status; done`, fmt.Sprint(command.Process.Pid))))
		if len(peaks) != 2 {
			t.Fatalf("the peaks are %q", peaks)
		}
		first, _ := strconv.Atoi(peaks[0])
		second, _ := strconv.Atoi(peaks[1])
		return first + second
	}
	early, late := peakAfter(1), peakAfter(59)
	t.Logf("%d kB after ten seconds, and %d kB after ten minutes", early, late)
	input.Close()
	if process.Wait(t) != 0 || early == 0 || late > early+4<<10 {
		t.Error("it failed, or grew")
	}
}
