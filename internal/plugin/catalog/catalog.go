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
)

// Catalog is the plugins of the search path at one moment. It is safe for
// concurrent use; the entries that it hands out must not be changed.
type Catalog struct {
	entries []*Entry
	skipped []Skipped

	lock  sync.Mutex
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
	files, subfolders := listFolders(Folders())
	var unknown []libraryFile
	for _, file := range files {
		if known.get(file) == nil {
			unknown = append(unknown, file)
		}
	}
	if err := known.read(unknown); err != nil {
		return nil, err
	}

	c := &Catalog{cache: known}
	taken := map[string]bool{}
	for _, file := range files {
		library := known.get(file)
		if library.Problem != "" {
			c.skipped = append(c.skipped, Skipped{Path: file.path, Reason: library.Problem})
		}
		for _, entry := range library.entries(file.path, subfolders[guiFolder(file.path)]) {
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

// open returns the plugins of any library as it is on disk now. A failure that
// is only remembered from an earlier run is tried again.
func (c *Catalog) open(path string) ([]*Entry, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, notInstalled("%s cannot be loaded: %s", path, cause(err))
	}
	file := libraryFile{path: path, stamp: stampOf(info)}

	c.lock.Lock()
	defer c.lock.Unlock()
	if old := c.cache.get(file); old == nil || (old.Problem != "" && !old.fresh) {
		if err := c.cache.read([]libraryFile{file}); err != nil {
			return nil, err
		}
	}
	library := c.cache.get(file)
	if library.Problem != "" {
		return nil, notInstalled("%s cannot be loaded: %s", path, library.Problem)
	}
	return library.entries(path, true), nil
}

// library is what one file held when it was read.
type library struct {
	Stamp   stamp
	Plugins []description
	Problem string // why there are no plugins
	fresh   bool   // read by this process, not taken from the cache file
}

func (l *library) entries(path string, mayHaveGUIs bool) []*Entry {
	var programs []string
	if mayHaveGUIs {
		programs = listPrograms(guiFolder(path))
	}
	entries := make([]*Entry, len(l.Plugins))
	for i, plugin := range l.Plugins {
		entries[i] = &Entry{
			Descriptor: plugin.unpack(),
			File:       filepath.Base(path),
			Path:       path,
			Kind:       KindDSSI,
			Level:      plugin.Level,
			Features:   plugin.Features,
			GUIs:       rankGUIs(programs, path, plugin.Descriptor.Label, l.Plugins),
		}
		if plugin.Level == 0 {
			entries[i].Kind = KindLADSPA
		}
	}
	return entries
}
