package audiofile_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"dssihost/internal/media/audiofile"
	"dssihost/internal/media/pcm"
	"dssihost/internal/test/testrig"
)

const frames = 9001 // odd, and more than two FLAC blocks

// music returns tones with a little noise, in steps that an integer of so many bits holds.
func music(rate, channels, bits int) testrig.Audio {
	audio, random := testrig.Audio{Rate: rate}, rand.New(rand.NewPCG(1, 2))
	scale := float32(int(1) << (min(bits, 24) - 1))
	for c := range channels {
		samples := testrig.Sine(rate, frames, 440, 0.9-0.02*float64(c))
		for i, sample := range samples {
			samples[i] = float32(int((sample+random.Float32()/500)*scale)) / scale
		}
		audio.Channels = append(audio.Channels, samples)
	}
	return audio
}

func interleave(audio testrig.Audio) []byte {
	var samples []float32
	for i := range audio.Frames() {
		for _, channel := range audio.Channels {
			samples = append(samples, channel[i])
		}
	}
	raw, _ := binary.Append(nil, binary.LittleEndian, samples)
	return raw
}

// peer runs a command line, with FILE standing for path.
func peer(t *testing.T, line, path string, input []byte) (stdout []byte, stderr string) {
	t.Helper()
	words := strings.Fields(line)
	for i := range words {
		words[i] = strings.Replace(words[i], "FILE", path, 1)
	}
	var log bytes.Buffer
	command := exec.Command(testrig.Need(t, words[0]), words[1:]...)
	command.Stdin, command.Stderr = bytes.NewReader(input), &log
	stdout, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", line, err, &log)
	}
	return stdout, log.String()
}

func TestReadsWhatPeersWrite(t *testing.T) {
	const (
		sox    = "sox -D -t f32 -r RATE -c CHANNELS - "
		ffmpeg = "ffmpeg -v error -f f32le -ar RATE -ac CHANNELS -i - "
		flac   = "flac -s --lax --force-raw-format --endian little --sign signed --sample-rate RATE --channels CHANNELS "
	)
	for _, test := range []struct {
		rate, channels, bits int
		line                 string
	}{
		{8000, 1, 8, sox + "-b 8 -t wav FILE"},
		{44100, 2, 16, sox + "-b 16 -t wav FILE"},
		{44100, 2, 16, sox + "-b 16 -B -t wav FILE"},
		{96000, 1, 24, sox + "-b 24 -t wav FILE"},
		{48000, 6, 24, sox + "-b 32 -e signed -t wav FILE"},
		{48000, 2, 24, sox + "-b 64 -e float -t wav FILE"},
		{48000, 3, 24, sox + "-b 24 -t wav -"},
		{22050, 1, 8, sox + "-b 8 -t aiff FILE"},
		{44100, 1, 24, sox + "-b 24 -t aiff FILE"},
		{44100, 2, 16, sox + "-b 16 -t aiff -"},
		{44100, 2, 24, sox + "-b 32 -e float -t aifc FILE"},
		{24000, 1, 8, sox + "-b 8 -t flac FILE"},
		{176400, 8, 24, sox + "-b 24 -t flac -"},
		{48000, 2, 24, ffmpeg + "-c:a pcm_f32le -write_bext 1 -f wav FILE"},
		{48000, 2, 24, ffmpeg + "-c:a pcm_s24le -rf64 always -f wav FILE"},
		{48000, 2, 16, ffmpeg + "-rf64 always -f wav -"},
		{48000, 2, 16, ffmpeg + "-f wav -"},
		{48000, 2, 16, ffmpeg + "-c:a pcm_s16le -write_id3v2 1 -metadata title=odd -f aiff FILE"},
		{48000, 2, 24, ffmpeg + "-c:a pcm_f64be -f aiff -"},
		{11025, 2, 16, ffmpeg + "-sample_fmt s16 -ch_mode mid_side -f flac FILE"},
		{50001, 2, 24, ffmpeg + "-ch_mode right_side -frame_size 1152 -f flac -"},
		{44100, 2, 16, flac + "--bps 16 -0 -b 192 - -o FILE"},
		{44100, 2, 16, flac + "--bps 24 -8 - -o FILE"},
		{192000, 2, 24, flac + "--bps 32 -m -l 32 -b 64 - -o FILE"},
		{655350, 1, 24, flac + "--bps 24 -b 65535 -r 15 - -c"},
	} {
		t.Run(strings.NewReplacer(sox, "sox ", ffmpeg, "ffmpeg ", flac, "flac ").Replace(test.line), func(t *testing.T) {
			want, path := music(test.rate, test.channels, test.bits), filepath.Join(t.TempDir(), "no extension")
			line := strings.NewReplacer("RATE", fmt.Sprint(test.rate), "CHANNELS", fmt.Sprint(test.channels)).Replace(test.line)
			raw := interleave(want)
			if rest, ok := strings.CutPrefix(test.line, flac+"--bps "); ok {
				raw, _ = peer(t, "sox -D -t f32 -r 8000 -c 1 - -t s"+rest[:2]+" -", "", raw)
			}
			if piped, _ := peer(t, line, path, raw); len(piped) > 0 {
				path = testrig.WriteFile(t, "piped", string(piped))
			}
			testrig.SameAudio(t, testrig.ReadAudio(t, path), want, 0)
			data, _ := os.ReadFile(path)
			testrig.SameAudio(t, testrig.DecodeAudio(t, iotest.OneByteReader(bytes.NewReader(data))), want, 0)
		})
	}
}

func write(t *testing.T, out io.Writer, spec audiofile.Spec, audio testrig.Audio) {
	t.Helper()
	spec.Rate, spec.Channels = audio.Rate, len(audio.Channels)
	writer, err := audiofile.NewWriter(out, spec)
	if err == nil {
		err = writer.Write(audio.Channels, audio.Frames())
	}
	if err == nil {
		err = writer.Finish()
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestPeersReadWhatIsWritten(t *testing.T) {
	const (
		sox    = "sox FILE -t f32 -"
		ffmpeg = "ffmpeg -v warning -guess_layout_max 0 -i FILE -f f32le -"
	)
	for _, test := range []struct {
		container      audiofile.Container
		format         pcm.Format
		rate, channels int
		readers        []string
	}{
		{audiofile.WAV, pcm.F32, 48000, 2, []string{sox, ffmpeg}},
		{audiofile.WAV, pcm.F32, 48000, 5, []string{ffmpeg}},
		{audiofile.WAV, pcm.S16, 44100, 2, []string{sox}},
		{audiofile.WAV, pcm.S24, 96000, 1, []string{sox, ffmpeg}},
		{audiofile.WAV, pcm.S32, 48000, 12, []string{sox}},
		{audiofile.FLAC, pcm.S16, 11025, 2, []string{sox, ffmpeg}},
		{audiofile.FLAC, pcm.S24, 48000, 2, []string{sox, ffmpeg}},
		{audiofile.FLAC, pcm.S24, 352800, 8, []string{sox}},
		{audiofile.FLAC, pcm.S32, 48000, 2, nil}, // only the checksum, below
	} {
		t.Run(fmt.Sprint(test.container, test.format, test.channels), func(t *testing.T) {
			audio := music(test.rate, test.channels, test.format.Bits())
			file := create(t, "out."+string(test.container), 0)
			write(t, file, audiofile.Spec{Container: test.container, Format: test.format}, audio)
			for _, line := range test.readers {
				if got, log := peer(t, line, file.Name(), nil); log != "" || !bytes.Equal(got, interleave(audio)) {
					t.Errorf("%s read other samples, or said: %s", line, log)
				}
			}
			if test.container == audiofile.FLAC {
				peer(t, "flac --test --warnings-as-errors FILE", file.Name(), nil)
				if size, _ := file.Seek(0, io.SeekEnd); int(size) > frames*test.channels*test.format.Size()*4/5 {
					t.Errorf("%d bytes are hardly compressed", size)
				}
			}
			testrig.SameAudio(t, testrig.ReadAudio(t, file.Name()), audio, 0)
		})
	}
}

func create(t *testing.T, name string, flag int) *os.File {
	t.Helper()
	file, err := os.OpenFile(filepath.Join(t.TempDir(), name), os.O_RDWR|os.O_CREATE|flag, 0o666)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { file.Close() })
	return file
}

func TestStreamsOfUnknownLength(t *testing.T) {
	audio := music(48000, 1, 24)
	for _, container := range []audiofile.Container{audiofile.WAV, audiofile.FLAC} {
		spec := audiofile.Spec{Container: container, Format: pcm.S24}
		var stream bytes.Buffer
		write(t, &stream, spec, audio)
		if got, _ := peer(t, "sox -t "+string(container)+" - -t f32 -", "", stream.Bytes()); !bytes.Equal(got, interleave(audio)) {
			t.Errorf("sox read other samples from a %s stream", container)
		}
		appended := create(t, "appended", os.O_APPEND)
		write(t, appended, spec, audio)
		if data, _ := os.ReadFile(appended.Name()); !bytes.Equal(data, stream.Bytes()) {
			t.Errorf("a %s file open for appending was not written as a stream", container)
		}
	}
}

func TestRF64(t *testing.T) {
	spec := audiofile.Spec{Container: audiofile.WAV, Format: pcm.F32, Rate: 48000, Channels: 2}
	for frames, signature := range map[int64]string{1<<29 - 20: "RIFF", 1<<29 - 1: "RF64", 5 << 27: "RF64"} {
		header, file := spec.WAVHeader(frames), create(t, "sparse.wav", 0)
		if len(header) != len(spec.WAVHeader(0)) || string(header[:4]) != signature {
			t.Fatalf("the header for %d frames is %q", frames, header)
		}
		if _, err := file.WriteAt(header, 0); err != nil || file.Truncate(int64(len(header))+frames*8) != nil {
			t.Fatal("cannot make a sparse file")
		}
		probed, _ := peer(t, "ffprobe -v error -show_entries stream=duration_ts -of csv=p=0 FILE", file.Name(), nil)
		reader, err := audiofile.NewReader(file)
		if err != nil || reader.Frames != frames || string(probed) != fmt.Sprintln(frames) {
			t.Errorf("%d frames were read as %+v, %v, and by ffprobe as %s", frames, reader, err, probed)
		}
	}
}
