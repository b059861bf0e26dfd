package pcm

import (
	"bytes"
	"encoding/hex"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func allFormats() (formats []Format) {
	for f := U8; f <= F64; f++ {
		formats = append(formats, f, f|BigEndian)
	}
	return formats
}

func randomChannels(r *rand.Rand, channels, frames int) [][]float32 {
	odd := []float64{0, 1, -1, 1.0000001, -1.0000001, 0.99999994, 0x1p-16, 0x3p-16, -0x1p-16, 0x1p-32, 1e-42, 70000, -1e30, math.Inf(1), math.Inf(-1), math.NaN()}
	planes := make([][]float32, channels)
	for c := range planes {
		planes[c] = make([]float32, frames)
		for i := range frames {
			planes[c][i] = float32(r.NormFloat64() / 2)
			if r.IntN(5) == 0 {
				planes[c][i] = float32(odd[r.IntN(len(odd))])
			}
		}
	}
	return planes
}

func encodeOne(f Format, sample float32) (data []byte, clipped int) {
	data = make([]byte, f.Size())
	return data, (&Encoder{Format: f}).Encode(data, 1, []float32{sample})
}

func decodeOne(f Format, data []byte) float32 {
	var sample [1]float32
	Decode(f, sample[:], data, 1)
	return sample[0]
}

func TestKnownSamples(t *testing.T) {
	for _, c := range []struct {
		format  Format
		sample  float64
		hex     string // big-endian
		clipped int
	}{
		{U8, 0, "80", 0}, {U8, -1, "00", 0}, {U8, 2, "ff", 1}, {S8, -0.5, "c0", 0},
		{S16, 0.5, "4000", 0}, {S16, -1, "8000", 0}, {S16, 1, "7fff", 0}, {S16, -1.5, "8000", 1},
		{S16, 0x1p-16, "0000", 0}, {S16, 0x3p-16, "0002", 0}, {S16, math.NaN(), "0000", 1},
		{S24, 0x123456p-23, "123456", 0}, {S24, -0x1p-23, "ffffff", 0}, {S24, math.Inf(1), "7fffff", 1},
		{S32, 1, "7fffffff", 0}, {S32, -7, "80000000", 1}, {S32, 0x123456p-23, "12345600", 0},
		{S16In32, -0.5, "ffffc000", 0}, {S18In32, 2, "0001ffff", 1}, {S20In32, 0.5, "00040000", 0}, {S24In32, -2, "ff800000", 1},
		{F32, 2, "40000000", 0}, {F64, -2, "c000000000000000", 0},
	} {
		want, _ := hex.DecodeString(c.hex)
		for _, f := range []Format{c.format | BigEndian, c.format} {
			if got, clipped := encodeOne(f, float32(c.sample)); !bytes.Equal(got, want) || clipped != c.clipped {
				t.Errorf("%v of %v is %x with %d clipped; want %x with %d", f, c.sample, got, clipped, want, c.clipped)
			}
			if back := decodeOne(f, want); c.clipped == 0 && math.Abs(float64(back)-c.sample) > 0x1p-15 {
				t.Errorf("%v %x is read as %v; want %v", f, want, back, c.sample)
			}
			slices.Reverse(want)
		}
	}
}

func TestBitsAboveARightAlignedSampleAreIgnored(t *testing.T) {
	for _, top := range []byte{0, 0x55, 0xff} {
		if got := decodeOne(S24In32, []byte{0, 0, 0xc0, top}); got != -0.5 {
			t.Errorf("with a top byte of %x the sample is %v", top, got)
		}
	}
}

func TestIntegersSurviveAFloat(t *testing.T) {
	for _, f := range allFormats() {
		if f.IsFloat() {
			continue
		}
		bits := min(f.Bits(), 24)
		top := 1<<(bits-1) - 1
		var data []byte
		for value := -top - 1; value <= top; value += max(min(top>>13|1, top-value), 1) {
			at := len(data)
			for b := range f.Size() {
				data = append(data, byte(value<<(f.Bits()-bits)>>(8*b)))
			}
			if f&BigEndian != 0 {
				slices.Reverse(data[at:])
			}
		}
		samples, back := make([]float32, len(data)/f.Size()), make([]byte, len(data))
		Decode(f, samples, data, 1)
		if clipped := (&Encoder{Format: f}).Encode(back, 1, samples); clipped != 0 || !bytes.Equal(back, data) {
			t.Errorf("%v does not come back the same; %d clipped", f, clipped)
		}
	}
}

// A single sample always takes plain Go, so this also holds the assembly to it.
func TestEveryLayoutMatchesSampleBySample(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for _, f := range allFormats() {
		for range 60 {
			channels, frames := 1+r.IntN(2)+r.IntN(2)*r.IntN(4), r.IntN(200)
			planes := randomChannels(r, channels, frames)
			cut := r.IntN(frames+1) * channels * f.Size()
			var want []byte
			wantClipped := 0
			for i := range frames * channels {
				data, clipped := encodeOne(f, planes[i%channels][i/channels])
				want, wantClipped = append(want, data...), wantClipped+clipped
			}
			e := Encoder{Format: f}
			for name, encode := range map[string]func([]byte) int{
				"interleaved": func(dst []byte) int { return e.EncodeInterleaved(dst, planes, frames) },
				"split":       func(dst []byte) int { return e.EncodeSplit(dst[:cut], dst[cut:len(want)], planes) },
				"strided": func(dst []byte) (clipped int) {
					for c, plane := range planes {
						clipped += e.Encode(dst[c*f.Size():], channels, plane)
					}
					return clipped
				},
			} {
				got := make([]byte, len(want)+64)
				if clipped := encode(got); clipped != wantClipped || !bytes.Equal(got, append(slices.Clone(want), make([]byte, 64)...)) {
					t.Fatalf("%v, %s, %d by %d: %d clipped, want %d\n got %x\nwant %x", f, name, channels, frames, clipped, wantClipped, got, want)
				}
			}
			checkDecoding(t, r, f, channels, frames, cut)
		}
	}
}

func checkDecoding(t *testing.T, r *rand.Rand, f Format, channels, frames, cut int) {
	data := make([]byte, channels*frames*f.Size())
	for i := range data {
		data[i] = byte(r.Uint32())
	}
	whole, split := randomChannels(r, channels, frames), randomChannels(r, channels, frames)
	DecodeInterleaved(f, whole, data, frames)
	DecodeSplit(f, split, data[:cut], data[cut:])
	for i := range frames * channels {
		want := math.Float32bits(decodeOne(f, data[i*f.Size():]))
		a, b := math.Float32bits(whole[i%channels][i/channels]), math.Float32bits(split[i%channels][i/channels])
		if a != want || b != want {
			t.Fatalf("%v, %d by %d: sample %d is %x whole and %x split; want %x", f, channels, frames, i, a, b, want)
		}
	}
}

func TestNilChannelsAreSilentOrSkipped(t *testing.T) {
	for _, f := range allFormats() {
		half := slices.Repeat([]float32{0.5}, 20)
		data := bytes.Repeat([]byte{0x55}, 40*f.Size())
		(&Encoder{Format: f}).EncodeInterleaved(data, [][]float32{nil, half}, 20)
		left, right := slices.Clone(half), make([]float32, 20)
		DecodeInterleaved(f, [][]float32{left, nil}, data, 20)
		DecodeInterleaved(f, [][]float32{nil, right}, data, 20)
		if !slices.Equal(left, make([]float32, 20)) || !slices.Equal(right, half) {
			t.Errorf("%v: left %v, right %v", f, left, right)
		}
		Silence(f, data)
		Decode(f, right, data, 2)
		if !slices.Equal(right, left) {
			t.Errorf("%v: silence is read as %v", f, right)
		}
	}
}

// Triangular dither leaves an error with no mean and a power of 1/4 step squared, whatever the signal.
func TestDitherMakesTheErrorIndependentOfTheSignal(t *testing.T) {
	const frames = 50000
	for _, steps := range []float64{0, 0.25, 0.5, -100.9} {
		level := slices.Repeat([]float32{float32(steps / 32768)}, frames)
		data, back := make([]byte, 4*frames), [][]float32{make([]float32, frames), make([]float32, frames)}
		(&Encoder{Format: S16, Dither: true, Seed: 7}).EncodeInterleaved(data, [][]float32{level, level}, frames)
		DecodeInterleaved(S16, back, data, frames)
		var mean, power, shared, worst float64
		for i := range frames {
			left, right := float64(back[0][i])*32768-steps, float64(back[1][i])*32768-steps
			mean, power, shared, worst = mean+left/frames, power+left*left/frames, shared+left*right/frames, max(worst, math.Abs(left))
		}
		if math.Abs(mean) > 0.01 || math.Abs(power-0.25) > 0.01 || math.Abs(shared) > 0.01 || worst > 1.5 {
			t.Errorf("at %v steps the error has mean %v, power %v and peak %v, and the channels share %v", steps, mean, power, worst, shared)
		}
	}
}

func TestDitherDependsOnTheSeedAndNotOnTheCuts(t *testing.T) {
	planes := randomChannels(rand.New(rand.NewPCG(5, 6)), 2, 300)
	encode := func(seed uint64, cut int) []byte {
		data, e := make([]byte, 1800), Encoder{Format: S24, Dither: true, Seed: seed}
		e.EncodeInterleaved(data, planes, cut)
		e.EncodeInterleaved(data[6*cut:], [][]float32{planes[0][cut:], planes[1][cut:]}, 300-cut)
		return data
	}
	if !bytes.Equal(encode(1, 0), encode(1, 77)) {
		t.Error("cutting the stream changes the dither")
	}
	if bytes.Equal(encode(1, 0), encode(2, 0)) {
		t.Error("the seed changes nothing")
	}
}

func TestADeviceGetsDitherOnlyWhereRoundingCouldBeHeard(t *testing.T) {
	encode := func(e Encoder, level float32) []byte {
		data, samples := make([]byte, 400), slices.Repeat([]float32{level}, 100)
		e.Encode(data, 1, samples)
		again := make([]byte, len(data))
		if n := testing.AllocsPerRun(1, func() { e.Encode(again, 1, samples) }); n != 0 {
			t.Errorf("%v allocates %v times", e.Format, n)
		}
		return data
	}
	for _, c := range []struct {
		format   Format
		level    float32
		dithered bool
	}{
		{S16, 0.1, true}, {S16, 1e-6, true}, {U8, 0.1, true}, {S20In32, 0.1, true}, {S16In32 | BigEndian, 0.1, true},
		{S16, 0, false}, {S16, 1e-20, false}, {S16, -3. / 32768, false}, {U8, 0, false}, {S24, 0.1, false}, {F32, 0.1, false},
	} {
		first, second, plain := encode(DeviceEncoder(c.format, 0), c.level), encode(DeviceEncoder(c.format, 1), c.level), encode(Encoder{Format: c.format}, c.level)
		if bytes.Equal(first, plain) == c.dithered || bytes.Equal(first, second) == c.dithered {
			t.Errorf("%v in %v: want dither %v, and each stream's its own", c.level, c.format, c.dithered)
		}
	}
}

func TestNothingAllocates(t *testing.T) {
	planes, data := randomChannels(rand.New(rand.NewPCG(7, 8)), 2, 100), make([]byte, 1600)
	for _, f := range allFormats() {
		e := Encoder{Format: f, Dither: f&BigEndian != 0}
		if n := testing.AllocsPerRun(5, func() {
			e.EncodeInterleaved(data, planes, 100)
			DecodeInterleaved(f, planes, data, 100)
		}); n != 0 {
			t.Errorf("%v allocates %v times", f, n)
		}
	}
}
