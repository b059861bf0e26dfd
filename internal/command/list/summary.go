// Package list holds the commands that show installed plugins: list and info.
package list

import (
	"encoding/json"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"dssihost/internal/plugin/catalog"
	"dssihost/internal/text/terminal"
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
	Class        string `json:"class"`
	Instrument   bool   `json:"instrument"`
	Presets      int    `json:"presets"`
}

func summarize(entry *catalog.Entry) summary {
	s := summary{
		Plugin: entry.Ref(), Name: entry.Name, Kind: entry.Kind, Path: entry.Path,
		Label: entry.Label, ID: entry.Claims.ID, Maker: entry.Maker,
		Synth:  entry.TakesMIDI,
		HasGUI: len(entry.GUIs) > 0,
		Class:  entry.Class, Instrument: entry.Instrument, Presets: len(entry.Presets),
	}
	s.AudioInputs, s.AudioOutputs = entry.AudioPorts()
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
			completions = append(completions, cobra.CompletionWithDesc(terminal.Printable(ref), terminal.Printable(entry.Name)))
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
