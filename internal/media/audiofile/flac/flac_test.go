package flac

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func encode(t testing.TB, info Info, channels [][]int64) []byte {
	var frames []byte
	for i := range channels[0] {
		for _, channel := range channels {
			for shift := 0; shift < info.Bits; shift += 8 {
				frames = append(frames, byte(channel[i]>>shift))
			}
		}
	}
	var out bytes.Buffer
	encoder, err := NewEncoder(&out, info)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := encoder.Write(frames); err != nil {
		t.Fatal(err)
	}
	header, err := encoder.Finish()
	if err != nil {
		t.Fatal(err)
	}
	copy(out.Bytes(), header)
	return out.Bytes()
}

func decode(data []byte) ([][]int64, error) {
	decoder, err := NewDecoder(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	channels := make([][]int64, decoder.Channels)
	for {
		block, err := decoder.Next()
		if err != nil {
			return channels, err
		}
		for c := range block {
			channels[c] = append(channels[c], block[c]...)
		}
	}
}

// signal returns one of several kinds, chosen to reach each way of coding a subframe.
func signal(random *rand.Rand, bits, frames int) []int64 {
	top := int64(1) << (bits - 1)
	kinds := []func(i int) int64{
		func(int) int64 { return -top },
		func(int) int64 { return random.Int64N(2*top) - top },
		func(i int) int64 { return int64(math.Sin(float64(i)/30) * float64(top-1)) },
		func(i int) int64 { return int64(math.Sin(float64(i)/9)*100) << (bits - 8) },
		func(i int) int64 { return -top + int64(i/500%2)*(2*top-1) },
		func(i int) int64 { return (top - 1) * int64(random.IntN(2000)/1999) },
	}
	kind, samples := kinds[random.IntN(len(kinds))], make([]int64, frames)
	for i := range samples {
		samples[i] = kind(i)
	}
	return samples
}

func TestRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 400 {
		info := Info{Rate: 1 + random.IntN(200000), Channels: 1 + random.IntN(3), Bits: 16 + 8*random.IntN(3)}
		frames := []int{0, 1, 2, 4, 5, 17, blockSize, blockSize + 3, 2*blockSize + 700}[random.IntN(9)]
		want := make([][]int64, info.Channels)
		for c := range want {
			if want[c] = signal(random, info.Bits, frames); c == 1 && random.IntN(3) == 0 {
				want[c] = want[0]
			}
		}
		got, err := decode(encode(t, info, want))
		if !errors.Is(err, io.EOF) || !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("%+v, %d frames: the samples differ, and the stream ends with %v", info, frames, err)
		}
	}
}

func TestBlockNumbersAreCodedLikeUTF8(t *testing.T) {
	for _, number := range []rune{0, 0x7f, 0x80, 0x7ff, 0x800, 0xffff, 0x10000, 0x10ffff} {
		var w bitWriter
		writeBlockNumber(&w, uint64(number))
		if got := string(w.bytes()); got != string(number) {
			t.Errorf("%#x is coded as %x", number, got)
		}
	}
}

func TestEveryChangedByteIsNoticed(t *testing.T) {
	const headerSize = 8 + streamInfoSize
	data := encode(t, Info{Rate: 48000, Channels: 1, Bits: 16}, [][]int64{signal(rand.New(rand.NewPCG(3, 4)), 16, 300)})
	for i := headerSize; i < len(data); i++ {
		damaged := slices.Clone(data)
		damaged[i] ^= 0x10
		if got, err := decode(damaged); errors.Is(err, io.EOF) || len(got[0]) > 0 {
			t.Fatalf("damage at byte %d gave %d frames and %v", i, len(got[0]), err)
		}
	}
}

// FuzzSubframe goes in below the checksums, which random blocks would not pass.
func FuzzSubframe(f *testing.F) {
	f.Add([]byte{0x14, 0, 1, 0, 2, 0, 0xff, 0xff}, uint16(8))
	f.Add([]byte{0x42, 0, 1, 0, 2, 0x30, 0x88, 0x7f, 0xff}, uint16(16))
	f.Fuzz(func(t *testing.T, data []byte, size uint16) {
		d := Decoder{in: bitReader{source: bytes.NewReader(data)}}
		if d.readSubframe(make([]int64, int(size)+1), 17) && d.in.at <= 8 {
			t.Error("a subframe with no body was accepted")
		}
	})
}

// FuzzRoundTrip gives the predictors' arithmetic samples that no music has.
func FuzzRoundTrip(f *testing.F) {
	f.Add(bytes.Repeat([]byte{0, 0, 0, 0x80, 0xff, 0xff, 0xff, 0x7f, 1}, 40), uint8(2))
	f.Add(append(make([]byte, 200), 1, 2, 3, 4), uint8(0))
	f.Fuzz(func(t *testing.T, data []byte, depth uint8) {
		info := Info{Rate: 48000, Channels: 2, Bits: 16 + 8*int(depth%3)}
		want := make([][]int64, 2)
		for ; len(data) >= 8; data = data[8:] {
			for c := range want {
				want[c] = append(want[c], int64(int32(binary.LittleEndian.Uint32(data[4*c:])))>>(32-info.Bits))
			}
		}
		if got, err := decode(encode(t, info, want)); !errors.Is(err, io.EOF) || !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("the samples differ, and the stream ends with %v", err)
		}
	})
}
