// Package discovery is how ctl finds a user's running daemons. Each daemon
// leaves an entry in a private folder and holds a lock beside it. The system
// drops the lock however the daemon ends, which tells live entries from stale ones.
package discovery

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/gofrs/flock"
)

const (
	entrySuffix = ".json"
	lockSuffix  = ".lock"
)

// entryName matches only what announceIn writes, as the folder may hold a user's files too.
var entryName = regexp.MustCompile(`^\d+-[A-Z2-7]{8}\.json$`)

// Entry says how to reach one daemon.
type Entry struct {
	Name  string `json:"name"`
	HTTP  string `json:"http"` // a URL; empty when HTTP is off
	OSC   string `json:"osc"`
	Token string `json:"token,omitempty"`
	PID   int    `json:"pid"` // set by Announce
}

// Announce lists this process until withdraw is called or the process ends.
func Announce(entry Entry) (withdraw func(), err error) {
	entry.PID = os.Getpid()
	var failures []error
	for _, folder := range ownFolders() {
		withdraw, err := announceIn(folder, entry)
		if err == nil {
			return withdraw, nil
		}
		failures = append(failures, err)
	}
	return nil, fmt.Errorf("no private folder can list this daemon, so ctl needs --url; set %s to one: %w",
		folderVariable, errors.Join(failures...))
}

func announceIn(folder string, entry Entry) (withdraw func(), err error) {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	if err := checkPrivate(folder); err != nil {
		return nil, err
	}
	liveEntries(folder) // sweeps, so that a daemon that is killed again and again leaves no pile

	data, err := json.Marshal(entry)
	if err != nil {
		return nil, err
	}
	// The process id alone would repeat across containers and reboots.
	stem := filepath.Join(folder, fmt.Sprintf("%d-%s", entry.PID, rand.Text()[:8]))
	// The lock has a file of its own because Windows refuses to read a locked one.
	lock := flock.New(stem + lockSuffix)
	if err := lock.Lock(); err != nil {
		return nil, err
	}
	withdraw = func() { discard(stem, lock) }
	if err := os.WriteFile(stem+entrySuffix, data, 0o600); err != nil {
		withdraw()
		return nil, err
	}
	return withdraw, nil
}

// List returns the user's running daemons, by name.
func List() []Entry {
	var entries []Entry
	for _, folder := range searchFolders() {
		if checkPrivate(folder) == nil {
			entries = append(entries, liveEntries(folder)...)
		}
	}
	slices.SortFunc(entries, func(a, b Entry) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.PID, b.PID), cmp.Compare(a.HTTP, b.HTTP))
	})
	return slices.Compact(entries) // one folder may have been found under two names
}

// liveEntries reads a folder, and removes the entries that no process holds.
func liveEntries(folder string) []Entry {
	files, _ := os.ReadDir(folder)
	var entries []Entry
	for _, file := range files {
		if !entryName.MatchString(file.Name()) {
			continue
		}
		stem := filepath.Join(folder, strings.TrimSuffix(file.Name(), entrySuffix))
		// Readers share the lock, so that they do not take each other for a daemon.
		lock := flock.New(stem + lockSuffix)
		stale, err := lock.TryRLock()
		if err != nil {
			continue
		}
		if stale {
			discard(stem, lock)
			continue
		}
		var entry Entry
		if data, err := os.ReadFile(stem + entrySuffix); err == nil && json.Unmarshal(data, &entry) == nil {
			entries = append(entries, entry)
		}
	}
	return entries
}

func discard(stem string, lock *flock.Flock) {
	os.Remove(stem + entrySuffix)
	lock.Close()
	os.Remove(stem + lockSuffix)
}
