// Package ctl is the command line's remote control: a client of package httpapi.
package ctl

import (
	"time"

	"github.com/spf13/cobra"

	"dssihost/internal/text/usage"
)

// options are the flags that all subcommands share.
type options struct {
	name      string
	url       string
	tokenFile string
	json      bool
	timeout   time.Duration
}

// Command returns `dssihost ctl`.
func Command() *cobra.Command {
	o := new(options)
	command := &cobra.Command{
		Use:   "ctl",
		Short: "Control a running daemon",
		Long: "Control a running daemon. It finds your daemon by itself; with several, choose one with --name.\n" +
			"It exits with 0 on success, 1 on failure and 2 on wrong usage.",
		Example: "  dssihost ctl status\n  dssihost ctl set dx7/Volume -3\n  dssihost ctl scene chorus",
		Args:    noSubcommand,
		RunE: func(command *cobra.Command, _ []string) error {
			return usage.Errorf("%s needs a command, such as status; --help lists them", command.CommandPath())
		},
	}
	flags := command.PersistentFlags()
	flags.StringVar(&o.name, "name", "", "the daemon's `NAME`, when several run")
	flags.StringVar(&o.url, "url", "", "the daemon's HTTP `URL`, for one on another machine or of another user")
	flags.StringVar(&o.tokenFile, "token-file", "", "the `FILE` that holds the token for --url (default $"+tokenVariable+")")
	flags.BoolVar(&o.json, "json", false, "print JSON")
	flags.DurationVar(&o.timeout, "timeout", 2*time.Minute, "how long to wait for an answer; 0 is for ever")
	o.completeFlag(command, "name", daemonNames)
	command.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return usage.Errorf("%v", err) })
	command.AddCommand(
		o.status(), o.get(), o.set(), o.program(), o.preset(), o.configure(), o.note(), o.midi(), o.gui(),
		o.scene(), o.learn(), o.mappings(), o.transport(), o.record(), o.tracks(), o.plugins(),
		o.trigger("save", "Write the live rig to the session file"),
		o.trigger("reload", "Apply what differs in the session file"),
		o.trigger("panic", "End every note"),
		o.trigger("panel", "Open the audio device's own settings window"),
		o.watch(), o.daemons(), o.quit(),
	)
	return command
}

// job is one run of a subcommand.
type job struct {
	*client
	printer
	args []string
}

// spec describes a subcommand.
type spec struct {
	use, short, example string
	least, most         int  // how many arguments; most may be unlimited
	signed              bool // an argument may be a negative number
	suggest             []suggester
	run                 func(job) error
}

const unlimited = 1 << 30

func (o *options) command(s spec) *cobra.Command {
	command := &cobra.Command{Use: s.use, Short: s.short, Example: s.example, ValidArgsFunction: o.complete(s)}
	command.Flags().SetInterspersed(!s.signed)
	command.Args = cobra.ArbitraryArgs
	command.RunE = func(command *cobra.Command, args []string) error {
		args, err := s.positional(command, args)
		if err != nil {
			return usage.Errorf("%v", err)
		}
		if help, _ := command.Flags().GetBool("help"); help {
			return command.Help()
		}
		if command.HasSubCommands() && len(args) > 0 {
			return noSubcommand(command, args)
		}
		if len(args) < s.least || len(args) > s.most {
			return usage.Errorf("wrong number of arguments; usage: %s", command.UseLine())
		}
		if o.name != "" && o.url != "" {
			return usage.Errorf("give --name or --url, not both")
		}
		daemon := o.client(command.Context(), o.timeout)
		return s.run(job{client: daemon, printer: printer{out: command.OutOrStdout(), json: o.json}, args: args})
	}
	return command
}
