package testrig

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"testing"

	"dssihost/internal/media/audiofile"
	"dssihost/internal/media/pcm"
)

// Audio is a whole audio file.
type Audio struct {
	Rate     int
	Channels [][]float32
}

// Frames returns the length.
func (a Audio) Frames() int { return len(a.Channels[0]) }

// Peak returns the largest magnitude in any channel, or NaN if a sample is NaN.
func (a Audio) Peak() (peak float32) {
	for _, channel := range a.Channels {
		for _, sample := range channel {
			peak = max(peak, sample, -sample)
		}
	}
	return peak
}

// Sine returns a tone that starts at phase 0.
func Sine(rate, frames int, hertz, amplitude float64) []float32 {
	samples := make([]float32, frames)
	for i := range samples {
		samples[i] = float32(amplitude * math.Sin(2*math.Pi*hertz*float64(i)/float64(rate)))
	}
	return samples
}

// Impulse returns silence with a 1 at one frame.
func Impulse(frames, at int) []float32 {
	samples := make([]float32, frames)
	samples[at] = 1
	return samples
}

// WriteWAV writes channels of equal length to a new float WAV file, and returns its path.
func WriteWAV(t testing.TB, rate int, channels ...[]float32) string {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "input.wav"))
	Must(t, err)
	defer file.Close()
	writer, err := audiofile.NewWriter(file, audiofile.Spec{Container: audiofile.WAV, Format: pcm.F32, Rate: rate, Channels: len(channels)})
	Must(t, err)
	Must(t, writer.Write(channels, len(channels[0])))
	Must(t, writer.Finish())
	return file.Name()
}

// ReadAudio reads a WAV, FLAC or AIFF file.
func ReadAudio(t testing.TB, path string) Audio {
	t.Helper()
	file, err := os.Open(path)
	Must(t, err)
	defer file.Close()
	return DecodeAudio(t, file)
}

// DecodeAudio is ReadAudio for a stream.
func DecodeAudio(t testing.TB, stream io.Reader) Audio {
	t.Helper()
	const step = 70000
	reader, err := audiofile.NewReader(stream)
	Must(t, err)
	audio := Audio{Rate: reader.Rate, Channels: make([][]float32, reader.Channels)}
	block := make([][]float32, reader.Channels)
	for c := range block {
		block[c] = make([]float32, step)
	}
	for n := step; n == step; {
		n, err = reader.Read(block, step)
		Must(t, err)
		for c := range block {
			audio.Channels[c] = append(audio.Channels[c], block[c][:n]...)
		}
	}
	return audio
}

// SameAudio fails the test at the first sample that differs by more than tolerance.
func SameAudio(t testing.TB, got, want Audio, tolerance float64) {
	t.Helper()
	if got.Rate != want.Rate || len(got.Channels) != len(want.Channels) || got.Frames() != want.Frames() {
		t.Fatalf("got %d channels of %d frames at %d Hz, want %d of %d at %d Hz",
			len(got.Channels), got.Frames(), got.Rate, len(want.Channels), want.Frames(), want.Rate)
	}
	for c, channel := range want.Channels {
		for i, sample := range channel {
			if !(math.Abs(float64(got.Channels[c][i])-float64(sample)) <= tolerance) {
				t.Fatalf("channel %d, frame %d: got %g, want %g", c+1, i, got.Channels[c][i], sample)
			}
		}
	}
}

// Render is Env.Render with no extra environment.
func Render(t testing.TB, args ...string) Audio {
	t.Helper()
	return Env(nil).Render(t, args...)
}

// Render runs `dssihost render ARGS -o FILE`, which must succeed, and reads the file.
func (e Env) Render(t testing.TB, args ...string) Audio {
	t.Helper()
	path := filepath.Join(t.TempDir(), "output.wav")
	if result := e.Run(t, append([]string{"render", "-o", path}, args...)...); result.Code != 0 {
		t.Fatalf("render ended with exit code %d", result.Code)
	}
	return ReadAudio(t, path)
}
