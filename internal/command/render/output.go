package render

import (
	"context"
	"fmt"

	"dssihost/internal/media/audiofile"
	"dssihost/internal/media/dsp"
)

// output is one file: the master, or a stem.
type output struct {
	path      string
	firstPort int
	spec      audiofile.Spec

	target target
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

func (o *output) open(ctx context.Context) (err error) {
	if o.target, err = openTarget(ctx, o.path); err != nil {
		return err
	}
	o.writer, err = audiofile.NewWriter(o.target.file, o.spec)
	return err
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

func (all outputs) open(ctx context.Context) error {
	return all.each(func(o *output) error { return o.open(ctx) })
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

// commit replaces no file until all are complete.
func (all outputs) commit(replacesInput bool) error {
	if err := all.each(func(o *output) error { return o.writer.Finish() }); err != nil {
		return err
	}
	return all.each(func(o *output) error { return o.target.commit(replacesInput) })
}

func (all outputs) close() {
	for _, o := range all {
		if o.target.file != nil {
			o.target.close()
		}
	}
}
