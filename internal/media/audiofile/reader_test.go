package audiofile_test

import (
	"bytes"
	"encoding/binary"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/media/audiofile"
	"dssihost/internal/media/pcm"
	"dssihost/internal/test/testrig"
)

func le32(n int) string { return string(binary.LittleEndian.AppendUint32(nil, uint32(n))) }
func be32(n int) string { return string(binary.BigEndian.AppendUint32(nil, uint32(n))) }

func chunk(id, body string) string     { return id + le32(len(body)) + body }
func aiffChunk(id, body string) string { return id + be32(len(body)) + body }
func riff(chunks ...string) string     { return chunk("RIFF", "WAVE"+strings.Join(chunks, "")) }

func format(tag, channels, frameSize, bits int) string {
	return chunk("fmt ", le32(tag|channels<<16)+le32(8000)+le32(8000*frameSize)+le32(frameSize|bits<<16))
}

const twoSamples = "\x00\x40\x00\xc0" // 0.5 and -0.5 in 16 bits

var (
	mono16  = format(1, 1, 2, 16)
	data    = chunk("data", twoSamples)
	comm    = aiffChunk("COMM", "\x00\x01"+be32(2)+"\x00\x10"+"\x40\x0b\xfa\x00\x00\x00\x00\x00\x00\x00")
	ssnd    = aiffChunk("SSND", be32(2)+be32(0)+"xx"+"\x40\x00\xc0\x00")
	oddOnes = map[string]struct {
		file               string
		frames             int
		cutShort, fileOnly bool
	}{
		"padded odd chunk":      {file: riff(chunk("bext", "odd")+"\x00", mono16, data), frames: 2},
		"unpadded odd chunk":    {file: riff(mono16, chunk("iXML", "odd"), data), frames: 2},
		"long chunk":            {file: riff(chunk("JUNK", strings.Repeat("x", 70000)), mono16, data), frames: 2},
		"chunk after samples":   {file: riff(mono16, data, chunk("LIST", "INFO")), frames: 2},
		"no samples, then tags": {file: riff(mono16, chunk("data", ""), chunk("LIST", "INFO"))},
		"sizes never filled in": {file: riff(mono16, chunk("data", "")) + twoSamples, frames: 2},
		"arecord's pipe":        {file: riff(mono16, "data"+le32(1<<31), twoSamples), frames: 2},
		"cut in a sample":       {file: riff(mono16, "data"+le32(400), twoSamples, "x"), frames: 2, cutShort: true},
		"ID3 tag in front":      {file: "ID3\x04\x00\x00\x00\x00\x01\x02" + strings.Repeat("x", 130) + riff(mono16, data), frames: 2},
		"12 bits in 16":         {file: riff(format(1, 1, 2, 12), data), frames: 2},
		"24 bits in 32":         {file: riff(format(1, 1, 4, 24), chunk("data", le32(1<<30)+le32(3<<30))), frames: 2},
		"no frame size":         {file: riff(format(1, 1, 0, 16), data), frames: 2},
		"format after samples":  {file: riff(data, mono16), frames: 2, fileOnly: true},
		"AIFF with an offset":   {file: aiffChunk("FORM", "AIFF"+comm+ssnd), frames: 2},
		"AIFF, samples first":   {file: aiffChunk("FORM", "AIFF"+ssnd+comm), frames: 2, fileOnly: true},
	}
)

func readMono(t *testing.T, in io.Reader) (samples []float32, cutShort bool, err error) {
	t.Helper()
	reader, err := audiofile.NewReader(in)
	if err != nil {
		return nil, false, err
	}
	samples = make([]float32, 2*frames)
	n, err := reader.Read([][]float32{samples}, len(samples))
	return samples[:n], reader.CutShort, err
}

func TestOddFiles(t *testing.T) {
	for name, test := range oddOnes {
		t.Run(name, func(t *testing.T) {
			file, err := os.Open(testrig.WriteFile(t, "odd", test.file))
			if err != nil {
				t.Fatal(err)
			}
			defer file.Close()
			for _, in := range []io.Reader{file, strings.NewReader(test.file)} {
				got, cutShort, err := readMono(t, in)
				if test.fileOnly && in != file {
					if err == nil || !strings.Contains(err.Error(), "pipe") {
						t.Errorf("from a pipe: got %v", err)
					}
				} else if err != nil || cutShort != test.cutShort || !slices.Equal(got, []float32{0.5, -0.5}[:test.frames]) {
					t.Errorf("from %T: got %v, cut short %v, %v", in, got, cutShort, err)
				}
			}
		})
	}
}

func TestSizeThatOverflowed(t *testing.T) {
	file, start := create(t, "sparse.wav", 0), riff(mono16, data)
	if _, err := file.WriteAt([]byte(start), 0); err != nil || file.Truncate(int64(len(start))+1<<32) != nil {
		t.Fatal("cannot make a sparse file")
	}
	if reader, err := audiofile.NewReader(file); err != nil || reader.Frames != 1<<31+2 {
		t.Errorf("got %+v, %v", reader, err)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for file, want := range map[string]string{
		"":                                  "it is empty",
		"tracks: []\n":                      "not a WAV, FLAC or AIFF",
		"MThd\x00\x00\x00\x06\x00\x01\x00x": "MIDI file",
		"OggS\x00\x02 and so forth":         "an Ogg file",
		riff(mono16):                        "ends before its audio",
		riff(format(7, 1, 1, 8), data):      "µ-law",
		riff(format(1, 0, 0, 16), data):     "0 channels",
		riff(format(1, 1, 8, 64), data):     "64-bit integers",
		riff(chunk("fmt ", "xx"), data):     "damaged",
	} {
		if _, err := audiofile.NewReader(strings.NewReader(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}

func TestDamagedFLAC(t *testing.T) {
	audio, file := music(48000, 1, 16), create(t, "whole.flac", 0)
	write(t, file, audiofile.Spec{Container: audiofile.FLAC, Format: pcm.S16}, audio)
	whole, _ := os.ReadFile(file.Name())

	got, cutShort, err := readMono(t, strings.NewReader(string(whole)+"TAG and a title"))
	if err != nil || cutShort || !slices.Equal(got, audio.Channels[0]) {
		t.Errorf("with a tag at the end: %d frames, cut short %v, %v", len(got), cutShort, err)
	}
	got, cutShort, err = readMono(t, bytes.NewReader(whole[:len(whole)-10]))
	if err != nil || !cutShort || !slices.Equal(got, audio.Channels[0][:8192]) {
		t.Errorf("cut in the last block: %d frames, cut short %v, %v", len(got), cutShort, err)
	}
	whole[len(whole)*2/3] ^= 1
	if _, _, err = readMono(t, bytes.NewReader(whole)); err == nil || !strings.Contains(err.Error(), "damaged at 0.09 s") {
		t.Errorf("with a wrong bit in the second block: %v", err)
	}
}

func FuzzReader(f *testing.F) {
	for _, test := range oddOnes {
		f.Add([]byte(test.file[:min(len(test.file), 300)]))
	}
	for _, container := range []audiofile.Container{audiofile.WAV, audiofile.FLAC} {
		var stream bytes.Buffer
		writer, _ := audiofile.NewWriter(&stream, audiofile.Spec{Container: container, Format: pcm.S24, Rate: 8000, Channels: 3})
		if writer.Write(music(8000, 3, 8).Channels, 20) != nil || writer.Finish() != nil {
			f.Fatal("cannot write a seed")
		}
		f.Add(stream.Bytes())
		f.Add([]byte(strings.Repeat("ID3\x04\x00\x00\x00\x00\x00\x01x\x00", 2) + stream.String() + stream.String()))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		const step = 500
		reader, err := audiofile.NewReader(bytes.NewReader(file))
		if err != nil {
			return
		}
		if reader.Rate < 1 || reader.Channels < 1 || reader.Channels > audiofile.MaxChannels || reader.Frames < audiofile.UnknownLength {
			t.Fatalf("accepted %+v", reader.Info)
		}
		channels := make([][]float32, reader.Channels)
		channels[reader.Channels-1] = make([]float32, step)
		for n := step; n == step && err == nil; {
			n, err = reader.Read(channels, step)
		}
	})
}
