package pcm_test

import (
	"bytes"
	"math/rand/v2"
	"os/exec"
	"testing"

	"dssihost/internal/media/pcm"
	"dssihost/internal/test/testrig"
)

func TestScalingAgreesWithFFmpeg(t *testing.T) {
	convert := func(from, to string, data []byte) []byte {
		command := exec.Command(testrig.Need(t, "ffmpeg"), "-v", "error", "-f", from, "-i", "-", "-f", to, "-")
		command.Stdin = bytes.NewReader(data)
		output, err := command.Output()
		if err != nil {
			t.Fatalf("ffmpeg from %s to %s: %v", from, to, err)
		}
		return output
	}
	r := rand.New(rand.NewPCG(9, 10))
	samples := make([]float32, 4099)
	for i := range samples {
		samples[i] = float32(r.NormFloat64() / 2)
	}
	encode := func(f pcm.Format, samples []float32) []byte {
		data := make([]byte, len(samples)*f.Size())
		(&pcm.Encoder{Format: f}).Encode(data, 1, samples)
		return data
	}
	// ffmpeg makes 24 bits by cutting 32 short, so only its reading of them is a reference.
	for f, name := range map[pcm.Format]string{pcm.U8: "u8", pcm.S16: "s16le", pcm.S24 | pcm.BigEndian: "s24be", pcm.S32: "s32le"} {
		data, back := encode(f, samples), make([]float32, len(samples))
		if f.Size() != 3 && !bytes.Equal(data, convert("f32le", name, encode(pcm.F32, samples))) {
			t.Errorf("ffmpeg writes %v differently", f)
		}
		pcm.Decode(f, back, data, 1)
		if !bytes.Equal(encode(pcm.F32, back), convert(name, "f32le", data)) {
			t.Errorf("ffmpeg reads %v differently", f)
		}
	}
}
