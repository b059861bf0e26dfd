package catalog

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"dssihost/internal/test/testrig"
)

const prefixes = `@prefix lv2: <http://lv2plug.in/ns/lv2core#> . @prefix pset: <http://lv2plug.in/ns/ext/presets#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix doap: <http://usefulinc.com/ns/doap#> .
`

// writeBundle writes plugins, given as URI and name in turn, each with one control and a file of its own.
func writeBundle(t *testing.T, bundle string, plugins ...string) {
	t.Helper()
	manifest := prefixes
	for i := 0; i < len(plugins); i += 2 {
		file := fmt.Sprintf("%d.ttl", i/2)
		manifest += fmt.Sprintf("<%s> a lv2:Plugin ; lv2:binary <code> ; rdfs:seeAlso <%s> .\n", plugins[i], file)
		write(t, bundle+"/"+file, fmt.Appendf([]byte(prefixes), `<%s> doap:name %q ;
			lv2:port [ a lv2:InputPort, lv2:ControlPort ; lv2:index 0 ; lv2:symbol "gain" ; lv2:name "Gain" ] .`, plugins[i], plugins[i+1]), 0o644)
	}
	write(t, bundle+"/code", nil, 0o644)
	write(t, bundle+"/manifest.ttl", []byte(manifest), 0o644)
}

// addPresets makes the bundle if need be, and gives its manifest an age.
func addPresets(t *testing.T, bundle, uri string, age time.Duration, names ...string) {
	t.Helper()
	path := bundle + "/manifest.ttl"
	manifest, _ := os.ReadFile(path)
	manifest = append(manifest, prefixes...)
	for i, name := range names {
		manifest = fmt.Appendf(manifest, `<preset%d> a pset:Preset ; lv2:appliesTo <%s> ; rdfs:label %q ;
			lv2:port [ lv2:symbol "gain" ; pset:value %d ] .`+"\n", i, uri, name, i)
	}
	write(t, path, manifest, 0o644)
	testrig.Must(t, os.Chtimes(path, time.Time{}, time.Now().Add(-age)))
}

func expectPresets(t *testing.T, entry *Entry, want ...string) {
	t.Helper()
	var names []string
	for _, preset := range entry.Presets {
		names = append(names, preset.Name)
	}
	if !slices.Equal(names, want) || entry.HasPrograms != (len(want) > 0) {
		t.Errorf("got the presets %q and HasPrograms %v, want %q", names, entry.HasPrograms, want)
	}
}

func cachedBundles() (names []string) {
	for path := range maps.Keys(loadCache(lv2).Libraries) {
		names = append(names, filepath.Base(path))
	}
	slices.Sort(names)
	return names
}

func TestBundlesAreReadOnlyWhenNeeded(t *testing.T) {
	folder := searchOnly(t, "probe")
	writeBundle(t, folder+"/a.lv2", "urn:test:a", "A")
	writeBundle(t, folder+"/b.lv2", "urn:test:b", "B")
	addPresets(t, folder+"/mine.lv2", "urn:test:a", 0, "Mine")
	c := must(Scan())
	must(c.Find("probe", ""))
	_, err := c.Find("gone.so:gone", "")
	expectError(t, err, "is not installed")
	if read := cachedBundles(); len(read) > 0 {
		t.Errorf("the names of libraries had %q read", read)
	}
	expectPresets(t, must(c.Find("urn:test:a", "")), "Mine")
	if read := cachedBundles(); !slices.Equal(read, []string{"a.lv2", "mine.lv2"}) {
		t.Errorf("one URI had %q read", read)
	}
}

func TestABundleIsCachedUntilAnyOfItsFilesChanges(t *testing.T) {
	bundle := searchOnly(t) + "/no suffix"
	writeBundle(t, bundle, "urn:test:a", "Old")
	write(t, bundle+"/deep/notes", nil, 0o644)
	name := func() string { return must(must(Scan()).Find("urn:test:a", "")).Name }
	name()
	file := bundle + "/0.ttl"
	before := must(os.Stat(file))
	write(t, file, []byte(strings.Replace(string(must(os.ReadFile(file))), "Old", "New", 1)), 0o644)
	testrig.Must(t, os.Chtimes(file, time.Time{}, before.ModTime()))
	if got := name(); got != "Old" {
		t.Errorf("a bundle that looks the same was read again, as %s", got)
	}
	write(t, bundle+"/deep/notes", []byte("changed"), 0o644)
	if got := name(); got != "New" {
		t.Errorf("a bundle that has changed is still %s", got)
	}
}

func TestWhatIsInstalledLaterIsFound(t *testing.T) {
	folder := searchOnly(t)
	c := must(Scan())
	if _, err := c.FindInstalled("urn:test:a"); !errors.Is(err, ErrNotInstalled) || len(c.Entries()) > 0 {
		t.Fatal(err, c.Entries())
	}
	writeBundle(t, folder+"/a.lv2", "urn:test:a", "A")
	install(t, "probe", folder+"/probe.so")
	must(c.FindInstalled("probe"))
	expectPresets(t, must(c.FindInstalled("urn:test:a")))
	addPresets(t, folder+"/mine.lv2", "urn:test:a", 0, "Mine")
	expectPresets(t, must(c.FindInstalled("A")), "Mine")
	testrig.Must(t, os.RemoveAll(folder+"/a.lv2"))
	if entries := c.Entries(); len(entries) != 1 {
		t.Errorf("after the bundle has gone there are %d plugins", len(entries))
	}
}

func TestPresetsKeepTheirNumbers(t *testing.T) {
	const uri = "urn:test:a"
	first, second := searchOnly(t), t.TempDir()
	t.Setenv("LV2_PATH", first+":"+second)
	for folder, presets := range map[string][]string{first: {"Warm", "bright"}, second: {"Hidden"}} {
		writeBundle(t, folder+"/a.lv2", uri, folder)
		addPresets(t, folder+"/a.lv2", uri, 0, presets...)
	}
	addPresets(t, second+"/old.lv2", uri, time.Hour, "Zither", "warm")
	addPresets(t, second+"/other.lv2", "urn:test:b", time.Hour, "Another's")
	c := must(Scan())
	entry := must(c.Find(uri, ""))
	if entry.Name != first || entry.Presets[0].Values[0].Value != 1 {
		t.Errorf("took the plugin from %s, with %v", entry.Name, entry.Presets[0])
	}
	expectPresets(t, entry, "bright", "Warm", "warm (2)", "Zither")
	addPresets(t, first+"/0new.lv2", uri, time.Minute, "Alto", "Warm")
	want := []string{"bright", "Warm", "warm (2)", "Zither", "Alto", "Warm (3)"}
	expectPresets(t, must(c.Find(uri, "")), want...)
	expectPresets(t, c.Entries()[0], want...)
}

func TestNamesOfLV2Plugins(t *testing.T) {
	const lsp = "http://lsp-plug.in/plugins/ladspa/comp_delay_mono"
	folder, elsewhere := searchOnly(t, "probe"), t.TempDir()
	testrig.Must(t, os.Symlink(must(filepath.Glob("/usr/lib/ladspa/lsp-plugins-ladspa*.so"))[0], folder+"/lsp.so"))
	writeBundle(t, folder+"/a.lv2", "http://test.example/probe", "Other probe", lsp, "Same label",
		"http://test.example/eq#mono", "M/S Equaliser", "urn:test:gate#mono", "Gate")
	writeBundle(t, elsewhere+"/mine.lv2", "urn:mine:one", "One", "urn:mine:two", "Two")
	addPresets(t, folder+"/preset.lv2", "urn:mine:two", 0, "Installed")
	c := must(Scan())
	for ref, want := range map[string]string{
		"probe": "probe.so:probe", "lv2:probe": "http://test.example/probe", "other PROBE": "http://test.example/probe",
		lsp: "lsp.so:" + lsp, "lv2:" + lsp: "lv2:" + lsp, "Same label": "lv2:" + lsp,
		"eq#mono": "http://test.example/eq#mono", "M/S Equaliser": "http://test.example/eq#mono",
		"lv2:urn:test:gate#mono": "urn:test:gate#mono", "./mine.lv2:urn:mine:one": "urn:mine:one",
	} {
		if entry, err := c.Find(ref, elsewhere); err != nil || entry.Ref() != want {
			t.Errorf("%s: got %v, want %s", ref, err, want)
		}
	}
	expectPresets(t, must(c.Find("./mine.lv2:two", elsewhere)), "Installed")
	for ref, want := range map[string]string{
		"mono":                        "choose one of http://test.example/eq#mono, urn:test:gate#mono",
		"http://test.example/eq#mnoo": `did you mean "http://test.example/eq#mono"?`,
		"Other prboe":                 `did you mean "http://test.example/probe"?`,
		"a.lv2":                       `"a.lv2" names 4 plugins`,
		"./mine.lv2":                  "choose one of urn:mine:one, urn:mine:two",
		"./mine.lv2:three":            "it has urn:mine:one, urn:mine:two",
		folder + "/preset.lv2":        "it holds no plugin",
	} {
		_, err := c.Find(ref, elsewhere)
		expectError(t, err, want)
	}
	if _, err := c.FindInstalled(elsewhere + "/mine.lv2:one"); !errors.Is(err, ErrNotInstalled) {
		t.Errorf("FindInstalled took a path: %v", err)
	}
}

func TestADamagedBundleCostsOnlyWhatIsDamaged(t *testing.T) {
	cut := func(path string) error { return os.Truncate(path, must(os.Stat(path)).Size()-4) }
	for name, c := range map[string]struct {
		file, reason string
		damage       func(path string) error
		left         int
	}{
		"manifest cut":  {"manifest.ttl", "it is damaged: manifest.ttl:", cut, 1},
		"no manifest":   {"manifest.ttl", "its manifest.ttl cannot be read", os.Remove, 1},
		"no code":       {"code", "code cannot be read: no such file or directory; 2 of its", os.Remove, 1},
		"one file cut":  {"0.ttl", "it is damaged: 0.ttl:", cut, 2},
		"one file gone": {"0.ttl", "0.ttl", os.Remove, 2},
	} {
		t.Run(name, func(t *testing.T) {
			folder := searchOnly(t)
			writeBundle(t, folder+"/bad.lv2", "urn:test:bad", "Bad", "urn:test:sibling", "Sibling")
			writeBundle(t, folder+"/good.lv2", "urn:test:good", "Good")
			testrig.Must(t, c.damage(folder+"/bad.lv2/"+c.file))
			plugins := must(Scan())
			listing := must(plugins.Bundles())
			if len(listing.Entries) != c.left || len(listing.Skipped) != 1 || !strings.Contains(listing.Skipped[0].Reason, c.reason) {
				t.Errorf("found %d and skipped %q", len(listing.Entries), listing.Skipped)
			}
			must(plugins.Find("urn:test:good", ""))
			_, err := plugins.Find("urn:test:bad", "")
			expectError(t, err, c.reason)
			if !errors.Is(err, ErrNotInstalled) {
				t.Errorf("%v does not count as not installed", err)
			}
		})
	}
}

func TestAURIOnASystemWithNoLV2(t *testing.T) {
	searchOnly(t, "probe")
	c := must(Scan())
	c.bundles = nil
	_, err := c.Find("http://test.example/amp", "")
	expectError(t, err, "LV2 plugins work on Linux only")
	_, err = c.Find("prboe", "")
	expectError(t, err, `did you mean "probe.so:probe"?`)
}
