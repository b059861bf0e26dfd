package snapshots

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"dssihost/internal/plugin"
	"dssihost/internal/sys/statepath"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newPlaces(t *testing.T) Places {
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	session := filepath.Join(t.TempDir(), "rig.yaml")
	beside, _ := statepath.Of(session)
	return Places{StateFile: beside, Session: session}
}

func open(t *testing.T, places Places) *Store {
	t.Helper()
	s, err := Open(places, func(string) {})
	must(t, err)
	t.Cleanup(s.Close)
	return s
}

func recipe(id, track string) Recipe { return Recipe{ID: id, Track: track, Plugin: "urn:p"} }

func file(f *Folder) string { return filepath.Join(f.Path(), plugin.StateFileName) }

// save writes a state that is so old.
func save(t *testing.T, s *Store, r Recipe, text string, age time.Duration) *Folder {
	t.Helper()
	f := s.New(r.ID)
	f.Put(r, []byte(text), nil)
	must(t, s.Flush())
	must(t, os.Chtimes(file(f), time.Time{}, time.Now().Add(-age)))
	return f
}

func resume(s *Store, seekers ...Seeker) (texts []string) {
	for _, f := range s.Resume(seekers, func(id string) bool { return id == "missing" }) {
		if texts = append(texts, ""); f != nil {
			texts[len(texts)-1] = string(f.Last().Text)
		}
	}
	return texts
}

func list(folder string) (names []string) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func expect(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAPluginFindsItsOwnState(t *testing.T) {
	places := newPlaces(t)
	s, withPreset := open(t, places), recipe("p_3", "b")
	withPreset.Preset = "Warm"
	for _, r := range []Recipe{recipe("p", "a"), recipe("p_2", "b"), withPreset, recipe("mine", "c")} {
		save(t, s, r, "of "+r.ID, 0)
	}
	withPreset.ID = "p"
	expect(t, resume(open(t, places), Seeker{withPreset, true}, Seeker{recipe("p_2", "b"), true}), "of p_3", "of p_2")
	expect(t, resume(open(t, places), Seeker{recipe("p", "new"), true}, Seeker{recipe("p_2", "a"), true}), "", "of p")
	expect(t, resume(open(t, places), Seeker{recipe("p", "renamed"), true}, Seeker{recipe("mine", "a"), false}), "of p", "of mine")
	expect(t, resume(open(t, places), Seeker{Recipe: Recipe{ID: "mine", Track: "c", Plugin: "urn:other"}}), "")
}

func TestEveryIDGetsAFolderOfItsOwn(t *testing.T) {
	places, long := newPlaces(t), strings.Repeat("é", 300)
	s, ids := open(t, places), []string{"a", "A", "..", "../b", "x y", long, long + "2"}
	var seekers []Seeker
	for _, id := range ids {
		save(t, s, recipe(id, ""), id, 0)
		seekers = append(seekers, Seeker{Recipe: recipe(id, "")})
	}
	expect(t, resume(open(t, places), seekers...), ids...)
	expect(t, list(filepath.Dir(places.Session)), "rig.state.d")
}

func TestOnlyTheLatestUnclaimedStatesAreKept(t *testing.T) {
	places := newPlaces(t)
	s, want := open(t, places), []string{"missing", "played"}
	for age := range maxUnclaimed + 3 {
		id := fmt.Sprintf("x%02d", age)
		save(t, s, recipe(id, id), "text", time.Duration(age)*time.Minute)
		want = append(want, id)
	}
	save(t, s, recipe("missing", "m"), "text", time.Hour)
	save(t, s, recipe("played", "p"), "text", time.Hour)
	s = open(t, places)
	resume(s, Seeker{Recipe: recipe("played", "p")})
	must(t, s.Flush())
	expect(t, list(s.root), want[:2+maxUnclaimed]...)
}

func TestTheSameStateIsNotWrittenAgain(t *testing.T) {
	places, r := newPlaces(t), Recipe{ID: "a", Plugin: "urn:p", Keys: map[string]string{}}
	save(t, open(t, places), r, "text", time.Hour)
	s := open(t, places)
	f := s.Resume([]Seeker{{Recipe: r}}, nil)[0]
	for _, changed := range []bool{false, true} {
		if changed {
			r.Track = "other"
		}
		f.Put(r, []byte("text"), nil)
		must(t, s.Flush())
		info, err := os.Stat(file(f))
		must(t, err)
		if written := time.Since(info.ModTime()) < time.Hour/2; written != changed {
			t.Errorf("changed: %v, written: %v", changed, written)
		}
	}
}

func TestTheSessionIsSavedBeforeAState(t *testing.T) {
	s, seen := open(t, newPlaces(t)), []string{"nothing was saved"}
	s.BeforeWrite = func() { seen = list(s.root) }
	save(t, s, recipe("a", ""), "text", 0)
	expect(t, seen)
}

func TestMadeFilesStayWhileTheStateOrItsCopyNamesThem(t *testing.T) {
	s := open(t, newPlaces(t))
	f := save(t, s, recipe("a", ""), "files-1", 0)
	for _, name := range []string{"files-1", "files-2", "files-3", "work"} {
		must(t, os.Mkdir(filepath.Join(f.Path(), name), 0o755))
	}
	before := f.MadeFolders()
	must(t, os.Mkdir(filepath.Join(f.Path(), "files-4"), 0o755))
	f.BackUp()
	f.Put(recipe("a", ""), []byte("files-3"), before)
	must(t, s.Flush())
	expect(t, list(f.Path()), "files-1", "files-3", "files-4", "state.ttl", "state.ttl.bak", "work")
}

func TestAFileThatAnotherProgramHasWrittenIsUsedAndCopied(t *testing.T) {
	places, r := newPlaces(t), recipe("a", "")
	path := file(save(t, open(t, places), r, "ours", 0))
	must(t, os.WriteFile(path, []byte("theirs"), 0o644))
	s := open(t, places)
	f := s.Resume([]Seeker{{Recipe: r}}, nil)[0]
	used := string(f.Last().Text)
	for _, text := range []string{"next", "last"} {
		f.Put(r, []byte(text), nil)
		must(t, s.Flush())
	}
	backup, err := os.ReadFile(path + ".bak")
	must(t, err)
	expect(t, []string{used, string(backup)}, "theirs", "theirs")
}

func TestTheNewerOfTwoPlacesCountsForEachPlugin(t *testing.T) {
	places := newPlaces(t)
	_, fallback := statepath.Of(places.Session)
	beside, elsewhere := open(t, Places{StateFile: places.StateFile}), open(t, Places{StateFile: fallback})
	save(t, beside, recipe("a", ""), "old", time.Hour)
	save(t, elsewhere, recipe("a", ""), "new", 0)
	save(t, beside, recipe("b", ""), "new", 0)
	save(t, elsewhere, recipe("b", ""), "old", time.Hour)
	for _, places.StateFile = range []string{places.StateFile, fallback, ""} {
		expect(t, resume(open(t, places), Seeker{Recipe: recipe("a", "")}, Seeker{Recipe: recipe("b", "")}), "new", "new")
	}
}

func TestAFailedWriteIsReportedUntilItSucceeds(t *testing.T) {
	places, problems := newPlaces(t), make(chan string, 100)
	s, err := Open(places, func(problem string) { problems <- problem })
	must(t, err)
	defer s.Close()
	must(t, os.WriteFile(s.root, nil, 0o644))
	s.New("a").Put(recipe("a", ""), []byte("text"), nil)
	if problem := <-problems; !strings.Contains(problem, "the state of a is not being kept") {
		t.Errorf("the problem is %q", problem)
	}
	must(t, os.Remove(s.root))
	for problem := range problems {
		if problem == "" {
			break
		}
	}
	expect(t, resume(open(t, places), Seeker{Recipe: recipe("a", "")}), "text")
}
