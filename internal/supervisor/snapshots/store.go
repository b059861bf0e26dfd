// Package snapshots keeps the plugins' own states: a folder for each, with a file that other hosts can open.
//
// A Store is safe for concurrent use. Only Open, Flush, Close, ReadAgain and MadeFolders wait for the disk.
package snapshots

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"dssihost/internal/plugin"
	"dssihost/internal/sys/atomicfile"
	"dssihost/internal/sys/statepath"
)

const (
	// maxUnclaimed is how many states are kept for plugins that have left the session file, and may come back.
	maxUnclaimed  = 16
	maxNameLength = 100
	retryDelay    = time.Second
)

// Store is the folders of one rig.
type Store struct {
	// BeforeWrite, if set before the first Put, saves the session. A state that is ahead of that would not fit it after a crash.
	BeforeWrite func()

	root string
	// keeps is false if root is only for the files that plugins make, until Close.
	keeps  bool
	report func(problem string)

	flushing sync.Mutex
	lock     sync.Mutex // guards the rest
	folders  []*Folder
	// strangers are the other names in root.
	strangers []string
	waking    bool
	closed    bool
}

// Places says where states are. With no StateFile, none is written.
type Places struct {
	StateFile string
	// Session, if set, has its states read from wherever its state file may be. The newest of each counts.
	Session string
}

// Open reads the states that there are. report hears why they cannot be written, and "" once they can.
func Open(places Places, report func(problem string)) (*Store, error) {
	s := &Store{keeps: places.StateFile != "", report: report, root: filepath.Join(statepath.Real(os.TempDir()), "dssihost-"+rand.Text())}
	if s.keeps {
		s.root = statepath.Folder(places.StateFile)
	}
	roots := []string{s.root}
	if places.Session != "" {
		roots = append(roots, slices.DeleteFunc(statepath.Folders(places.Session), func(root string) bool { return root == s.root })...)
	}
	for _, root := range roots {
		if err := s.read(root); err != nil {
			return s, err
		}
	}
	return s, nil
}

func (s *Store) read(root string) error {
	entries, _ := os.ReadDir(root) // if it cannot be written either, that is said
	for _, entry := range entries {
		folder := filepath.Join(root, entry.Name())
		path := filepath.Join(folder, plugin.StateFileName)
		info, err := os.Stat(path)
		if err != nil && !errors.Is(err, fs.ErrPermission) {
			if !entry.IsDir() {
				s.strangers = append(s.strangers, entry.Name())
			}
			continue
		}
		twin := slices.IndexFunc(s.folders, func(f *Folder) bool { return f.name == entry.Name() })
		if twin >= 0 && (info == nil || !info.ModTime().After(s.folders[twin].written)) {
			continue
		} else if twin >= 0 {
			s.folders = slices.Delete(s.folders, twin, twin+1)
		}
		content, err := os.ReadFile(path)
		if err != nil || info == nil {
			return fmt.Errorf("a plugin's saved state cannot be read: %w; correct that, or delete the folder", err)
		}
		last, untouched := decode(content, folder)
		f := &Folder{store: s, name: entry.Name(), last: last, written: info.ModTime(), due: work{backUp: !untouched}}
		if !untouched {
			slog.Warn(path + " was changed by another program, or is damaged; it is used as it is, and a copy will be kept as " + backupName)
		}
		if root == s.root {
			atomicfile.RemoveLeftovers(path)
		}
		s.folders = append(s.folders, f)
	}
	return nil
}

func (s *Store) hold() (release func()) {
	s.lock.Lock()
	return s.lock.Unlock
}

// New returns an empty folder for a plugin.
func (s *Store) New(id string) *Folder {
	defer s.hold()()
	name := nameFor(id)
	for number := 2; s.isTaken(name); number++ {
		name = fmt.Sprintf("%s~%d", nameFor(id), number)
	}
	s.folders = append(s.folders, &Folder{store: s, name: name, claimed: true})
	return s.folders[len(s.folders)-1]
}

func nameFor(id string) string {
	name := url.QueryEscape(id)
	if rest, hidden := strings.CutPrefix(name, "."); hidden {
		name = "%2E" + rest
	}
	return name[:min(len(name), maxNameLength)]
}

func (s *Store) isTaken(name string) bool {
	return slices.Contains(s.strangers, name) || slices.ContainsFunc(s.folders, func(f *Folder) bool { return strings.EqualFold(f.name, name) })
}

// Seeker is a plugin that may have had a state before.
type Seeker struct {
	Recipe
	// DefaultID is set if its id shifts when another of its kind comes or goes.
	DefaultID bool
}

// matches are the ways to know a plugin again, the surest first.
var matches = []func(Seeker, Recipe) bool{
	func(s Seeker, had Recipe) bool { return !s.DefaultID && s.ID == had.ID },
	func(s Seeker, had Recipe) bool { return s.ID == had.ID && s.Track == had.Track && s.SameSound(had) },
	func(s Seeker, had Recipe) bool { return s.Track == had.Track && s.SameSound(had) },
	func(s Seeker, had Recipe) bool { return s.ID == had.ID && s.Track == had.Track },
	func(s Seeker, had Recipe) bool { return s.Track == had.Track },
	func(s Seeker, had Recipe) bool { return s.ID == had.ID },
}

// Resume returns each seeker's folder, or nil. Of those left over it removes the oldest past
// a limit, but never one whose id is in the rig, since that plugin may only be missing today.
func (s *Store) Resume(seekers []Seeker, inRig func(id string) bool) []*Folder {
	defer s.hold()()
	slices.SortStableFunc(s.folders, func(a, b *Folder) int { return b.written.Compare(a.written) })
	found := make([]*Folder, len(seekers))
	for _, match := range matches {
		for index, seeker := range seekers {
			for _, f := range s.folders {
				if found[index] != nil || f.claimed || f.due.remove {
					continue
				}
				if f.last.Plugin == "" && f.name == nameFor(seeker.ID) { // another host has saved over it
					f.last.Recipe = seeker.Recipe
				}
				if f.last.Plugin == seeker.Plugin && match(seeker, f.last.Recipe) {
					found[index], f.claimed = f, true
				}
			}
		}
	}
	unclaimed := 0
	for _, f := range s.folders {
		if !f.claimed && f.last.Plugin != "" && !inRig(f.last.ID) {
			unclaimed++
			f.due.remove = f.due.remove || unclaimed > maxUnclaimed
		}
	}
	s.wake()
	return found
}

// wake has what is due done, on a goroutine of its own. [under the lock]
func (s *Store) wake() {
	if !s.waking && slices.ContainsFunc(s.folders, func(f *Folder) bool { return f.due.any() }) {
		s.waking = true
		go s.flushUntilDone()
	}
}

func (s *Store) flushUntilDone() {
	for err := s.Flush(); err != nil; err = s.Flush() {
		s.report(err.Error() + "; trying again")
		time.Sleep(retryDelay)
	}
	s.report("")
	defer s.hold()()
	s.waking = false
	if !s.closed {
		s.wake()
	}
}

// Flush returns once all that has been Put is on disk, or cannot be.
func (s *Store) Flush() (failure error) {
	s.flushing.Lock()
	defer s.flushing.Unlock()
	defer s.hold()()
	for _, f := range slices.Clone(s.folders) {
		due, last := f.due, f.last
		if !due.any() || s.closed {
			continue
		}
		f.due = work{backUp: due.backUp && !due.write}
		if due.remove { // until it has gone, nobody may have it or its name
			f.claimed = true
		}
		s.lock.Unlock()
		err := f.do(due, last)
		s.lock.Lock()
		switch {
		case due.remove:
			s.folders = slices.DeleteFunc(s.folders, func(other *Folder) bool { return other == f })
		case err != nil:
			f.due.write, f.due.backUp = true, f.due.backUp || due.backUp
			failure = fmt.Errorf("the state of %s is not being kept: %w", last.ID, err)
		}
	}
	return failure
}

// Close ends all writing.
func (s *Store) Close() {
	s.flushing.Lock()
	defer s.flushing.Unlock()
	defer s.hold()()
	s.closed = true
	if !s.keeps {
		_ = os.RemoveAll(s.root) // it is temporary
	}
}
