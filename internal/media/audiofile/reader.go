// Package audiofile reads WAV, AIFF and FLAC, and writes WAV and FLAC, as
// streams of planar float32 samples.
package audiofile

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"dssihost/internal/media/audiofile/flac"
)

const (
	// MaxChannels is the most channels that are read or written.
	MaxChannels = 1024
	// UnknownLength stands for the length of a stream that does not state it.
	UnknownLength = -1
	// transferBytes is how much is read or written at once: it stays in the cache.
	transferBytes = 256 << 10

	convertHint = "convert it with `ffmpeg -i FILE out.wav`"
)

// Info describes a file that is being read.
type Info struct {
	Rate     int
	Channels int
	// Frames is the length to expect, or UnknownLength.
	Frames int64
}

// Reader reads one file from start to end.
type Reader struct {
	Info
	// CutShort is set, by the end, if the file holds less than its header states.
	CutShort bool
	decoder  decoder
}

// A decoder fills dst[c][:frames]. It gives fewer frames only with an error:
// io.EOF at the end, or io.ErrUnexpectedEOF at an early one.
type decoder interface {
	decode(dst [][]float32, frames int) (int, error)
}

// NewReader finds the format from the content, and reads the header. It seeks
// only if in is a regular file.
func NewReader(in io.Reader) (*Reader, error) {
	r, err := readHeader(newSource(in))
	switch {
	case isEnd(err):
		return nil, errors.New("the file ends before its audio begins")
	case err != nil:
		return nil, err
	case r.Rate < 1:
		return nil, errors.New("the header is damaged: it states no sample rate")
	}
	return r, nil
}

// Read fills dst[c][:frames] for each channel that is not nil, and returns the
// frames read, which are fewer only at the end. len(dst) is Channels.
func (r *Reader) Read(dst [][]float32, frames int) (int, error) {
	n, err := r.decoder.decode(dst, frames)
	if isEnd(err) {
		r.CutShort = r.CutShort || errors.Is(err, io.ErrUnexpectedEOF)
		return n, nil
	}
	return n, err
}

func isEnd(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

func readHeader(in *source) (*Reader, error) {
	if err := skipID3(in); err != nil {
		return nil, err
	}
	start, err := in.buffer.Peek(12)
	if err != nil && !isEnd(err) {
		return nil, err
	}
	if len(start) == 0 {
		return nil, errors.New("it is empty")
	}
	if len(start) == 12 {
		switch signature, form := string(start[:4]), string(start[8:]); {
		case signature == flac.Signature:
			return readFLAC(in)
		case form == "WAVE":
			return readChunks(in, &wavHeader{bigEndian: signature == "RIFX"})
		case form == "AIFF", form == "AIFC":
			return readChunks(in, &aiffHeader{})
		}
	}
	return nil, refusal(start)
}

// skipID3 passes the tags that some programs put before any kind of audio, and
// the zeros that some leave after a tag without counting them.
func skipID3(in *source) error {
	const headerSize, hasFooter = 10, 0x10
	for tagged := false; ; tagged = true {
		tag, _ := in.buffer.Peek(headerSize) // an error comes again with the next read
		var size int64
		switch {
		case len(tag) == headerSize && string(tag[:3]) == "ID3":
			for _, sevenBits := range tag[6:] {
				size = size<<7 | int64(sevenBits&0x7f)
			}
			if size += headerSize; tag[5]&hasFooter != 0 {
				size += headerSize
			}
		case tagged:
			size = int64(len(tag) - len(bytes.TrimLeft(tag, "\x00")))
		}
		if size == 0 {
			return nil
		}
		if _, err := io.CopyN(io.Discard, in, size); err != nil {
			return err
		}
	}
}

var otherFormats = []struct{ mark, name string }{
	{"OggS", "an Ogg"}, {"caff", "a CAF"}, {"riff", "a Wave64"}, {".snd", "an AU"}, {"wvpk", "a WavPack"},
	{"ftyp", "an MP4"}, {"\x1a\x45\xdf\xa3", "a Matroska"}, {"\xff\xfb", "an MP3"}, {"\xff\xf3", "an MP3"},
}

// ErrMIDI is NewReader's answer to a MIDI file.
var ErrMIDI = errors.New("it is a MIDI file, not audio")

func refusal(start []byte) error {
	if bytes.HasPrefix(start, []byte("MThd")) || bytes.HasSuffix(start, []byte("RMID")) {
		return ErrMIDI
	}
	for _, format := range otherFormats {
		if bytes.Contains(start, []byte(format.mark)) {
			return fmt.Errorf("it is %s file, and only WAV, FLAC and AIFF are read; %s", format.name, convertHint)
		}
	}
	return errors.New("it is not a WAV, FLAC or AIFF file; if it is audio, " + convertHint)
}
