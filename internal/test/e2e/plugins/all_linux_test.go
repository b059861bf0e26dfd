package plugins

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

// What the plugin packages of scripts/lib/packages.sh hold on Debian 12.
const debianPlugins = 541

type listed struct {
	Plugin  string `json:"plugin"`
	Synth   bool   `json:"synth"`
	Outputs int    `json:"audio_outputs"`
	Inputs  int    `json:"audio_inputs"`
}

// Each plugin gets a track of its own, a sine and a note. Its stem shows whether it sounded.
func TestEveryInstalledPluginRunsInTheEngine(t *testing.T) {
	t.Parallel()
	var all []listed
	if err := json.Unmarshal([]byte(environment(t).Run(t, "list", "--json").Stdout), &all); err != nil || len(all) < debianPlugins {
		t.Fatalf("%d plugins are listed: %v", len(all), err)
	}
	input := sine(t, 440)
	song := testrig.WriteMIDI(t, testrig.MIDITrack{}.Note(0, 200, 1, 60, 100))
	var silent []string
	for batch := range slices.Chunk(all, 64) {
		session, stems := "tracks:\n", t.TempDir()
		for n, plugin := range batch {
			session += fmt.Sprintf("  - {name: t%d, input: [%s], plugins: [%q]}\n", n, strings.Repeat("1", min(plugin.Inputs, 1)), plugin.Plugin)
		}
		if peak := render(t, session, "--input", input, "--midi", song, "--stems", stems).Peak(); !(peak > 0 && peak < 1e6) {
			t.Errorf("from %s on, the mix peaks at %v", batch[0].Plugin, peak)
		}
		for n, plugin := range batch {
			if plugin.Outputs > 0 && testrig.ReadAudio(t, filepath.Join(stems, fmt.Sprintf("t%d.wav", n))).Peak() == 0 {
				silent = append(silent, plugin.Plugin)
				needsFile := strings.Contains(plugin.Plugin, "sampler") || strings.Contains(plugin.Plugin, "fluidsynth")
				if plugin.Synth && !needsFile {
					t.Errorf("%s played no note", plugin.Plugin)
				}
			}
		}
		_ = os.RemoveAll(stems) // the test's end would, too
	}
	t.Logf("%d of %d are silent at their defaults: %v", len(silent), len(all), silent)
	if len(silent) > len(all)/8 {
		t.Error("too many are silent")
	}
}
