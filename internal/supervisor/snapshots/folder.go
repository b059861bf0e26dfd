package snapshots

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"dssihost/internal/plugin"
	"dssihost/internal/sys/atomicfile"
)

// backupName holds the last state that no later one has followed from.
const backupName = "state.ttl.bak"

// Folder keeps one plugin's state, under the name that the plugin had at first.
type Folder struct {
	store *Store
	name  string

	// The store's lock guards the rest.
	last    Snapshot
	written time.Time
	claimed bool
	due     work
}

// work is what is yet to be done on disk.
type work struct {
	write, backUp, remove bool
	// unused are folders of made files that the last snapshot may have no need of.
	unused []string
}

func (w work) any() bool { return w.write || w.remove || len(w.unused) > 0 }

// Path is where it is, or will be.
func (f *Folder) Path() string { return filepath.Join(f.store.root, f.name) }

// Last returns the latest snapshot, which may not be on disk yet.
func (f *Folder) Last() Snapshot {
	defer f.store.hold()()
	return f.last
}

// MadeFolders lists those of the files that saves have made so far. It reads the disk.
func (f *Folder) MadeFolders() (names []string) {
	entries, _ := os.ReadDir(f.Path()) // there may be none yet
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), plugin.MadeFolderPrefix) {
			names = append(names, entry.Name())
		}
	}
	return names
}

// Put has a state written soon. madeBefore is what MadeFolders gave before that was taken.
func (f *Folder) Put(recipe Recipe, text []byte, madeBefore []string) {
	defer f.store.hold()()
	next := Snapshot{Recipe: recipe, Text: text, Folder: f.Path()}
	f.due.write = f.due.write || !next.equal(f.last)
	f.due.unused = slices.DeleteFunc(madeBefore, func(name string) bool { return bytes.Contains(text, []byte(name)) })
	f.last, f.written = next, time.Now()
	f.store.wake()
}

// WriteAgain has the latest snapshot written once more, to learn whether the disk takes it.
func (f *Folder) WriteAgain() {
	defer f.store.hold()()
	f.due.write = f.due.write || len(f.last.Text) > 0 && f.last.Folder == f.Path()
	f.store.wake()
}

// ReadAgain takes the file as it is now, or its absence, unless a later snapshot has yet to be written. It reads the disk.
func (f *Folder) ReadAgain() {
	f.store.flushing.Lock()
	defer f.store.flushing.Unlock()
	folder := f.Last().Folder
	content, err := os.ReadFile(filepath.Join(folder, plugin.StateFileName))
	defer f.store.hold()()
	if !f.store.keeps || folder == "" || f.due.write || err != nil && !errors.Is(err, fs.ErrNotExist) {
		return
	}
	now, untouched := decode(content, folder)
	if now.Plugin == "" {
		now.Recipe = f.last.Recipe
	}
	f.last, f.due.backUp = now, f.due.backUp || !untouched
}

// BackUp keeps a copy of the file when it is next replaced.
func (f *Folder) BackUp() {
	defer f.store.hold()()
	f.due.backUp = true
}

// Release says that its plugin has left the rig. Unless that is for good, Store.Resume may find it again.
func (f *Folder) Release(forGood bool) {
	defer f.store.hold()()
	f.claimed, f.due.remove = false, forGood
	f.store.wake()
}

// do is called without the lock.
func (f *Folder) do(due work, last Snapshot) error {
	folder := f.Path()
	if due.remove {
		return os.RemoveAll(folder)
	}
	if due.write && f.store.keeps {
		if f.store.BeforeWrite != nil {
			f.store.BeforeWrite()
		}
		if err := write(folder, last, due.backUp); err != nil {
			return err
		}
	}
	backup, _ := os.ReadFile(filepath.Join(folder, backupName)) // most have none
	for _, name := range due.unused {
		if !bytes.Contains(backup, []byte(name)) {
			_ = os.RemoveAll(filepath.Join(folder, name)) // the next snapshot tries again
		}
	}
	return nil
}

func write(folder string, s Snapshot, backUp bool) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	path := filepath.Join(folder, plugin.StateFileName)
	if backUp {
		earlier, err := os.ReadFile(path)
		if err == nil {
			err = atomicfile.Write(filepath.Join(folder, backupName), earlier)
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	syncMadeFiles(folder, s.Text)
	return atomicfile.Write(path, s.encode())
}

// syncMadeFiles gets them to the disk before the text that names them.
func syncMadeFiles(folder string, text []byte) {
	_ = filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		switch top := filepath.Dir(path) == folder; {
		case err != nil || path == folder || top && !entry.IsDir():
		case top && (!strings.HasPrefix(entry.Name(), plugin.MadeFolderPrefix) || !bytes.Contains(text, []byte(entry.Name()))):
			return filepath.SkipDir
		case entry.IsDir() || entry.Type().IsRegular():
			if file, err := os.Open(path); err == nil {
				_ = file.Sync() // a file that the plugin could not finish is its own to miss
				file.Close()
			}
		}
		return nil
	})
}
