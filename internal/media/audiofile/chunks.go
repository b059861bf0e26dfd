package audiofile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"dssihost/internal/media/pcm"
)

// header collects what the chunks of a WAV or an AIFF file say.
type header interface {
	order() binary.ByteOrder
	// note is given the start of each chunk but the samples'.
	note(id string, body []byte) error
	// layout is valid once the format's chunk has been noted.
	layout() (l sampleLayout, known bool)
	samplesID() string
	// enterSamples moves to the first sample, and returns the size of them all.
	enterSamples(in *source, chunkSize int64) (int64, error)
}

type sampleLayout struct {
	format   pcm.Format
	rate     int
	channels int
}

func (l sampleLayout) frameSize() int { return l.channels * l.format.Size() }

const (
	chunkHeaderSize = 8
	notedBytes      = 64 // covers every field that a header looks at
)

var errDamagedFormat = errors.New("the header is damaged: its format chunk makes no sense")

func readChunks(in *source, h header) (*Reader, error) {
	start, err := in.take(12)
	if err != nil {
		return nil, err
	}
	formSize := int64(h.order().Uint32(start[4:]))
	formEnd := in.position - 4 + formSize
	size, err := findSamples(in, h)
	if err != nil {
		return nil, err
	}
	layout, _ := h.layout()
	if layout.channels < 1 || layout.channels > MaxChannels {
		return nil, fmt.Errorf("it has %d channels; 1 to %d are read", layout.channels, MaxChannels)
	}
	// A size of 0 is believed only if the header goes on to count chunks after it.
	if size == 0 && (isPlaceholder(formSize) || formEnd <= in.position) {
		size = math.MaxUint32
	}
	return newPCMReader(in, layout, size), nil
}

// findSamples leaves in at the first sample, and returns their stated size.
func findSamples(in *source, h header) (size int64, err error) {
	samplesAt := int64(-1)
	for {
		if _, known := h.layout(); known && samplesAt >= 0 {
			return size, in.skip(samplesAt - in.position)
		}
		start, err := in.take(chunkHeaderSize)
		if err != nil {
			return 0, err
		}
		id, length := string(start[:4]), int64(h.order().Uint32(start[4:]))
		end := in.position + length
		if id == h.samplesID() {
			if size, err = h.enterSamples(in, length); err != nil {
				return 0, err
			}
			if _, known := h.layout(); known {
				return size, nil
			}
			if in.file == nil {
				return 0, errors.New("its samples come before their format, so it cannot be read from a pipe; give the file's name")
			}
			samplesAt = in.position
		} else {
			body, err := in.take(min(length, notedBytes))
			if err == nil {
				err = h.note(id, body)
			}
			if err != nil {
				return 0, err
			}
		}
		if err := in.skip(end - in.position); err != nil {
			return 0, err
		}
		if length%2 == 1 && !lacksPadding(in) {
			_ = in.skip(1) // an error comes again with the next read
		}
	}
}

// lacksPadding works around writers that leave out the byte after a chunk of odd size.
func lacksPadding(in *source) bool {
	next, _ := in.buffer.Peek(1)
	return len(next) == 1 && (next[0] >= 'A' && next[0] <= 'Z' || next[0] >= 'a' && next[0] <= 'z')
}

// isPlaceholder knows the sizes that programs state when they write to a pipe:
// up to a frame below one of a few round numbers, or a header's length above.
func isPlaceholder(size int64) bool {
	const margin = MaxChannels * 8
	for _, round := range []int64{0x7f000000, 0x7ffff000, 0xffffffff} {
		if size > round-margin && size < round+margin {
			return true
		}
	}
	return false
}

// pcmDecoder reads uncompressed samples.
type pcmDecoder struct {
	sampleLayout
	in        io.Reader
	remaining int64 // frames, or UnknownLength
	bytes     []byte
	window    [][]float32
}

func newPCMReader(in *source, layout sampleLayout, size int64) *Reader {
	const tagRoom = 1 << 20 // the most that is taken to follow the samples of a 2 or 4 GB file
	frameSize := int64(layout.frameSize())
	d := &pcmDecoder{
		sampleLayout: layout, in: in, remaining: UnknownLength,
		bytes: make([]byte, transferBytes/frameSize*frameSize), window: make([][]float32, layout.channels),
	}
	r := &Reader{decoder: d}
	present := max(in.size-in.position, 0)
	switch {
	case in.file == nil:
		if !isPlaceholder(size) {
			d.remaining = size / frameSize
		}
	case isPlaceholder(size) && (present < size || present > size+tagRoom):
		d.remaining = present / frameSize
	case present < size:
		d.remaining, r.CutShort = present/frameSize, true
	default:
		wrapped := (present - size) >> 32 << 32 // some writers let the size overflow
		d.remaining = (size + wrapped) / frameSize
	}
	r.Info = Info{Rate: layout.rate, Channels: layout.channels, Frames: d.remaining}
	return r
}

func (d *pcmDecoder) decode(dst [][]float32, frames int) (done int, err error) {
	frameSize := d.frameSize()
	for done < frames && err == nil {
		count := min(frames-done, len(d.bytes)/frameSize)
		if d.remaining != UnknownLength {
			count = int(min(int64(count), d.remaining))
		}
		if count == 0 {
			return done, io.EOF
		}
		count, err = io.ReadFull(d.in, d.bytes[:count*frameSize])
		count /= frameSize
		pcm.DecodeInterleaved(d.format, Window(d.window, dst, done, done+count), d.bytes, count)
		done += count
		if d.remaining != UnknownLength {
			d.remaining -= int64(count)
		}
	}
	switch {
	case !isEnd(err):
		return done, err
	case d.remaining == UnknownLength:
		return done, io.EOF
	}
	return done, io.ErrUnexpectedEOF
}

// Window points window at a range of frames in each channel, and returns it. A nil channel stays nil.
func Window(window, channels [][]float32, from, to int) [][]float32 {
	for c, channel := range channels {
		if window[c] = nil; channel != nil {
			window[c] = channel[from:to]
		}
	}
	return window
}

// integerFormat returns the signed format that takes size bytes.
func integerFormat(size int) (pcm.Format, error) {
	formats := []pcm.Format{pcm.S8, pcm.S16, pcm.S24, pcm.S32}
	if size < 1 || size > len(formats) {
		return 0, fmt.Errorf("its samples are %d-bit integers, and 8 to 32 bits are read; %s", 8*size, convertHint)
	}
	return formats[size-1], nil
}

func compressed(name string) error {
	return fmt.Errorf("its samples are compressed (%s); %s", name, convertHint)
}
