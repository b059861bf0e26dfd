package render

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"dssihost/internal/media/audiofile"
	"dssihost/internal/media/pcm"
	"dssihost/internal/text/usage"
)

const maxFixedTailSeconds = 1000 * 3600

// options are the flags as they were given.
type options struct {
	output, input, midi, stems string
	format, dither, tail       string
	rate, period, threads      int
	noState                    bool
}

var sampleFormats = map[string]pcm.Format{"f32": pcm.F32, "s16": pcm.S16, "s24": pcm.S24, "s32": pcm.S32}

// foreignExtensions promise a format that is not written.
var foreignExtensions = strings.Fields(
	".aac .aif .aifc .aiff .au .caf .m4a .mid .midi .mp3 .mp4 .oga .ogg .opus .pcm .raw .w64 .webm .wma .wv .yaml .yml")

// fileSpec returns all of the output's description but its rate and channels.
func (o options) fileSpec() (audiofile.Spec, error) {
	spec := audiofile.Spec{Container: audiofile.WAV, Format: pcm.F32, Dither: o.dither == "tpdf"}
	switch extension := strings.ToLower(filepath.Ext(o.output)); {
	case o.output == "":
		return spec, usage.Errorf("say where the audio goes: -o FILE.wav, -o FILE.flac, or -o - for standard output")
	case extension == ".flac":
		spec.Container, spec.Format = audiofile.FLAC, pcm.S24
	case slices.Contains(foreignExtensions, extension):
		return spec, usage.Errorf("render writes .wav and .flac, not %s; for other formats pipe it: -o - | ffmpeg -i - OUT", extension)
	}
	if o.format != "" {
		spec.Format = sampleFormats[strings.ToLower(o.format)]
	}
	switch {
	case spec.Format == 0:
		return spec, usage.Errorf("--format is f32, s16, s24 or s32, not %q", o.format)
	case spec.Container == audiofile.FLAC && spec.Format.IsFloat():
		return spec, usage.Errorf("FLAC holds no floats; use --format s16, s24 or s32, or write a .wav file")
	case !spec.Dither && o.dither != "none":
		return spec, usage.Errorf("--dither is none or tpdf, not %q", o.dither)
	}
	return spec, nil
}

func (o options) tailSeconds() (seconds float64, auto bool, err error) {
	if o.tail == "auto" {
		return 0, true, nil
	}
	seconds, err = strconv.ParseFloat(strings.TrimSuffix(o.tail, "s"), 64)
	if err == nil && seconds >= 0 && seconds <= maxFixedTailSeconds {
		return seconds, false, nil
	}
	return 0, false, usage.Errorf("--tail is auto, or seconds from 0 to %d such as 2.5, not %q", maxFixedTailSeconds, o.tail)
}
