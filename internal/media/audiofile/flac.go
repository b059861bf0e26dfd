package audiofile

import (
	"io"
	"math"

	"dssihost/internal/media/audiofile/flac"
)

type flacDecoder struct {
	stream *flac.Decoder
	block  [][]int64
	used   int
	err    error
}

func readFLAC(in io.Reader) (*Reader, error) {
	stream, err := flac.NewDecoder(in)
	if err != nil {
		return nil, err
	}
	info := Info{Rate: stream.Rate, Channels: stream.Channels, Frames: stream.Frames}
	if info.Frames == 0 {
		info.Frames = UnknownLength
	}
	return &Reader{Info: info, decoder: &flacDecoder{stream: stream}}, nil
}

func (d *flacDecoder) decode(dst [][]float32, frames int) (done int, err error) {
	scale := float32(math.Ldexp(1, 1-d.stream.Bits))
	for done < frames && d.err == nil {
		if d.block == nil || d.used == len(d.block[0]) {
			d.block, d.err = d.stream.Next()
			d.used = 0
			continue
		}
		count := min(frames-done, len(d.block[0])-d.used)
		for c, channel := range dst {
			if channel == nil {
				continue
			}
			for i, sample := range d.block[c][d.used:][:count] {
				channel[done+i] = float32(sample) * scale
			}
		}
		d.used += count
		done += count
	}
	return done, d.err
}
