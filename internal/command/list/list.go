package list

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"dssihost/internal/plugin/catalog"
	"dssihost/internal/text/terminal"
)

// ListCommand returns `dssihost list`.
func ListCommand() *cobra.Command {
	var asJSON, rescan bool
	var wanted selection
	command := &cobra.Command{
		Use:   "list [WORD...]",
		Short: "List the installed plugins",
		Long: "List the installed DSSI, LADSPA and LV2 plugins. With words, list those that have each of them\n" +
			"in their file, label, name, maker, kind or class. Libraries that cannot be loaded are named on stderr.",
		Example:           "  dssihost list reverb\n  dssihost list --instruments\n  dssihost list --format lv2 --json",
		Args:              cobra.ArbitraryArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, words []string) error {
			wanted.words, wanted.kind = words, strings.ToLower(wanted.kind)
			if err := wanted.check(); err != nil {
				return err
			}
			scan := catalog.Scan
			if rescan {
				scan = catalog.Rescan
			}
			plugins, err := scan()
			if err != nil {
				return err
			}
			installed, err := wanted.read(plugins)
			if err != nil {
				return err
			}
			found := wanted.search(installed)
			if asJSON {
				return writeJSON(command.OutOrStdout(), found)
			}
			return writeList(command.OutOrStdout(), found)
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print a JSON array")
	command.Flags().BoolVar(&rescan, "rescan", false, "read every library again, and not the cache")
	command.Flags().BoolVar(&wanted.instruments, "instruments", false, "only those that play notes")
	command.Flags().BoolVar(&wanted.effects, "effects", false, "all but the instruments")
	command.Flags().StringVar(&wanted.kind, "format", "", "only those of one `FORMAT`: dssi, ladspa or lv2")
	_ = command.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(kinds, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	return command
}

// refWidth is the most that the first column takes. Labels that are URLs run
// over it, so that they do not push every other row off the screen.
const refWidth = 52

func writeList(out io.Writer, plugins []summary) error {
	if len(plugins) == 0 {
		return nil
	}
	width, classWidth := len("PLUGIN"), len("CLASS")
	for _, plugin := range plugins {
		width = min(max(width, len(plugin.Plugin)), refWidth)
		classWidth = max(classWidth, len(plugin.Class))
	}
	buffer := bufio.NewWriter(out)
	fmt.Fprintf(buffer, "%-*s  KIND     IN  OUT  %-*s  NAME\n", width, "PLUGIN", classWidth, "CLASS")
	for _, plugin := range plugins {
		fmt.Fprintf(buffer, "%-*s  %-6s  %3d  %3d  %-*s  %s\n",
			width, terminal.Printable(plugin.Plugin), plugin.Kind, plugin.AudioInputs, plugin.AudioOutputs,
			classWidth, terminal.Printable(cmp.Or(plugin.Class, "-")), terminal.Printable(plugin.Name))
	}
	return buffer.Flush()
}
