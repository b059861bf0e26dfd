package cli

import (
	"fmt"
	"log/slog"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"dssihost/internal/command/daemon"
	"dssihost/internal/command/list"
	"dssihost/internal/control"
	"dssihost/internal/control/nsm"
	"dssihost/internal/driver"
	"dssihost/internal/media/smf"
	"dssihost/internal/supervisor/rig"
	"dssihost/internal/text/usage"
	"dssihost/session"
)

const (
	nsmVariable   = "NSM_URL"
	tokenVariable = "DSSIHOST_TOKEN"
)

var driverNames = []string{driver.Auto, driver.JACK, driver.ALSA, driver.ASIO, driver.Null}

type runOptions struct {
	daemon.Options
	midi, tokenFile string
}

func runCommand() *cobra.Command {
	var o runOptions
	command := &cobra.Command{
		Use:   "run SESSION | PLUGIN...",
		Short: "Play a session file, or a chain of plugins",
		Long: "Play a session file, or a chain of plugins, until SIGINT or SIGTERM. SIGHUP reloads the file.\n" +
			"Once audio runs it prints one line on standard output: ready osc=URL http=URL.",
		Example:           "  dssihost run stage.yaml\n  dssihost run hexter gverb --gui\n  dssihost run stage.yaml --midi song.mid --loop",
		ValidArgsFunction: completeRig,
		RunE: func(command *cobra.Command, args []string) error {
			o.OSC.Explicit, o.HTTP.Explicit = command.Flags().Changed("osc"), command.Flags().Changed("http")
			if err := o.check(command); err != nil {
				return err
			}
			return o.run(args)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&o.Driver, "driver", "", "the audio `DRIVER`: "+strings.Join(driverNames, ", ")+" (default: the session's, else auto)")
	flags.StringVar(&o.Name, "name", "", "the JACK and ALSA client `NAME` (default: the session's, else dssihost)")
	flags.IntVar(&o.Rate, "rate", 0, "the sample rate in `HZ`; JACK sets its own")
	flags.IntVar(&o.Period, "period", 0, "the period in `FRAMES`; JACK sets its own")
	flags.IntVar(&o.Threads, "threads", 0, "use at most `N` audio threads (default: one a core)")
	flags.StringVar(&o.OSC.Value, "osc", "127.0.0.1:7770", "the `ADDR` for OSC and plugin GUIs, or off")
	flags.StringVar(&o.HTTP.Value, "http", "127.0.0.1:7771", "the `ADDR` for the web page and ctl, or off; beyond loopback it needs a token")
	flags.StringVar(&o.tokenFile, "token-file", "", "the `FILE` that holds the HTTP token (default $"+tokenVariable+")")
	flags.StringVar(&o.StatePath, "state", "", "keep live changes in `FILE` (default: NAME.state.yaml beside the session)")
	flags.BoolVar(&o.NoState, "no-state", false, "read and write no state file")
	flags.BoolVar(&o.AllGUIs, "gui", false, "open every plugin's window")
	flags.StringVar(&o.midi, "midi", "", "play a MIDI `FILE`")
	flags.BoolVar(&o.Loop, "loop", false, "play the MIDI file again and again")
	flags.BoolVar(&o.Watch, "watch", false, "reload the session file whenever it changes")
	_ = command.RegisterFlagCompletionFunc("driver", cobra.FixedCompletions(driverNames, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	return command
}

// completeRig leaves files to the shell when no plugin's name fits.
func completeRig(command *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if typed == "" && len(args) == 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	plugins, _ := list.CompletePlugins(command, args, typed)
	return plugins, cobra.ShellCompDirectiveDefault
}

func (o *runOptions) check(command *cobra.Command) error {
	if err := noEmptyFlags(command, "driver", "state", "midi", "token-file"); err != nil {
		return err
	}
	o.Driver = strings.ToLower(o.Driver)
	for _, address := range []*string{&o.OSC.Value, &o.HTTP.Value} {
		if strings.EqualFold(*address, daemon.Off) {
			*address = daemon.Off
		}
	}
	switch {
	case o.Driver != "" && !slices.Contains(driverNames, o.Driver):
		return usage.Errorf("--driver is one of %s, not %q", strings.Join(driverNames, ", "), o.Driver)
	case o.NoState && o.StatePath != "":
		return usage.Errorf("give --state or --no-state, not both")
	case o.Loop && o.midi == "":
		return usage.Errorf("--loop needs a file to play: add --midi FILE")
	case o.AllGUIs && o.OSC.Value == daemon.Off:
		return usage.Errorf("plugin windows talk OSC, so --gui cannot go with --osc off")
	}
	if command.Flags().Changed("name") {
		named := session.New()
		named.Name = o.Name
		if problems := named.Check(); len(problems) > 0 {
			return usage.Errorf("--name: %v", problems)
		}
	}
	return rig.CheckFlags(o.Rate, o.Period, o.Threads)
}

func (o *runOptions) run(args []string) (err error) {
	if o.Token, err = readToken(o.tokenFile); err != nil {
		return err
	}
	if o.midi != "" {
		if o.Song, err = smf.Load(o.midi); err != nil {
			return fmt.Errorf("cannot play the MIDI file: %w", err)
		}
		for _, warning := range o.Song.Warnings {
			slog.Warn(o.midi + ": " + warning)
		}
	}
	if url := os.Getenv(nsmVariable); url != "" {
		return o.runManaged(url, args)
	}
	if o.Loader, err = rig.Open(args); err != nil {
		return err
	}
	if o.Watch && o.Loader.Path == "" {
		return usage.Errorf("--watch needs a session file")
	}
	return daemon.Run(o.Options)
}

// runManaged plays the session that a session manager keeps. A file on the command line is what it starts as.
func (o *runOptions) runManaged(url string, args []string) error {
	template := ""
	if len(args) > 0 {
		given, err := rig.Open(args)
		if err != nil {
			return err
		}
		if template = given.Path; template == "" {
			return usage.Errorf("under a session manager, give a session file or nothing; to play bare plugins unset $%s", nsmVariable)
		}
	}
	client, err := nsm.Announce(url)
	if err != nil {
		return err
	}
	defer client.Close()
	if err = client.Prepare(template); err == nil {
		o.Loader, err = rig.FromFile(client.SessionPath())
	}
	if err == nil {
		o.Name, o.Playing = client.Name(), func(h control.Host) { client.Serve(h) }
		err = daemon.Run(o.Options)
	}
	if err != nil {
		client.Fail(err)
	}
	return err
}

func readToken(path string) (string, error) {
	if path == "" {
		return os.Getenv(tokenVariable), nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return "", fmt.Errorf("cannot read the token: %w", err)
	}
	token := strings.TrimSpace(strings.TrimPrefix(string(text), "\ufeff"))
	if token == "" {
		return "", fmt.Errorf("%s is empty; put a long random word in it", path)
	}
	return token, nil
}
