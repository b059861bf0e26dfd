package audiofile_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/media/audiofile"
	"dssihost/internal/media/pcm"
	"dssihost/internal/test/testrig"
)

// writeFLAC returns the path of a new file.
func writeFLAC(t *testing.T, format pcm.Format, audio testrig.Audio) string {
	t.Helper()
	file := create(t, "out.flac", 0)
	write(t, file, audiofile.Spec{Container: audiofile.FLAC, Format: format}, audio)
	return file.Name()
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	testrig.Must(t, err)
	return data
}

// flacBlocks returns what follows a file's metadata.
func flacBlocks(file []byte) []byte {
	rest := file[4:]
	for last := false; !last; {
		last, rest = rest[0] >= 0x80, rest[4+int(rest[1])<<16+int(rest[2])<<8+int(rest[3]):]
	}
	return rest
}

func TestFLACIsAsSmallAsTheReferenceEncodersDefault(t *testing.T) {
	const rate = 48000
	random := rand.New(rand.NewPCG(5, 6))
	sound := func(at func(seconds float64) float64) []float32 {
		samples := make([]float32, rate)
		for i := range samples {
			samples[i] = float32(at(float64(i) / rate))
		}
		return samples
	}
	tone := func(hertz, level float64) []float32 { return testrig.Sine(rate, rate, hertz, level) }
	noise := func(level float64) []float32 {
		return sound(func(float64) float64 { return level * (2*random.Float64() - 1) })
	}
	bell := func(level float64) []float32 {
		return sound(func(s float64) float64 {
			fading := math.Exp(-20 * math.Mod(s, 0.3))
			return level * fading * math.Sin(2*math.Pi*330*s+3*fading*math.Sin(2*math.Pi*1155*s))
		})
	}
	saw := sound(func(s float64) float64 { return math.Mod(110.3*s, 1) - 0.5 })
	sweep := sound(func(s float64) float64 { return 0.8 * math.Sin(20*math.Exp(6.9*s)) })
	for name, channels := range map[string][][]float32{
		"silence":        {noise(0), noise(0)},
		"loud noise":     {noise(1), noise(1)},
		"faint noise":    {noise(1e-4), noise(1e-6)},
		"low tone":       {tone(41.2, 0.5)},
		"high tones":     {tone(5000, 0.5), tone(1234.5, 0.9)},
		"sweep":          {sweep},
		"bell":           {bell(0.9)},
		"mono as stereo": {bell(0.9), bell(0.9)},
		"panned":         {bell(0.9), bell(0.4)},
		"one side":       {noise(0), saw},
		"six channels":   {bell(0.5), saw, sweep, noise(0.01), tone(440, 0.1), noise(0)},
		"noisy tones":    music(rate, 2, 16).Channels,
	} {
		for _, format := range []pcm.Format{pcm.S16, pcm.S24, pcm.S32} {
			path := writeFLAC(t, format, testrig.Audio{Rate: rate, Channels: channels})
			peer(t, "flac --test --warnings-as-errors FILE", path, nil)
			reference, _ := peer(t, "flac -5 --stdout FILE", path, nil)
			if ours, theirs := len(flacBlocks(readFile(t, path))), len(flacBlocks(reference)); ours*100 > theirs*103 {
				t.Errorf("%s in %s takes %d bytes, and %d with flac -5", name, format, ours, theirs)
			}
		}
	}
}

func TestFLACIsReadPastAnyTags(t *testing.T) {
	audio := music(48000, 1, 16)
	file := string(readFile(t, writeFLAC(t, pcm.S16, audio)))
	const (
		version3   = "ID3\x03\x00\x00\x00\x00\x00\x04fLaC"
		withFooter = "ID3\x04\x00\x10\x00\x00\x00\x02xx3DI\x04\x00\x10\x00\x00\x00\x02"
	)
	for name, tagged := range map[string]string{
		"two":               version3 + version3 + file,
		"three, one footer": version3 + withFooter + version3 + file,
		"uncounted padding": version3 + strings.Repeat("\x00", 2047) + version3 + "\x00" + file,
		"at both ends":      version3 + file + withFooter + "TAG" + strings.Repeat(" ", 125),
	} {
		if got, cutShort, err := readMono(t, strings.NewReader(tagged)); err != nil || cutShort || !slices.Equal(got, audio.Channels[0]) {
			t.Errorf("%s: %d frames, cut short %v, %v", name, len(got), cutShort, err)
		}
	}
}

func TestFLACWhoseFormatChangesIsRefused(t *testing.T) {
	byPeer := func(rate, channels, bits int) []byte {
		line := fmt.Sprintf("sox -D -t f32 -r %d -c %d - -b %d -t flac -", rate, channels, bits)
		file, _ := peer(t, line, "", interleave(music(rate, channels, bits)))
		return file
	}
	unknownLength, knownLength := byPeer(48000, 1, 16), readFile(t, writeFLAC(t, pcm.S16, music(48000, 1, 16)))
	for want, rest := range map[string][]byte{
		"from 48000 to 44100 Hz at 0.19 s": flacBlocks(byPeer(44100, 1, 16)),
		"from 48000 to 12000 Hz":           flacBlocks(byPeer(12000, 1, 16)), // the three ways to state a rate
		"from 48000 to 11025 Hz":           flacBlocks(byPeer(11025, 1, 16)),
		"from 48000 to 352800 Hz":          flacBlocks(byPeer(352800, 1, 16)),
		"from 1 to 2 channels":             flacBlocks(byPeer(48000, 2, 16)),
		"from 16 to 24 bits":               flacBlocks(byPeer(48000, 1, 24)),
		"a second FLAC file is joined":     byPeer(44100, 1, 16),
		"joined to it at 0.19 s":           append([]byte("TAG and a title"), knownLength...),
	} {
		for _, first := range [][]byte{unknownLength, knownLength} {
			if _, _, err := readMono(t, bytes.NewReader(slices.Concat(first, rest))); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
}
