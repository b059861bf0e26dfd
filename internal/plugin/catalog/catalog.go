// Package catalog knows which plugins are installed, without ever loading one
// into its own process.
//
// Each format has an index (index.go), which lists its search path (folders.go), takes what it
// can from its cache (cache.go) and has child processes read the rest (scanner.go, serve.go).
// Scan reads the DSSI and LADSPA libraries. LV2 bundles wait until something needs them (bundles.go).
package catalog

import (
	"log/slog"
	"os"
	"slices"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/formats"
)

// Catalog is the plugins of the search path. It is safe for concurrent use;
// the entries that it hands out must not be changed. Its zero value is empty.
type Catalog struct {
	libraries *index
	bundles   *index // nil on a system with no LV2
}

// Listing is the plugins of one format at one moment, in the order of the search path, then of file names.
type Listing struct {
	Entries []*Entry
	Skipped []Skipped
}

// Skipped is a library that could not be read, or not all of it.
type Skipped struct {
	Path   string `json:"path"`
	Reason string `json:"reason"`
}

// Scan finds the installed plugins. A bad library is skipped, and is no error.
func Scan() (*Catalog, error) { return scan(loadCache) }

// Rescan is Scan that reads every library afresh.
func Rescan() (*Catalog, error) { return scan(newCache) }

func scan(open func(format string) *cache) (*Catalog, error) {
	// Some plugins (blop's) look for their data along LADSPA_PATH, and do not
	// take an empty one as unset. The processes that load them inherit this.
	if os.Getenv("LADSPA_PATH") == "" {
		os.Unsetenv("LADSPA_PATH")
	}
	c := &Catalog{}
	for _, format := range formats.All {
		if hasBundles(format) {
			c.bundles = newIndex(format, open)
		} else {
			c.libraries = newIndex(format, open)
		}
	}
	_, err := c.libraries.update()
	return c, err
}

// Libraries returns the DSSI and LADSPA plugins that were found last. It reads nothing.
func (c *Catalog) Libraries() Listing { return c.libraries.latest() }

// Entries returns the plugins of every format as they are on disk now, which may take a scan.
func (c *Catalog) Entries() []*Entry {
	libraries, err := c.libraries.update()
	if err != nil {
		slog.Warn("New plugins are not listed: " + err.Error() + ".")
	}
	bundles, err := c.Bundles()
	if err != nil {
		slog.Warn(err.Error())
	}
	return slices.Concat(libraries.Entries, bundles.Entries)
}

// Library returns the plugins of the library at an absolute path, as it is on disk
// now and in its own order. A failure that an earlier run saw is tried again.
func (c *Catalog) Library(path string) ([]*Entry, error) {
	x := c.libraries
	if hasBundles(formats.For(path)) {
		x = c.bundles
	}
	if _, err := os.Stat(path); err != nil {
		return nil, notInstalled("%s cannot be loaded: %s", path, cause(err))
	}
	file, _ := libraryAt(path, x.format)
	found, err := x.read([]libraryFile{file}, retryFailures)
	if err != nil {
		return nil, err
	}
	if len(found[0].Plugins) == 0 {
		return nil, notInstalled("%s cannot be loaded: %s", path, found[0].whyEmpty())
	}
	return x.list(found).Entries, nil
}

// library is what one file or bundle held when it was read.
type library struct {
	Path    string
	Stamp   stamp
	Plugins []packedDescription
	Presets []plugin.Preset
	Problem string // why plugins are missing
	fresh   bool   // read by this process, not taken from the cache file
}

func (l *library) whyEmpty() string {
	if l.Problem == "" {
		return "it holds no plugin"
	}
	return l.Problem
}
