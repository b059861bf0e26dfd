package lv2

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

// What lv2_packages of scripts/lib/packages.sh hold on Debian 12.
const debianPlugins = 681

// broken plugins cannot be hosted. The message must name the cause.
var broken = map[string]string{
	"http://breakfastquay.com/rdf/lv2-rubberband#r3mono":   "lv2-rubberband.so",
	"http://breakfastquay.com/rdf/lv2-rubberband#r3stereo": "lv2-rubberband.so",
	"http://studionumbersix.com/foo/lv2/yc20":              "http://lv2plug.in/ns/ext/",
	"urn:50m30n3:plugins:SO-404":                           "undefined symbol",
	"urn:50m30n3:plugins:SO-666":                           "undefined symbol",
	"urn:50m30n3:plugins:SO-kl5":                           "undefined symbol",
}

// needFiles are parts of the URIs of instruments that are silent until they get a file.
var needFiles = []string{"sampler", "fluidsynth", "drumgizmo", "drumkv1", "samplv1"}

type listed struct {
	Plugin     string `json:"plugin"`
	Instrument bool   `json:"instrument"`
	Outputs    int    `json:"audio_outputs"`
}

// renderOffline renders in a network namespace, because ZynAddSubFX listens on every interface.
func (r rig) renderOffline(args ...string) (log string) {
	r.t.Helper()
	command := r.Command(r.t, append([]string{"render"}, args...)...)
	command.Path, command.Dir = testrig.Need(r.t, "unshare"), r.Home
	command.Args = append([]string{"unshare", "--net", "--map-root-user"}, command.Args...)
	render := testrig.Start(r.t, command)
	if code := render.Wait(r.t); code != 0 {
		r.t.Fatalf("render ended with %d", code)
	}
	return render.Stderr.String()
}

// Each plugin gets a track of its own, noise and two notes. Its stem shows whether it sounded.
func TestEveryInstalledPluginRuns(t *testing.T) {
	t.Parallel()
	r := rig{testrig.NewLV2(t, "*"), t}
	var all []listed
	if err := json.Unmarshal([]byte(r.Run(t, "list", "--format", "lv2", "--json").Stdout), &all); err != nil || len(all) < debianPlugins {
		t.Fatalf("%d plugins are listed: %v", len(all), err)
	}
	all = slices.DeleteFunc(all, func(plugin listed) bool { return broken[plugin.Plugin] != "" })
	input := testrig.WriteWAV(t, rate, noise(1, rate/2))
	song := testrig.WriteMIDI(t, testrig.MIDITrack{}.Note(100, 300, 1, 60, 100).Note(100, 300, 1, 38, 100))
	var silent []string
	for batch := range slices.Chunk(all, 64) {
		session, stems := "tracks:\n", t.TempDir()
		for n, plugin := range batch {
			source := "1"
			if plugin.Instrument {
				source = ""
			}
			session += fmt.Sprintf("  - {name: t%d, input: [%s], plugins: [%q]}\n", n, source, plugin.Plugin)
		}
		log := r.renderOffline(r.write(session), "--input", input, "--midi", song, "--tail", "0", "--stems", stems, "-o", filepath.Join(stems, "mix.wav"))
		for line := range strings.Lines(log) {
			if strings.HasPrefix(line, "dssihost: ") {
				t.Log(line)
			}
		}
		for n, plugin := range batch {
			peak := testrig.ReadAudio(t, filepath.Join(stems, fmt.Sprintf("t%d.wav", n))).Peak()
			needsFile := slices.ContainsFunc(needFiles, func(part string) bool { return strings.Contains(strings.ToLower(plugin.Plugin), part) })
			if !(peak < 1e4) || peak == 0 && plugin.Instrument && !needsFile {
				t.Errorf("%s peaks at %v", plugin.Plugin, peak)
			}
			if peak == 0 && plugin.Outputs > 0 {
				silent = append(silent, plugin.Plugin)
			}
		}
		_ = os.RemoveAll(stems) // the test's end would, too
	}
	t.Logf("%d plugins ran, and %d of them are silent at their defaults: %v", len(all), len(silent), silent)
	if len(all) < 670 || len(silent) > 40 { // most of them wait for a file
		t.Error("too few plugins sound")
	}
}

func TestBrokenPluginsFailWithTheirCauseWhileTheRestPlays(t *testing.T) {
	t.Parallel()
	chain := "@controls"
	for uri := range broken {
		chain += ", " + uri
	}
	r := newRig(t, "rubberband.lv2", "foo-yc20.lv2", "so-synth.lv2")
	l := r.startOn(testrig.JACKOptions{Sync: true}, `tracks: [{plugins: [`+chain+`]}]`)
	for _, plugin := range l.Status(t).Plugins[1:] {
		message := l.AwaitPlugin(t, plugin.ID, control.PluginMissing, 0).Message
		testrig.MustSay(t, message, broken[plugin.Plugin])
		r.expectRefusal(plugin.Plugin, broken[plugin.Plugin])
	}
	l.awaitLevel(0.125)
}
