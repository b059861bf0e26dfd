package render

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"dssihost/internal/media/audiofile"
	"dssihost/internal/media/dsp"
	"dssihost/internal/sys/atomicfile"
	"dssihost/internal/text/usage"
)

// output is one file: the master, or a stem.
type output struct {
	path      string
	holds     string // for messages: the mix, or a track
	firstPort int
	spec      audiofile.Spec

	file   *os.File
	writer *audiofile.Writer

	frames int64
	peak   float32
	overs  int64 // samples above full scale
}

func (o *output) name() string {
	if o.path == standardStream {
		return "standard output"
	}
	return o.path
}

func (o *output) failure(err error) error {
	return fmt.Errorf("cannot write %s: %w", o.name(), withoutPath(err))
}

func (o *output) write(ports [][]float32, frames int) error {
	channels := ports[o.firstPort:][:o.spec.Channels]
	for _, channel := range channels {
		if channel != nil {
			o.meter(channel[:frames])
		}
	}
	o.frames += int64(frames)
	return o.writer.Write(channels, frames)
}

func (o *output) meter(samples []float32) {
	peak := dsp.Peak(samples)
	if o.peak = max(o.peak, peak); peak <= 1 {
		return
	}
	for _, sample := range samples {
		if sample*sample > 1 {
			o.overs++
		}
	}
}

// outputs are the master and then the stems.
type outputs []*output

func (all outputs) each(do func(*output) error) error {
	for _, o := range all {
		if err := do(o); err != nil {
			return o.failure(err)
		}
	}
	return nil
}

// open writes nothing until all are open, since a stream cannot be put back.
func (all outputs) open(ctx context.Context, files *targets) error {
	if err := all.each(func(o *output) (err error) {
		o.file, err = files.open(ctx, o.path)
		if same, ok := errors.AsType[atomicfile.SameTargetError](err); ok {
			first := all[slices.IndexFunc(all, func(o *output) bool { return o.path == same.Other })]
			return usage.Errorf("it would hold both %s and %s; choose another -o or --stems", first.holds, o.holds)
		}
		return err
	}); err != nil {
		return err
	}
	return all.each(func(o *output) (err error) {
		o.writer, err = audiofile.NewWriter(o.file, o.spec)
		return err
	})
}

func (all outputs) write(ports [][]float32, frames int) error {
	return all.each(func(o *output) error { return o.write(ports, frames) })
}

// ports returns those of the engine's output ports that are written.
func (all outputs) ports() (ports []int) {
	for _, o := range all {
		for channel := range o.spec.Channels {
			ports = append(ports, o.firstPort+channel)
		}
	}
	return ports
}

func (all outputs) finish() error {
	return all.each(func(o *output) error { return o.writer.Finish() })
}
