// Package render is the render command: a rig played from files into files, as
// fast as it will go.
//
// A job (job.go) opens the files and starts an engine on the file driver. The
// pump (pump.go) then reads, waits and writes at once, a few cycles apart.
package render

import (
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

// Command returns `dssihost render`.
func Command() *cobra.Command {
	var o options
	command := &cobra.Command{
		Use:   "render SESSION | PLUGIN... -o OUT [--midi FILE] [--input FILE]",
		Short: "Render a session file, or a chain of plugins, to an audio file",
		Long: "Play a MIDI file, an audio file or both through a session or a chain of plugins, as fast as\n" +
			"it will go. The plugins' latency is trimmed. A render that fails leaves OUT as it was.",
		Example: "  dssihost render stage.yaml --midi song.mid -o song.wav\n" +
			"  dssihost render valve gverb --input guitar.flac -o wet.flac --format s16 --dither tpdf\n" +
			"  dssihost render hexter --midi song.mid -o - | ffmpeg -i - song.mp3",
		DisableFlagsInUseLine: true,
		RunE: func(command *cobra.Command, args []string) error {
			ctx, stop := signal.NotifyContext(command.Context(), interruptions()...)
			defer stop()
			// A reader that goes away is then a write error, after which the temporary files are removed.
			signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
			return render(ctx, o, args)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVarP(&o.output, "output", "o", "", "write `OUT`: a .wav or .flac file, or - for WAV on standard output")
	flags.StringVar(&o.midi, "midi", "", "play a MIDI `FILE`")
	flags.StringVar(&o.input, "input", "", "feed a WAV, FLAC or AIFF `FILE` to the inputs; - is standard input")
	flags.StringVar(&o.stems, "stems", "", "also write each track to a file of its own in `DIR`")
	flags.StringVar(&o.format, "format", "", "the sample `FORMAT`: f32, s16, s24 or s32 (default f32; s24 for FLAC)")
	flags.StringVar(&o.dither, "dither", "none", "the `KIND` of dither for integer formats: none or tpdf")
	flags.StringVar(&o.tail, "tail", "auto", "`SECONDS` to add at the end, or auto: until the sound has died away")
	flags.IntVar(&o.rate, "rate", 0, "the sample rate in `HZ` (default: the input's, else the session's, else 48000)")
	flags.IntVar(&o.period, "period", 0, "run plugins in blocks of `FRAMES` (default: the session's, else 1024)")
	flags.IntVar(&o.threads, "threads", 0, "use at most `N` audio threads (default: one a core)")
	flags.BoolVar(&o.noState, "no-state", false, "leave out the live changes in the session's state file")

	// The flags exist, so none of these can fail.
	for flag, words := range map[string][]string{"format": {"f32", "s16", "s24", "s32"}, "dither": {"none", "tpdf"}, "tail": {"auto", "0"}} {
		_ = command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
	}
	_ = command.MarkFlagDirname("stems")
	return command
}

// interruptions leaves out a hang-up that nohup has turned off.
func interruptions() []os.Signal {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) {
		signals = append(signals, syscall.SIGHUP)
	}
	return signals
}
