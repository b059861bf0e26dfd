package list

import (
	"bufio"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"dssihost/internal/plugin/catalog"
	"dssihost/internal/text/terminal"
)

// ListCommand returns `dssihost list`.
func ListCommand() *cobra.Command {
	var asJSON, rescan bool
	command := &cobra.Command{
		Use:   "list [WORD...]",
		Short: "List the installed plugins",
		Long: "List the installed DSSI and LADSPA plugins. With words, list those that have each of them\n" +
			"in their file, label, name, maker or kind. Libraries that cannot be loaded are named on stderr.",
		Example:           "  dssihost list reverb\n  dssihost list dssi --json",
		Args:              cobra.ArbitraryArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, words []string) error {
			scan := catalog.Scan
			if rescan {
				scan = catalog.Rescan
			}
			plugins, err := scan()
			if err != nil {
				return err
			}
			found := search(plugins, words)
			if asJSON {
				return writeJSON(command.OutOrStdout(), found)
			}
			return writeList(command.OutOrStdout(), found)
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print a JSON array")
	command.Flags().BoolVar(&rescan, "rescan", false, "read every library again, and not the cache")
	return command
}

// search returns the plugins that fit, and logs what the user might miss among them.
func search(plugins *catalog.Catalog, words []string) []summary {
	for _, skipped := range plugins.Libraries().Skipped {
		if holdsAll(words, skipped.Path) {
			slog.Warn(fmt.Sprintf("Skipped %s: %s.", skipped.Path, skipped.Reason))
		}
	}
	found := []summary{}
	for _, entry := range plugins.Entries() {
		if holdsAll(words, entry.Ref(), entry.Name, entry.Maker, entry.Kind) {
			found = append(found, summarize(entry))
		}
	}
	if len(plugins.Entries()) == 0 {
		slog.Warn("No plugin is installed; `dssihost doctor` shows where they were looked for.")
	} else if len(found) == 0 {
		slog.Warn(fmt.Sprintf("None of the %d installed plugins matches %q.", len(plugins.Entries()), strings.Join(words, " ")))
	}
	return found
}

func holdsAll(words []string, texts ...string) bool {
	text := strings.ToLower(strings.Join(texts, "\n"))
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, strings.ToLower(word)) })
}

// refWidth is the most that the first column takes. Labels that are URLs run
// over it, so that they do not push every other row off the screen.
const refWidth = 44

func writeList(out io.Writer, plugins []summary) error {
	if len(plugins) == 0 {
		return nil
	}
	width := len("PLUGIN")
	for _, plugin := range plugins {
		width = min(max(width, len(plugin.Plugin)), refWidth)
	}
	buffer := bufio.NewWriter(out)
	fmt.Fprintf(buffer, "%-*s  KIND     IN  OUT  NAME\n", width, "PLUGIN")
	for _, plugin := range plugins {
		fmt.Fprintf(buffer, "%-*s  %-6s  %3d  %3d  %s\n",
			width, terminal.Printable(plugin.Plugin), plugin.Kind, plugin.AudioInputs, plugin.AudioOutputs, terminal.Printable(plugin.Name))
	}
	return buffer.Flush()
}
