package catalog

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"dssihost/internal/test/testrig"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// searchOnly makes a new folder the whole search path, with an empty cache.
func searchOnly(t *testing.T, plugins ...string) string {
	t.Helper()
	folder := t.TempDir()
	t.Setenv("DSSI_PATH", folder)
	t.Setenv("LADSPA_PATH", folder)
	t.Setenv("LV2_PATH", folder)
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	for _, name := range plugins {
		install(t, name, filepath.Join(folder, name+".so"))
	}
	return folder
}

func install(t *testing.T, plugin, path string) {
	t.Helper()
	write(t, path, must(os.ReadFile(testrig.Plugin(t, plugin))), 0o644)
}

func write(t *testing.T, path string, data []byte, mode os.FileMode) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, data, mode)); err != nil {
		t.Fatal(err)
	}
}

func scanAndExpect(t *testing.T, want ...string) *Catalog {
	t.Helper()
	c := must(Scan())
	var refs []string
	for _, entry := range c.Entries() {
		refs = append(refs, entry.Ref())
	}
	if !slices.Equal(refs, want) {
		t.Fatalf("found %q and skipped %q, want %q", refs, c.Libraries().Skipped, want)
	}
	return c
}

func expectError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want %q", err, want)
	}
}

func TestABadLibraryCostsOnlyItself(t *testing.T) {
	for fault, reason := range map[string]string{
		"load:segv":           "crashed (SIGSEGV",
		"load:abort":          "crashed (SIGABRT",
		"descriptor:overflow": "crashed (SIGSEGV",
		"descriptor:exit":     "exited with status 3",
		"load:hang":           "hung for 2s",
	} {
		t.Run(fault, func(t *testing.T) {
			searchOnly(t, "delay", "faulty", "probe")
			t.Setenv("FAULTY", fault)
			if fault == "load:hang" {
				t.Setenv(timeLimitVariable, "2")
			}
			skipped := scanAndExpect(t, "delay.so:delay", "probe.so:probe").Libraries().Skipped
			if len(skipped) != 1 || filepath.Base(skipped[0].Path) != "faulty.so" || !strings.Contains(skipped[0].Reason, reason) {
				t.Errorf("skipped %q, want faulty.so with %q", skipped, reason)
			}
		})
	}
}

func TestFilesThatAreNoPlugins(t *testing.T) {
	folder := searchOnly(t, "probe")
	write(t, folder+"/empty.so", nil, 0o644)
	write(t, folder+"/cut.so", must(os.ReadFile(folder + "/probe.so"))[:2000], 0o644)
	write(t, folder+"/folder.so/notes", nil, 0o644)
	write(t, folder+"/notes.txt", nil, 0o644)
	if err := os.Symlink("/no/such/file", folder+"/link.so"); err != nil {
		t.Fatal(err)
	}
	c := scanAndExpect(t, "probe.so:probe")
	if len(c.Libraries().Skipped) != 3 {
		t.Errorf("skipped %q", c.Libraries().Skipped)
	}
	_, err := c.Find("empty", "")
	expectError(t, err, "empty.so cannot be loaded: file too short")
}

func TestWhatALibraryPrintsDoesNotHarmTheScan(t *testing.T) {
	searchOnly(t, "faulty")
	t.Setenv("FAULTY", "load:print")
	scanAndExpect(t, "faulty.so:faulty")
}

func TestCacheServesAFileUntilItChanges(t *testing.T) {
	path := searchOnly(t, "faulty") + "/faulty.so"
	scanAndExpect(t, "faulty.so:faulty")
	t.Setenv("FAULTY", "load:segv") // from here on, loading it would show
	scanAndExpect(t, "faulty.so:faulty")
	if err := os.Chtimes(path, time.Time{}, time.Now().Add(-time.Hour)); err != nil {
		t.Fatal(err)
	}
	scanAndExpect(t)

	t.Setenv("FAULTY", "")
	if _, err := scanAndExpect(t).FindInstalled("faulty.so:faulty"); err != nil {
		t.Errorf("a remembered failure was not tried again when asked for: %v", err)
	}
	scanAndExpect(t, "faulty.so:faulty")

	t.Setenv("FAULTY", "load:segv")
	if len(must(Rescan()).Entries()) != 0 {
		t.Error("Rescan used the cache")
	}
	t.Setenv("FAULTY", "")
	t.Setenv("LD_LIBRARY_PATH", t.TempDir())
	scanAndExpect(t, "faulty.so:faulty")
}

func TestDamagedOrUnwritableCacheIsHarmless(t *testing.T) {
	searchOnly(t, "probe")
	scanAndExpect(t, "probe.so:probe")
	path := must(cachePath("dssi"))
	good := must(os.ReadFile(path))
	for _, damaged := range [][]byte{nil, good[:len(good)/2], []byte(strings.ReplaceAll(string(good), "\x05probe", "\x05prove"))} {
		write(t, path, damaged, 0o644)
		scanAndExpect(t, "probe.so:probe")
	}
	t.Setenv("XDG_CACHE_HOME", path) // a file, so no folder can be made in it
	scanAndExpect(t, "probe.so:probe")
	t.Setenv("XDG_CACHE_HOME", "")
	t.Setenv("HOME", "")
	scanAndExpect(t, "probe.so:probe")
}

func TestEarlierFoldersHideLaterOnes(t *testing.T) {
	first, second := searchOnly(t, "source"), t.TempDir()
	install(t, "source", second+"/source.so")
	install(t, "delay", second+"/delay.so")
	t.Setenv("DSSI_PATH", "/no/such/folder::"+first)
	t.Setenv("LADSPA_PATH", second+":"+first)
	if path := scanAndExpect(t, "source.so:source", "delay.so:delay").Entries()[0].Path; filepath.Dir(path) != first {
		t.Errorf("took %s", path)
	}
}

func TestBadTimeLimitIsNamed(t *testing.T) {
	searchOnly(t, "probe")
	t.Setenv(timeLimitVariable, "soon")
	_, err := Scan()
	expectError(t, err, `DSSIHOST_SCAN_TIMEOUT is "soon"`)
}

func TestGUIsAreRankedAsTheRFCSays(t *testing.T) {
	folder := searchOnly(t, "level2")
	for _, name := range []string{"level2_gtk", "arp_qt", "arpeggio_gtk", "transport_gtk", "arp", "other_gtk"} {
		write(t, folder+"/level2/"+name, nil, 0o755)
	}
	write(t, folder+"/level2/arp_notes", nil, 0o644)
	arp := must(must(Scan()).Find("arp", ""))
	if want := []string{folder + "/level2/arp_qt", folder + "/level2/level2_gtk", folder + "/level2/arpeggio_gtk"}; !slices.Equal(arp.GUIs, want) {
		t.Errorf("got %q, want %q", arp.GUIs, want)
	}
	if arp.Claims.APILevel != 2 || arp.Kind != "dssi" || !arp.SendsMIDI {
		t.Errorf("arp is %s of level %d", arp.Kind, arp.Claims.APILevel)
	}
}

func TestInspect(t *testing.T) {
	searchOnly(t, "faulty", "probe")
	c := must(Scan())
	details := must(must(c.Find("probe", "")).Inspect(48000))
	want := "{[{0 0 Full} {0 1 Half} {0 5 Quarter} {130 2 Eighth}] [{1 7 -1} {3 74 1069} {4 -1 5} {5 80 -1} {6 20 -1}]}"
	if fmt.Sprint(details) != want {
		t.Errorf("got %v, want %v", details, want)
	}
	for fault, want := range map[string]string{"get_program:segv": "faulty.so:faulty crashed (SIGSEGV", "instantiate:null": "refused to start", "activate:exit": "exited with status 3"} {
		t.Setenv("FAULTY", fault)
		_, err := must(c.Find("faulty", "")).Inspect(48000)
		expectError(t, err, want)
	}
}
