// Package cli is the command line: it reads flags and calls the packages that do the work.
package cli

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"dssihost/internal/command/ctl"
	"dssihost/internal/command/doctor"
	"dssihost/internal/command/dropin"
	"dssihost/internal/command/list"
	"dssihost/internal/command/panel"
	"dssihost/internal/command/render"
	"dssihost/internal/engine"
	"dssihost/internal/plugin/catalog"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/console"
	"dssihost/internal/text/usage"
	"dssihost/internal/text/version"
	"dssihost/session"
)

const (
	programName = "dssihost"
	compatName  = "jack-dssi-host"
)

// Main runs a command line, and returns the exit code.
func Main(commandLine []string) int {
	program, args := commandLine[0], commandLine[1:]
	name, first := strings.TrimSuffix(filepath.Base(program), ".exe"), ""
	if len(args) > 0 {
		first = args[0]
	}
	slog.SetDefault(slog.New(newLogHandler(console.Log)))
	switch {
	case first == wire.ChildCommand:
		return engine.Main(args[1:])
	case first == catalog.ChildCommand:
		return catalog.ServeScan(args[1:])
	case first == panel.ChildCommand && len(args) == 2:
		return panel.Serve(args[1])
	case name == compatName, len(args) == 0 && name != programName && dropin.LinkedPlugin(program):
		return dropin.Main(program, args)
	case first == compatName:
		return dropin.Main(compatName, args[1:])
	case len(args) == 0 && os.Getenv(nsmVariable) != "": // a session manager starts programs by their bare name
		args = []string{"run"}
	}
	return execute(args)
}

func execute(args []string) int {
	root, started := rootCommand(), false
	root.SetArgs(args)
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }
	command, err := root.ExecuteC()
	if err == nil {
		return 0
	}
	problems, isList := errors.AsType[session.Problems](err)
	if isList && len(problems) > 0 && problems[0].File != "" && problems.Error() == err.Error() {
		fmt.Fprintln(os.Stderr, printableLines(err.Error())) // file:line first, for editors
	} else {
		fmt.Fprintf(os.Stderr, "%s: %s\n", programName, printableLines(err.Error()))
	}
	if _, misused := errors.AsType[usage.Error](err); misused || !started {
		fmt.Fprintf(os.Stderr, "See `%s --help`.\n", command.CommandPath())
		return 2
	}
	return 1
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   programName,
		Short: "A headless server for DSSI, LADSPA and LV2 plugins",
		Long: "dssihost plays DSSI, LADSPA and LV2 plugins through JACK, ALSA or ASIO from one session file,\n" +
			"and remembers every live change beside it.",
		Example: "  dssihost example demo && dssihost run demo.yaml --midi demo.mid --loop\n" +
			"  dssihost list synth\n  dssihost run hexter gverb\n  dssihost run stage.yaml\n" +
			"  dssihost render stage.yaml --midi song.mid -o song.wav",
		Version: version.String(), SilenceErrors: true, SilenceUsage: true,
		RunE: func(command *cobra.Command, _ []string) error {
			command.SetOut(os.Stderr)
			return errors.Join(command.Help(), usage.Errorf("name a command"))
		},
	}
	root.SetVersionTemplate(programName + " {{.Version}}\n")
	root.AddCommand(
		list.ListCommand(), list.InfoCommand(), checkCommand(), runCommand(), withRigCompletion(render.Command()),
		ctl.Command(), doctor.Command(), doctor.DevicesCommand(), panel.Command(), exampleCommand(), manCommand(),
		// Main takes it before cobra can, whose flags are of another kind. This is for help and completion.
		&cobra.Command{
			Use: compatName + " ARGS...", Short: "Stand in for jack-dssi-host, with its command line",
			Long: "Stand in for jack-dssi-host, with its command line, which -h lists.\nA symlink of that name to dssihost does the same.",
			Run:  func(*cobra.Command, []string) {},
		},
	)
	explainMisuse(root)
	return root
}

func withRigCompletion(command *cobra.Command) *cobra.Command {
	command.ValidArgsFunction = completeRig
	return command
}
