// Package catalog knows which plugins are installed, without ever loading one
// into its own process.
//
// Scan lists the search path (folders.go), takes what it can from the cache
// (cache.go) and has child processes read the rest (scanner.go, serve.go).
package catalog

import (
	"os"
	"path/filepath"
	"sync"

	"dssihost/internal/plugin/formats"
)

// Catalog is the plugins of the search path at one moment. It is safe for
// concurrent use; the entries that it hands out must not be changed.
type Catalog struct {
	entries []*Entry
	skipped []Skipped

	lock  sync.Mutex // never held while a child reads
	cache *cache
}

// Skipped is a library that gave no plugin.
type Skipped struct {
	Path   string `json:"path"`
	Reason string `json:"reason"`
}

// Scan finds the installed plugins. A bad library is skipped, and is no error.
func Scan() (*Catalog, error) { return scan(loadCache()) }

// Rescan is Scan that reads every library afresh.
func Rescan() (*Catalog, error) { return scan(newCache()) }

func scan(known *cache) (*Catalog, error) {
	// Some plugins (blop's) look for their data along LADSPA_PATH, and do not
	// take an empty one as unset. The processes that load them inherit this.
	if os.Getenv("LADSPA_PATH") == "" {
		os.Unsetenv("LADSPA_PATH")
	}
	files := listLibraries()
	var unknown []libraryFile
	for _, file := range files {
		if known.get(file) == nil {
			unknown = append(unknown, file)
		}
	}
	libraries, err := readLibraries(unknown)
	if err != nil {
		return nil, err
	}
	known.add(unknown, libraries)

	c := &Catalog{cache: known}
	taken := map[string]bool{}
	for _, file := range files {
		library := known.get(file)
		if library.Problem != "" {
			c.skipped = append(c.skipped, Skipped{Path: file.path, Reason: library.Problem})
		}
		for _, entry := range library.entries(file.path) {
			// Earlier folders hide later ones, as in PATH.
			if ref := entry.Ref(); !taken[ref] {
				taken[ref] = true
				c.entries = append(c.entries, entry)
			}
		}
	}
	return c, nil
}

// Entries returns the plugins in the order of the search path, then of file names.
func (c *Catalog) Entries() []*Entry { return c.entries }

// Skipped returns the libraries that gave no plugin.
func (c *Catalog) Skipped() []Skipped { return c.skipped }

// Library returns the plugins of the library at an absolute path, as it is on disk
// now and in its own order. A failure that an earlier run saw is tried again.
func (c *Catalog) Library(path string) ([]*Entry, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, notInstalled("%s cannot be loaded: %s", path, cause(err))
	}
	file := libraryFile{path: path, stamp: stampOf(info)}

	c.lock.Lock()
	found := c.cache.get(file)
	c.lock.Unlock()
	if found == nil || found.Problem != "" && !found.fresh {
		files := []libraryFile{file}
		libraries, err := readLibraries(files)
		if err != nil {
			return nil, err
		}
		found = libraries[0]
		c.lock.Lock()
		c.cache.add(files, libraries)
		c.lock.Unlock()
	}
	if found.Problem != "" {
		return nil, notInstalled("%s cannot be loaded: %s", path, found.Problem)
	}
	return found.entries(path), nil
}

// library is what one file held when it was read.
type library struct {
	Stamp   stamp
	Plugins []packedDescription
	Problem string // why there are no plugins
	fresh   bool   // read by this process, not taken from the cache file
}

func (l *library) entries(path string) []*Entry {
	format, entries, labels := formats.For(path), make([]*Entry, len(l.Plugins)), make([]string, len(l.Plugins))
	for i, packed := range l.Plugins {
		entries[i] = &Entry{Description: packed.unpack(), File: filepath.Base(path), Path: path, Format: format.Name()}
		labels[i] = entries[i].Label
	}
	for i, guis := range format.GUIs(path, labels) {
		entries[i].GUIs = guis
	}
	return entries
}
