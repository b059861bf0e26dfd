package session

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func openTestStore(t *testing.T) (store *Store, sessionPath string) {
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	sessionPath = tempSession(t, everyKey(t))
	store, err := OpenStore(sessionPath, "")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { store.Close() })
	return store, sessionPath
}

func filesBeside(t *testing.T, path string) string {
	entries, err := os.ReadDir(filepath.Dir(path))
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(keysOf(entries, func(e *os.DirEntry) string { return (*e).Name() }), " ")
}

func TestOneStoreAtATimeAndNoLitter(t *testing.T) {
	store, path := openTestStore(t)
	base := mustParse(t, everyKey(t))
	if state, warning, err := store.Load(); !state.Empty() || warning != "" || err != nil {
		t.Fatalf("with no file: %v, %q, %v", state, warning, err)
	}
	if err := store.Save(Diff(base, version1Live(t))); err != nil {
		t.Fatal(err)
	}
	for _, statePath := range []string{"", store.Path()} {
		if _, err := OpenStore(path, statePath); err == nil || !strings.Contains(err.Error(), "in use by another dssihost") {
			t.Errorf("a second store gave %v", err)
		}
	}
	store.Close()

	writeFile(t, filepath.Join(filepath.Dir(path), ".rig.state.yaml.tmp-KILLEDABCD"), "half")
	again, err := OpenStore(path, "")
	if err != nil {
		t.Fatal(err)
	}
	state, _, err := again.Load()
	again.Close()
	if err != nil {
		t.Fatal(err)
	}
	live, _ := state.Apply(base)
	assertSame(t, version1Live(t), live)
	if got := filesBeside(t, path); got != "rig.state.yaml rig.yaml" {
		t.Errorf("the folder holds %s", got)
	}
}

func TestDamagedFilesAreSetAsideUnderFreshNames(t *testing.T) {
	store, path := openTestStore(t)
	whole := readFile(t, "testdata/v1.state.yaml")
	damaged := map[string]bool{"": true, "\x00\x00\x00\x00": true, "{[": true, everyKey(t): true, strings.TrimSuffix(whole, "end: true\n"): true}
	for text := range damaged {
		writeFile(t, store.Path(), text)
		if _, err := ReadState(path); err == nil || readFile(t, store.Path()) != text {
			t.Errorf("ReadState of %.20q gave %v", text, err)
		}
		if state, warning, err := store.Load(); !state.Empty() || !strings.Contains(warning, ".damaged-") || err != nil {
			t.Errorf("Load of %.20q gave %q, %v", text, warning, err)
		}
	}
	aside, _ := filepath.Glob(store.Path() + ".damaged-*")
	for _, file := range aside {
		delete(damaged, readFile(t, file))
	}
	if len(damaged) > 0 {
		t.Errorf("%d files are lost", len(damaged))
	}
}

func TestAFileThatWasNeverAStateIsLeftAlone(t *testing.T) {
	for text, isOurs := range map[string]bool{
		"MThd\x00\x00\x00\x06": false, everyKey(t): false, "my notes": false, "\x00\x00\x00\x18ftyp": false, strings.Repeat("\x00", 99) + "x": false,
		"": true, "\x00\x00": true, stateHeader[:20]: true, stateHeader + "{[": true,
	} {
		path := writeFile(t, filepath.Join(t.TempDir(), "named"), text)
		store, err := OpenStore("", path)
		if err != nil {
			t.Fatal(err)
		}
		_, warning, loadErr := store.Load()
		saveErr := store.Save(&State{scene: "a"})
		store.Close()
		if isOurs && (warning == "" || loadErr != nil || saveErr != nil) {
			t.Errorf("a damaged state %.20q gave %q, %v, %v", text, warning, loadErr, saveErr)
		}
		if !isOurs && (loadErr == nil || saveErr == nil || readFile(t, path) != text || filesBeside(t, path) != "named") {
			t.Errorf("%.20q gave %v, %v and left %s", text, loadErr, saveErr, filesBeside(t, path))
		}
	}
}

func mustSave(t *testing.T, store *Store, scene string) {
	t.Helper()
	if err := store.Save(&State{scene: scene}); err != nil {
		t.Fatal(err)
	}
}

func keptAside(t *testing.T, path string) (texts []string) {
	aside, _ := filepath.Glob(path + ".*")
	for _, file := range aside {
		texts = append(texts, readFile(t, file))
	}
	return texts
}

func TestAStateFileThatAnotherProgramChangedIsKept(t *testing.T) {
	store, _ := openTestStore(t)
	mustSave(t, store, "a")
	mustSave(t, store, "b")
	backup := readFile(t, "testdata/v1.state.yaml")
	writeFile(t, store.Path(), backup)
	mustSave(t, store, "c")
	mustSave(t, store, "d")
	if kept := keptAside(t, store.Path()); !slices.Equal(kept, []string{backup}) || !strings.Contains(readFile(t, store.Path()), "scene: d") {
		t.Errorf("kept %.40q", kept)
	}
}

func TestAnUnreadFileIsKeptWhenTheOtherIsNewer(t *testing.T) {
	store, _ := openTestStore(t)
	const future = "version: 2\n"
	err := errors.Join(os.Chtimes(writeFile(t, store.Path(), future), time.Time{}, time.Unix(1, 0)), os.MkdirAll(filepath.Dir(store.other), 0o755))
	writeFile(t, store.other, readFile(t, "testdata/v1.state.yaml"))
	if _, _, loadErr := store.Load(); err != nil || loadErr != nil {
		t.Fatal(err, loadErr)
	}
	mustSave(t, store, "a")
	if kept := keptAside(t, store.Path()); !slices.Equal(kept, []string{future}) {
		t.Errorf("kept %q", kept)
	}
}

func TestANewerStateFileIsLeftAlone(t *testing.T) {
	store, _ := openTestStore(t)
	const future = "version: 2\nlanes: []\n"
	writeFile(t, store.Path(), future)
	if _, _, err := store.Load(); err == nil || !strings.Contains(err.Error(), "version 2") {
		t.Errorf("Load gave %v", err)
	}
	if err := store.Save(nil); err == nil || readFile(t, store.Path()) != future {
		t.Errorf("Save gave %v", err)
	}
}

func TestTheStateIsNeverTheSessionFileOrAFolder(t *testing.T) {
	path := tempSession(t, "tracks: []")
	for _, statePath := range []string{path, filepath.Dir(path)} {
		if _, err := OpenStore(path, statePath); err == nil {
			t.Errorf("%s was taken as a state file", statePath)
		}
	}
}

func TestStateMovesBackOnceTheFolderIsWritable(t *testing.T) {
	store, path := openTestStore(t)
	if err := os.MkdirAll(filepath.Dir(store.other), 0o755); err != nil {
		t.Fatal(err)
	}
	writeFile(t, store.other, readFile(t, "testdata/v1.state.yaml"))
	state, _, err := store.Load()
	if err != nil || !state.Unsaved() {
		t.Fatalf("Load gave %v, %v", state, err)
	}
	if err := store.Save(state); err != nil || exists(store.other) || !strings.Contains(filesBeside(t, path), " rig.state.yaml") {
		t.Errorf("Save gave %v and left %s", err, filesBeside(t, path))
	}
}
