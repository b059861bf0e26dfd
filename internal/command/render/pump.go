package render

import (
	"context"
	"sync"
	"sync/atomic"

	"dssihost/internal/driver/file"
	"dssihost/internal/media/audiofile"
)

// writeFunc takes channels[c][:frames]. A nil channel is silent.
type writeFunc func(channels [][]float32, frames int) error

// pump moves audio from the input, through the engine, to write. The body of a
// render is the longer of the input and the song, plus a fixed tail; an
// automatic tail comes after the body.
type pump struct {
	link       *file.Link
	period     int
	input      *input // or nil
	songFrames int64
	fixedTail  int64
	autoTail   *autoTail // or nil
	write      writeFunc

	// written counts the frames of the body that are done.
	written atomic.Int64
}

// run returns when all is written, or at once when ctx ends. It closes the link.
func (p *pump) run(ctx context.Context) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	// feed puts in busy before it fills a slot, and drain takes from it when the
	// slot is free. For each cycle feed sends the body's length so far, and then closes fed.
	busy, fed := make(chan struct{}, file.Slots), make(chan int64, file.Slots)
	finished := make(chan struct{})
	var stages sync.WaitGroup
	stages.Go(func() {
		defer close(fed)
		if err := p.feed(ctx, busy, fed); err != nil {
			cancel(err)
		}
	})
	stages.Go(func() {
		if err := p.drain(ctx, busy, fed); err != nil {
			cancel(err)
		}
	})
	// A stage that is stuck on a pipe may yet touch the link, so it is not closed under one.
	go func() {
		stages.Wait()
		p.link.Close()
		close(finished)
	}()
	select {
	case <-finished:
	case <-ctx.Done():
	}
	return context.Cause(ctx)
}

// expectedBody returns the body's frames, or audiofile.UnknownLength.
func (p *pump) expectedBody() int64 {
	switch {
	case p.input == nil:
		return p.songFrames + p.fixedTail
	case p.input.Frames == audiofile.UnknownLength:
		return audiofile.UnknownLength
	}
	return max(p.songFrames, p.input.Frames) + p.fixedTail
}

func (p *pump) feed(ctx context.Context, busy chan<- struct{}, fed chan<- int64) error {
	longest := p.link.Shape().Frames
	reading := p.input != nil
	end := p.songFrames + p.fixedTail
	for position := int64(0); reading || position < end; position += int64(longest) {
		select {
		case busy <- struct{}{}:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
		channels, read := p.link.NextInput(), 0
		if reading {
			var err error
			if read, err = p.input.fill(channels, longest); err != nil {
				return err
			}
			end = max(end, position+int64(read)+p.fixedTail)
			reading = read == longest
		}
		if frames := min(end-position, int64(longest)); frames > 0 {
			p.submit(channels, read, frames)
			fed <- position + frames
		}
	}
	return nil
}

// submit asks for about the wanted frames, with silence after those that are filled.
func (p *pump) submit(channels [][]float32, filled int, wanted int64) {
	frames := int(min(wanted, int64(p.link.Shape().Frames)))
	frames = (frames + p.period - 1) / p.period * p.period
	for _, channel := range channels {
		clear(channel[filled:frames])
	}
	p.link.Submit(frames)
}

func (p *pump) drain(ctx context.Context, busy <-chan struct{}, fed <-chan int64) error {
	var body int64
	window := make([][]float32, p.link.Shape().Outputs)
	aligner := newAligner(len(window), p.period, func(channels [][]float32, frames int) error {
		inBody := int(min(int64(frames), body-p.written.Load()))
		p.written.Add(int64(inBody))
		if err := p.write(channels, inBody); err != nil || p.autoTail == nil {
			return err
		}
		return p.autoTail.take(audiofile.Window(window, channels, inBody, frames), frames-inBody)
	})
	collect := func() error {
		output, err := p.link.Await(ctx)
		if err != nil {
			return err
		}
		return aligner.take(output)
	}
	for body = range fed {
		if err := collect(); err != nil {
			return err
		}
		<-busy
	}
	// What is left is asked for a cycle at a time, so that none is run in vain.
	for {
		missing := body - p.written.Load()
		if p.autoTail != nil {
			missing += p.autoTail.missing()
		}
		if missing == 0 {
			return nil
		}
		p.submit(p.link.NextInput(), 0, missing+aligner.toDrop())
		if err := collect(); err != nil {
			return err
		}
	}
}
