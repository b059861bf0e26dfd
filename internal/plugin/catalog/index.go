package catalog

import (
	"path/filepath"
	"slices"
	"sync"

	"dssihost/internal/plugin"
)

// index is the installed plugins of one format. A nil one has none.
type index struct {
	format plugin.Format
	cache  func() *cache // read at its first use

	updating sync.Mutex // so that two callers do not both read every library

	lock    sync.Mutex // never held while a child reads
	listed  []*library
	listing Listing // of listed
}

func newIndex(format plugin.Format, open func(format string) *cache) *index {
	return &index{format: format, cache: sync.OnceValue(func() *cache { return open(format.Name()) })}
}

func (x *index) latest() Listing {
	if x == nil {
		return Listing{}
	}
	x.lock.Lock()
	defer x.lock.Unlock()
	return x.listing
}

// update lists the search path again. If that fails, it returns the latest listing with the error.
func (x *index) update() (Listing, error) {
	if x == nil {
		return Listing{}, nil
	}
	x.updating.Lock()
	defer x.updating.Unlock()
	libraries, err := x.read(listLibraries(x.format), keepFailures)
	if err == nil && !slices.Equal(libraries, x.listed) {
		listing := x.list(libraries)
		x.lock.Lock()
		x.listed, x.listing = libraries, listing
		x.lock.Unlock()
	}
	return x.latest(), err
}

// failurePolicy says what becomes of a failure that an earlier run has left in the cache.
type failurePolicy bool

const (
	keepFailures  failurePolicy = false
	retryFailures failurePolicy = true
)

// read returns one library for each file: from the cache, or else from a child.
func (x *index) read(files []libraryFile, policy failurePolicy) ([]*library, error) {
	known, libraries := x.cache(), make([]*library, len(files))
	var unknown []libraryFile
	var places []int
	for place, file := range files {
		found := known.get(file)
		if found == nil || policy == retryFailures && found.Problem != "" && !found.fresh {
			unknown, places = append(unknown, file), append(places, place)
		}
		libraries[place] = found
	}
	read, err := readLibraries(unknown)
	if err != nil {
		return nil, err
	}
	known.add(read)
	for i, place := range places {
		libraries[place] = read[i]
	}
	return libraries, nil
}

// list makes entries of libraries, which are in search order.
func (x *index) list(libraries []*library) (listing Listing) {
	taken := map[string]bool{}
	for _, library := range libraries {
		if library.Problem != "" {
			listing.Skipped = append(listing.Skipped, Skipped{Path: library.Path, Reason: library.Problem})
		}
		for _, entry := range x.entries(library) {
			// Earlier folders hide later ones, as in PATH.
			if ref := entry.Ref(); !taken[ref] {
				taken[ref] = true
				listing.Entries = append(listing.Entries, entry)
			}
		}
	}
	joinPresets(listing.Entries, libraries)
	return listing
}

func (x *index) entries(l *library) []*Entry {
	entries, labels := make([]*Entry, len(l.Plugins)), make([]string, len(l.Plugins))
	for i, packed := range l.Plugins {
		entries[i] = &Entry{Description: packed.unpack(), File: filepath.Base(l.Path), Path: l.Path, Format: x.format.Name()}
		labels[i] = entries[i].Label
	}
	for i, guis := range x.format.GUIs(l.Path, labels) {
		entries[i].GUIs = guis
	}
	return entries
}
