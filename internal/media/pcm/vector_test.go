//go:build amd64 || arm64

package pcm

import "testing"

func TestTheCommonFormatsTakeTheVectorCode(t *testing.T) {
	for _, f := range []Format{S16, S32, F32} {
		if n := vectorFrames(f, 100, 2, make([]byte, 800)); n != 96 {
			t.Errorf("%d of 100 frames of %v are converted by AVX2 or NEON, which these tests need", n, f)
		}
	}
}

func BenchmarkStereo(b *testing.B) {
	const frames = 1024
	planes, data := [][]float32{make([]float32, frames), make([]float32, frames)}, make([]byte, 8*frames)
	for _, f := range []Format{S16, S24, S32, F32} {
		b.Run("encode/"+f.String(), func(b *testing.B) {
			e := Encoder{Format: f}
			for b.Loop() {
				e.EncodeInterleaved(data, planes, frames)
			}
		})
		b.Run("decode/"+f.String(), func(b *testing.B) {
			for b.Loop() {
				DecodeInterleaved(f, planes, data, frames)
			}
		})
	}
}
