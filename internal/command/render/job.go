package render

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"os"
	"slices"
	"time"

	"dssihost/internal/driver/file"
	"dssihost/internal/media/audiofile"
	"dssihost/internal/media/smf"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/offline"
	"dssihost/internal/supervisor/rig"
	"dssihost/internal/sys/atomicfile"
	"dssihost/internal/text/terminal"
	"dssihost/internal/text/usage"
)

// job is one render. Its fields are filled in this order.
type job struct {
	options
	spec      audiofile.Spec
	fixedTail float64 // seconds
	autoTail  bool

	loader  *rig.Loader
	song    *smf.Song // or nil
	audio   *input    // or nil
	rig     *offline.Rig
	outputs outputs
	sources sources
}

// render returns soon after ctx ends, whatever it was waiting for.
func render(ctx context.Context, o options, args []string) error {
	began := time.Now()
	j := &job{options: o}
	err := interruptibly(ctx, func() error { return j.prepare(args) })
	if err == nil {
		err = j.run(ctx)
	}
	if err != nil && ctx.Err() != nil {
		return errors.New("interrupted; no file was replaced")
	}
	if err == nil {
		summarize(j.summaryStream(), j.outputs, time.Since(began))
	}
	return err
}

// interruptibly abandons work when ctx ends, as it may be waiting on a pipe.
func interruptibly(ctx context.Context, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// prepare finds all that is wrong with the request before anything is written.
func (j *job) prepare(args []string) (err error) {
	if j.spec, err = j.fileSpec(); err != nil {
		return err
	}
	if j.fixedTail, j.autoTail, err = j.tailSeconds(); err != nil {
		return err
	}
	if err = rig.CheckFlags(j.rate, j.period, j.threads); err != nil {
		return err
	}
	engineproc.StartEarly(false)
	if j.loader, err = rig.Open(args); err != nil {
		return err
	}
	if j.song, err = loadSong(j.midi); err != nil {
		return err
	}
	if j.song != nil && j.autoTail {
		j.song.ReleaseAt(j.song.Seconds + holdSeconds)
	}
	settings := offline.Options{Rate: j.rate, Period: j.period, Threads: j.threads, NoState: j.noState, Song: j.song, Stems: j.stems != ""}
	if j.input != "" {
		if j.audio, err = openInput(j.input); err != nil {
			return err
		}
		if err = j.audio.checkRate(j.rate); err != nil {
			return err
		}
		settings.Rate, settings.InputChannels = j.audio.Rate, j.audio.Channels
	}
	if j.rig, err = offline.Prepare(j.loader, settings); err != nil {
		return err
	}
	j.warnOfUnheard()
	j.planOutputs()
	j.sources = j.findSources()
	return nil
}

func loadSong(path string) (*smf.Song, error) {
	if path == "" {
		return nil, nil
	}
	song, err := smf.Load(path)
	if err != nil {
		return nil, err
	}
	for _, warning := range song.Warnings {
		slog.Warn(path + ": " + warning)
	}
	return song, nil
}

// warnOfUnheard tells of sound that will not reach the output.
func (j *job) warnOfUnheard() {
	switch inputs := j.rig.Shape.Inputs; {
	case j.audio == nil:
	case inputs == 0:
		slog.Warn("no track takes audio, so " + j.audio.name + " only sets the length; give a track `input: [1]`")
	case inputs > j.audio.Channels:
		slog.Warn(fmt.Sprintf("the session uses input %d, but %s has %s; the rest are silent",
			inputs, j.audio.name, terminal.Plural(j.audio.Channels, "channel")))
	}
	for _, direct := range j.rig.Direct {
		if j.stems == "" {
			slog.Warn(fmt.Sprintf("track %q goes to ports of its own, so it is not in the mix; --stems DIR writes it to a file", direct.Track))
		}
	}
}

func (j *job) planOutputs() {
	add := func(path, holds string, firstPort, channels int) {
		spec := j.spec
		spec.Rate, spec.Channels, spec.Seed = j.rig.Rate, channels, uint64(len(j.outputs))
		j.outputs = append(j.outputs, &output{path: path, holds: holds, firstPort: firstPort, spec: spec})
	}
	add(j.output, "the mix", 0, j.rig.Channels)
	var tracks []string
	for _, stem := range j.rig.Stems {
		tracks = append(tracks, stem.Track)
	}
	for index, name := range stemNames(tracks) {
		stem := j.rig.Stems[index]
		add(inFolder(j.stems, name+"."+string(j.spec.Container)), fmt.Sprintf("track %q", stem.Track), stem.FirstPort, stem.Channels)
	}
}

func (j *job) run(ctx context.Context) error {
	// The folder comes first, as a path such as new/../take.wav leads nowhere without it.
	removeIfEmpty, err := makeFolder(j.stems)
	defer removeIfEmpty()
	if err != nil {
		return fmt.Errorf("cannot make the folder %s for stems: %w", j.stems, withoutPath(err))
	}
	replacesInput, err := j.checkOutputs()
	if err != nil {
		return err
	}
	files := &targets{replacements: atomicfile.NewSet(), sources: j.sources}
	defer files.close()
	if err := j.outputs.open(ctx, files); err != nil {
		return err
	}
	if err := j.play(ctx); err != nil {
		return err
	}
	if j.song == nil && j.audio == nil && j.outputs[0].frames == 0 {
		return usage.Errorf("there is nothing to play; add --midi FILE or --input FILE")
	}
	if err := j.outputs.finish(); err != nil {
		return err
	}
	if replacesInput {
		j.audio.file.Close() // Windows does not replace a file that is open
	}
	return files.commit(replacesInput)
}

// play runs the engine until all is written.
func (j *job) play(ctx context.Context) error {
	link, err := file.NewLink(j.rig.Shape)
	if err != nil {
		return err
	}
	defer j.rig.Close()
	if err := interruptibly(ctx, func() error { return j.rig.Start(link.Name()) }); err != nil {
		link.Close()
		return err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	go func() {
		select {
		case err := <-j.rig.Failed():
			cancel(err)
		case <-ctx.Done():
		}
	}()
	p := j.newPump(link)
	stopProgress := showProgress(p.written.Load, p.expectedBody(), j.rig.Rate)
	err = p.run(ctx)
	stopProgress()
	if err != nil {
		return err
	}
	if err := j.rig.Finish(); err != nil {
		return err
	}
	if j.audio != nil && j.audio.CutShort {
		slog.Warn(j.audio.name + " ends before its header says that it does; what is there was rendered")
	}
	if p.autoTail != nil && p.autoTail.capped {
		slog.Warn(fmt.Sprintf("the sound had not died away after %d s and was cut there; --tail SECONDS sets a length", maxTailSeconds))
	}
	return nil
}

func (j *job) newPump(link *file.Link) *pump {
	frames := func(seconds float64) int64 { return int64(math.Round(seconds * float64(j.rig.Rate))) }
	p := &pump{link: link, period: j.rig.Period, input: j.audio, fixedTail: frames(j.fixedTail), write: j.outputs.write}
	if j.song != nil {
		p.songFrames = frames(j.song.Seconds)
	}
	if j.autoTail {
		p.autoTail = newAutoTail(j.rig.Rate, j.outputs.ports(), p.write)
	}
	return p
}

// summaryStream keeps the summary out of the audio.
func (j *job) summaryStream() *os.File {
	if slices.ContainsFunc(j.outputs, func(o *output) bool { return isStandardOutput(o.path) }) {
		return os.Stderr
	}
	return os.Stdout
}
