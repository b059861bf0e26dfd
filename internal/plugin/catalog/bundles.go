package catalog

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"dssihost/internal/plugin"
)

const (
	// lv2 is the Name of the format that has bundles.
	lv2 = "lv2"
	// lv2Prefix starts a name that only LV2 plugins are to be asked for.
	lv2Prefix = lv2 + ":"
)

// bundleFormat is a format whose libraries are folders, and whose labels are URIs.
type bundleFormat interface {
	// Available says why none of its plugins can be used, or returns nil.
	Available() error
	// Manifest returns the path of the file that says what a bundle holds.
	Manifest(bundle string) string
	// MayName is false only for a bundle that has neither that plugin nor a preset for it. It is quick.
	MayName(bundle, uri string) bool
}

func hasBundles(format plugin.Format) bool {
	_, has := format.(bundleFormat)
	return has
}

// ErrNoLV2 is for a system that LV2 plugins are not made for.
var ErrNoLV2 = errors.New("LV2 plugins work on Linux only")

// CheckLV2 says why no LV2 plugin can be used, or returns nil.
func (c *Catalog) CheckLV2() error {
	if c.bundles == nil {
		return ErrNoLV2
	}
	return c.bundles.format.(bundleFormat).Available()
}

// Bundles returns the LV2 plugins as they are on disk now, which may take a scan.
// It fails if there are bundles and they cannot be read.
func (c *Catalog) Bundles() (Listing, error) {
	if c.bundles == nil {
		return Listing{}, nil
	}
	if err := c.CheckLV2(); err != nil {
		if len(listLibraries(c.bundles.format)) == 0 {
			err = nil
		}
		return Listing{}, err
	}
	listing, err := c.bundles.update()
	listing.Entries = c.withDistinctRefs(listing.Entries)
	return listing, err
}

// withDistinctRefs marks the plugins whose URI is a DSSI or LADSPA plugin's label, and so names that one.
func (c *Catalog) withDistinctRefs(entries []*Entry) []*Entry {
	labels := map[string]bool{}
	for _, entry := range c.Libraries().Entries {
		labels[strings.ToLower(entry.Label)] = true
	}
	entries = slices.Clone(entries)
	for i, entry := range entries {
		if labels[strings.ToLower(entry.Label)] {
			marked := *entry
			marked.needsPrefix, entries[i] = true, &marked
		}
	}
	return entries
}

// listFor reads only those of some bundles that have to do with a URI.
func (c *Catalog) listFor(uri string, files []libraryFile) (Listing, error) {
	x := c.bundles
	files = slices.DeleteFunc(files, func(file libraryFile) bool {
		if known := x.cache().get(file); known != nil && known.Problem == "" {
			return !known.holds(uri) && !slices.ContainsFunc(known.Presets, func(p plugin.Preset) bool { return p.Plugin == uri })
		}
		return !x.format.(bundleFormat).MayName(file.path, uri)
	})
	libraries, err := x.read(files, retryFailures)
	listing := x.list(libraries)
	listing.Entries = c.withDistinctRefs(slices.DeleteFunc(listing.Entries, func(e *Entry) bool { return e.Label != uri }))
	return listing, err
}

// findInBundle is for a bundle that is named by its path. Its plugins get the installed presets too.
func (c *Catalog) findInBundle(path string, entries []*Entry, name string) (*Entry, error) {
	matches := entries
	if name != "" {
		matches = matchLV2(entries, name)
	}
	if len(matches) == 0 {
		return nil, noSuchLabel(entries, name)
	}
	entry, err := only(matches, cmp.Or(name, path))
	if err != nil {
		return nil, err
	}
	own, _ := libraryAt(path, c.bundles.format)
	listing, err := c.listFor(entry.Label, append([]libraryFile{own}, listLibraries(c.bundles.format)...))
	if len(listing.Entries) == 0 {
		return entry, err
	}
	return listing.Entries[0], nil
}

// findInBundles is for a ref that names no DSSI or LADSPA plugin.
func (c *Catalog) findInBundles(ref string) (*Entry, error) {
	name, onlyLV2 := strings.CutPrefix(ref, lv2Prefix)
	var others []*Entry // to suggest
	if !onlyLV2 {
		others = c.Libraries().Entries
	}
	if err := c.CheckLV2(); err != nil {
		if onlyLV2 || strings.Contains(name, "://") || strings.HasPrefix(name, "urn:") {
			return nil, notInstalled("plugin %q cannot be loaded: %v", ref, err)
		}
		if _, unread := c.Bundles(); unread != nil {
			return nil, notInstalled("%v (%v)", noSuchPlugin(others, name), err)
		}
		return nil, noSuchPlugin(others, name)
	}

	var suspects []Skipped
	if strings.Contains(name, ":") {
		listing, err := c.listFor(name, listLibraries(c.bundles.format))
		if err != nil {
			return nil, err
		}
		if len(listing.Entries) > 0 {
			return listing.Entries[0], nil
		}
		suspects = listing.Skipped
	}
	bundles, err := c.Bundles()
	if err != nil {
		return nil, err
	}
	if matches := matchLV2(bundles.Entries, name); len(matches) > 0 {
		return only(matches, ref)
	}
	for _, skipped := range bundles.Skipped {
		if slices.Contains(suspects, skipped) || strings.EqualFold(filepath.Base(skipped.Path), plugin.LastPart(name)+".lv2") {
			return nil, notInstalled("%s cannot be loaded from %s: %s; install that bundle again", name, skipped.Path, skipped.Reason)
		}
	}
	inBundle := func(e *Entry) bool { return strings.EqualFold(e.File, strings.TrimSuffix(name, ".lv2")+".lv2") }
	if matches := firstFitting(bundles.Entries, inBundle); len(matches) > 0 {
		return only(matches, ref)
	}
	return nil, noSuchPlugin(slices.Concat(others, bundles.Entries), name)
}

// matchLV2 returns the entries that have a name, by the strictest rule that any fits.
func matchLV2(entries []*Entry, name string) []*Entry {
	called := func(equal func(a, b string) bool) func(*Entry) bool {
		return func(e *Entry) bool {
			return equal(e.Label, name) || equal(e.Name, name) || equal(e.ShortLabel(), name) || equal(plugin.LastPart(e.Label), name)
		}
	}
	return firstFitting(entries, called(same), called(strings.EqualFold))
}
