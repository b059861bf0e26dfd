package cli

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"dssihost/internal/supervisor/compile"
	"dssihost/internal/supervisor/offline"
	"dssihost/internal/supervisor/rig"
	"dssihost/internal/text/terminal"
	"dssihost/internal/text/usage"
	"dssihost/session"
)

const checkRate = 48000

func checkCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check SESSION",
		Short: "List every problem in a session file, without touching audio",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return usage.Errorf("check takes one session file")
			}
			return nil
		},
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
			return []cobra.Completion{"yaml", "yml"}, cobra.ShellCompDirectiveFilterFileExt
		},
		RunE: func(command *cobra.Command, args []string) error {
			loader, err := rig.FromFile(args[0])
			if err != nil {
				return err
			}
			r, problems, err := compile.Read(loader)
			if err != nil {
				return err
			}
			rate := cmp.Or(max(r.Audio.Rate, 0), checkRate)
			loader.WarnOfDoubts(r, rate)
			broken := r.Inspect(rate)
			var silent session.Problems
			if len(problems) == 0 && len(broken) == 0 {
				if silent, err = offline.CheckSounds(loader); err != nil {
					return err
				}
			}
			if problems = append(problems, loader.Locate(slices.Concat(r.Missing(), broken, silent))...); len(problems) > 0 {
				return problems
			}
			_, err = fmt.Fprintf(command.OutOrStdout(), "%s: ok, %s and %s\n",
				terminal.Printable(loader.Path), terminal.Plural(len(r.Tracks), "track"), terminal.Plural(len(r.Plugins), "plugin"))
			return err
		},
	}
}
