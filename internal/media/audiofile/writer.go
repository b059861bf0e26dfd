package audiofile

import (
	"errors"
	"fmt"
	"io"
	"os"

	"dssihost/internal/media/audiofile/flac"
	"dssihost/internal/media/pcm"
)

// Container is a kind of file that can be written. Its value is the usual extension.
type Container string

// The containers.
const (
	WAV  Container = "wav"
	FLAC Container = "flac"
)

// Spec describes a file to write.
type Spec struct {
	Container Container
	Format    pcm.Format // S16, S24, S32 or F32
	Dither    bool
	// Seed chooses the dither's noise. Files that will be mixed should differ in it.
	Seed     uint64
	Rate     int
	Channels int
}

func (s Spec) frameSize() int { return s.Channels * s.Format.Size() }

func (s Spec) check() error {
	switch {
	case s.Channels < 1 || s.Channels > MaxChannels:
		return fmt.Errorf("a file holds 1 to %d channels, not %d", MaxChannels, s.Channels)
	case s.Container != FLAC:
		return nil
	case s.Format.IsFloat():
		return errors.New("FLAC holds only integer samples")
	case s.Channels > flac.MaxChannels:
		return fmt.Errorf("FLAC holds at most %d channels, not %d; write a WAV file", flac.MaxChannels, s.Channels)
	case s.Rate > flac.MaxRate:
		return fmt.Errorf("FLAC holds rates up to %d Hz; write a WAV file", flac.MaxRate)
	}
	return nil
}

// Writer writes one file from start to end.
type Writer struct {
	spec    Spec
	encoder pcm.Encoder
	samples io.Writer // the output, or flac
	flac    *flac.Encoder
	// file is nil if the header cannot be written again.
	file     *os.File
	headerAt int64
	frames   int64
	bytes    []byte
	window   [][]float32
}

// NewWriter writes a header that leaves the length open. If out is a regular
// file, Finish fills the length in.
func NewWriter(out io.Writer, spec Spec) (w *Writer, err error) {
	if err := spec.check(); err != nil {
		return nil, err
	}
	w = &Writer{
		spec: spec, samples: out, window: make([][]float32, spec.Channels),
		encoder: pcm.Encoder{Format: spec.Format, Dither: spec.Dither, Seed: spec.Seed},
		bytes:   make([]byte, transferBytes),
	}
	if w.file, w.headerAt, _ = regularFile(out); w.file != nil {
		if _, err := w.file.WriteAt(nil, 0); err != nil { // it was opened for appending
			w.file = nil
		}
	}
	if spec.Container == FLAC {
		w.flac, err = flac.NewEncoder(out, flac.Info{Rate: spec.Rate, Channels: spec.Channels, Bits: spec.Format.Bits()})
		w.samples = w.flac
	} else {
		_, err = out.Write(spec.WAVHeader(UnknownLength))
	}
	return w, err
}

// Write adds src[c][:frames] for each channel. A nil channel is silent.
func (w *Writer) Write(src [][]float32, frames int) error {
	frameSize := w.spec.frameSize()
	for done := 0; done < frames; {
		count := min(frames-done, len(w.bytes)/frameSize)
		w.encoder.EncodeInterleaved(w.bytes, Window(w.window, src, done, done+count), count)
		if _, err := w.samples.Write(w.bytes[:count*frameSize]); err != nil {
			return err
		}
		done += count
	}
	w.frames += int64(frames)
	return nil
}

// Finish completes the file, and leaves it open.
func (w *Writer) Finish() (err error) {
	header := w.spec.WAVHeader(w.frames)
	if w.flac != nil {
		header, err = w.flac.Finish()
	} else if w.file != nil && w.frames*int64(w.spec.frameSize())%2 == 1 {
		_, err = w.file.Write([]byte{0})
	}
	if err == nil && w.file != nil {
		_, err = w.file.WriteAt(header, w.headerAt)
	}
	return err
}
