// Package doctor is `dssihost doctor`: it checks what the daemon needs of a
// machine, and says how to mend what is missing.
package doctor

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"dssihost/internal/text/terminal"
	"dssihost/internal/text/usage"
)

type verdict string

const (
	fine    verdict = "ok"
	warning verdict = "warn" // the daemon plays, but not at its best
	failure verdict = "fail" // nothing can be heard
)

// finding is the result of one check. Its JSON form is a promise to users.
type finding struct {
	Check  string  `json:"check"`
	Status verdict `json:"status"`
	Detail string  `json:"detail"`
	Fix    string  `json:"fix"` // empty when the status is ok
}

// Command returns `dssihost doctor`.
func Command() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "doctor",
		Short: "Check audio, real-time limits and plugin folders",
		Long: "Check JACK, the sound card, MIDI, the real-time and memory-lock limits and the plugin folders,\n" +
			"and say how to fix each. It exits with 1 only if nothing could be heard: no output, or no plugin.",
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) > 0 {
				return usage.Errorf("doctor takes no arguments, but got %q", args[0])
			}
			findings := slices.Concat(checkAudio(), checkSystem(), checkPlugins())
			write := writeText
			if asJSON {
				write = writeJSON
			}
			if err := write(command.OutOrStdout(), findings); err != nil {
				return err
			}
			if slices.ContainsFunc(findings, func(f finding) bool { return f.Status == failure }) {
				return errors.New(`nothing can be heard until the checks marked "fail" are fixed`)
			}
			return nil
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print an array of {check, status, detail, fix}")
	return command
}

func writeJSON(out io.Writer, findings []finding) error {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(findings)
}

func writeText(out io.Writer, findings []finding) error {
	var text strings.Builder
	for _, f := range findings {
		fmt.Fprintf(&text, "%-4s  %-14s %s\n", f.Status, f.Check, terminal.Printable(f.Detail))
		if f.Fix != "" {
			fmt.Fprintf(&text, "%20s %s\n", "fix:", terminal.Printable(f.Fix))
		}
	}
	_, err := io.WriteString(out, text.String())
	return err
}
