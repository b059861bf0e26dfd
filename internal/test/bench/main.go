//go:build linux

// Command bench runs dssihost and its peers in turn, and prints medians and
// ratios as a Markdown table. Start it through scripts/bench.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

type options struct {
	binary   string
	noSeq    string
	repeats  int
	duration time.Duration
	length   time.Duration
}

// A benchCase is one piece of work that several programs do.
type benchCase struct {
	name, work string
	period     int // of the JACK server; 0 needs none
	measures   []string
	// enter prepares the work. The first contender is compared with each of the others.
	enter func(*lab) ([]contender, error)
}

type contender struct {
	name string
	// run returns one figure for each of the case's measures.
	run func() ([]float64, error)
	// targets holds, for the first measures, what the first contender's figure divided by this one's should be.
	targets []target
}

var cases = []benchCase{voicesCase, capacityCase, chainCase, effectsCase, songCase, memoryCase, startCase, listCase, tracksCase, isolateCase}

func main() {
	var o options
	command := &cobra.Command{
		Use:          "scripts/bench [CASE...]",
		Long:         "Runs dssihost and its peers in turn, and prints medians and ratios. Use a quiet machine.\n\nCases:\n" + describeCases(),
		SilenceUsage: true,
		RunE:         func(c *cobra.Command, names []string) error { return run(c.Context(), o, names) },
	}
	flags := command.Flags()
	flags.StringVar(&o.binary, "binary", "dssihost", "the dssihost to measure; scripts/bench builds one")
	flags.StringVar(&o.noSeq, "noseq", "", "a library to preload into jack-dssi-host and ghostess where there is no ALSA sequencer")
	flags.IntVar(&o.repeats, "repeats", 3, "runs of each program")
	flags.DurationVar(&o.duration, "duration", 4*time.Second, "length of a live run; chain takes twice that, and the sweeps less")
	flags.DurationVar(&o.length, "length", 10*time.Minute, "length of the audio file; the MIDI file has a tenth of it")
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := command.ExecuteContext(ctx)
	stop()
	if err != nil {
		os.Exit(1)
	}
}

func describeCases() string {
	var text strings.Builder
	for _, c := range cases {
		fmt.Fprintf(&text, "  %-9s %s\n", c.name, c.work)
	}
	return text.String()
}

func choose(names []string) ([]benchCase, error) {
	if len(names) == 0 {
		return cases, nil
	}
	var chosen []benchCase
	for _, name := range names {
		i := slices.IndexFunc(cases, func(c benchCase) bool { return c.name == name })
		if i < 0 {
			return nil, fmt.Errorf("there is no case %q; choose from:\n%s", name, describeCases())
		}
		chosen = append(chosen, cases[i])
	}
	return chosen, nil
}

func run(ctx context.Context, o options, names []string) error {
	chosen, err := choose(names)
	if err != nil {
		return err
	}
	if o.repeats < 1 || o.duration <= 0 || o.length < time.Second {
		return errors.New("--repeats and --duration must be positive, and --length at least 1s")
	}
	l, err := openLab(ctx, o)
	if err != nil {
		return err
	}
	defer l.close()
	fmt.Printf("%s. Medians of %d runs; the ratio is the first program's figure divided by the row's.\n", describeMachine(), o.repeats)
	var failures []error
	for _, c := range chosen {
		results, err := l.runCase(c)
		if ctx.Err() != nil {
			return errors.New("interrupted")
		}
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", c.name, err))
		}
		fmt.Print(report(c, results))
	}
	return errors.Join(failures...)
}

// runCase lets the contenders take turns, so that a slow minute of the machine
// falls on all alike. One that fails drops out, and the others go on.
func (l *lab) runCase(c benchCase) ([]result, error) {
	defer l.stopSince(l.mark())
	if c.period > 0 {
		if err := l.startJACK(c.period); err != nil {
			return nil, err
		}
	}
	contenders, err := c.enter(l)
	if err != nil {
		return nil, err
	}
	results := make([]result, len(contenders))
	failures := make([]error, len(contenders))
	for range l.repeats {
		for i, contender := range contenders {
			results[i].contender = contender
			if failures[i] != nil || l.ctx.Err() != nil {
				continue
			}
			mark := l.mark()
			figures, err := contender.run()
			l.stopSince(mark)
			if err != nil {
				failures[i], results[i].runs = fmt.Errorf("%s: %w", contender.name, err), nil
				continue
			}
			results[i].runs = append(results[i].runs, figures)
		}
	}
	return results, errors.Join(failures...)
}
