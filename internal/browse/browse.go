// Package browse holds the commands that show installed plugins: list and info.
package browse

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/spf13/cobra"

	"dssihost/internal/catalog"
)

// summary is one plugin in `list --json`, and the start of `info --json`.
type summary struct {
	Plugin       string `json:"plugin"`
	Name         string `json:"name"`
	Kind         string `json:"kind"`
	Path         string `json:"path"`
	Label        string `json:"label"`
	ID           uint64 `json:"id"`
	Maker        string `json:"maker"`
	Synth        bool   `json:"synth"` // it takes MIDI
	AudioInputs  int    `json:"audio_inputs"`
	AudioOutputs int    `json:"audio_outputs"`
	HasGUI       bool   `json:"has_gui"`
}

func summarize(entry *catalog.Entry) summary {
	s := summary{
		Plugin: entry.Ref(), Name: entry.Name, Kind: entry.Kind, Path: entry.Path,
		Label: entry.Label, ID: entry.ID, Maker: entry.Maker,
		Synth:  entry.Features.Synth || entry.Features.MultipleSynths,
		HasGUI: len(entry.GUIs) > 0,
	}
	for _, port := range entry.Ports {
		switch {
		case port.Audio && port.Output:
			s.AudioOutputs++
		case port.Audio:
			s.AudioInputs++
		}
	}
	return s
}

// CompletePlugins offers the installed plugins to a shell's completion.
func CompletePlugins(_ *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	plugins, err := catalog.Scan()
	if err != nil {
		return nil, cobra.ShellCompDirectiveError
	}
	var completions []cobra.Completion
	for _, entry := range plugins.Entries() {
		if ref := entry.Ref(); strings.HasPrefix(ref, typed) {
			completions = append(completions, cobra.CompletionWithDesc(printable(ref), printable(entry.Name)))
		}
	}
	return completions, cobra.ShellCompDirectiveDefault
}

func writeJSON(out io.Writer, value any) error {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// table lines up columns. An empty row ends one set of columns and starts another.
type table struct{ *tabwriter.Writer }

func newTable(out io.Writer) table { return table{tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)} }

func (t table) row(cells ...string) {
	for i, cell := range cells {
		cells[i] = printable(cell)
	}
	fmt.Fprintln(t, strings.Join(cells, "\t"))
}

// printable keeps a plugin's text from moving the cursor or breaking a row.
func printable(text string) string {
	if !strings.ContainsFunc(text, unicode.IsControl) {
		return text
	}
	quoted := strconv.QuoteToGraphic(text)
	return quoted[1 : len(quoted)-1]
}
