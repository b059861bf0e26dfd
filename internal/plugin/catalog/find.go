package catalog

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dssihost/internal/plugin/formats"
	"dssihost/internal/text/suggest"
)

// maxCandidates is how many plugins an error names.
const maxCandidates = 12

// ErrNotInstalled is wrapped when a plugin is absent or its library will not
// load, as opposed to a name that fits several.
var ErrNotInstalled = errors.New("not installed")

type notInstalledError string

func (e notInstalledError) Error() string { return string(e) }
func (e notInstalledError) Unwrap() error { return ErrNotInstalled }

func notInstalled(format string, args ...any) error {
	return notInstalledError(fmt.Sprintf(format, args...))
}

// Find returns the one plugin that ref names: file.so:label, file:label,
// file.so, file or label, or a library's path, with or without :label. A
// relative path starts at dir, and an installed plugin wins over a bare file name there.
//
// What names no DSSI or LADSPA plugin, or starts with lv2:, is an LV2 plugin's URI, its last part,
// or the plugin's name. That plugin and its presets are as they are on disk now.
func (c *Catalog) Find(ref, dir string) (*Entry, error) {
	ref = strings.TrimSpace(ref)
	if matches := match(c.Libraries().Entries, ref); len(matches) > 0 {
		return only(matches, ref)
	}
	if path, label, ok := splitPath(ref, dir); ok {
		return c.findInLibrary(path, label)
	}
	// Labels that are URLs hold slashes too, but only after a colon.
	file, _, _ := strings.Cut(ref[len(filepath.VolumeName(ref)):], ":")
	if filepath.Base(file) == file || file == "" {
		return c.FindInstalled(ref)
	}
	if strings.Contains(ref, " ") && stem(file) == file { // an LV2 plugin's name may hold a slash
		if entry, err := c.FindInstalled(ref); !errors.Is(err, ErrNotInstalled) {
			return entry, err
		}
	}
	return nil, notInstalled("there is no plugin library at %s", absolute(filepath.VolumeName(ref)+file, dir))
}

// FindInstalled is Find for names that cannot be trusted: it takes no path, and
// touches no file outside the search path.
func (c *Catalog) FindInstalled(ref string) (*Entry, error) {
	ref = strings.TrimSpace(ref)
	if ref == "" {
		return nil, errors.New("the plugin's name is empty; `dssihost list` shows what is installed")
	}
	if matches := match(c.Libraries().Entries, ref); len(matches) > 0 {
		return only(matches, ref)
	}
	libraries, err := c.libraries.update() // it may have been installed since
	if err != nil {
		return nil, err
	}
	if matches := match(libraries.Entries, ref); len(matches) > 0 {
		return only(matches, ref)
	}
	file, label, _ := strings.Cut(ref, ":")
	inFile := func(path string) bool { return strings.EqualFold(stem(filepath.Base(path)), stem(file)) }
	for _, skipped := range libraries.Skipped {
		if inFile(skipped.Path) {
			return c.findInLibrary(skipped.Path, label) // it gets another try
		}
	}
	if siblings := slices.DeleteFunc(slices.Clone(libraries.Entries), func(e *Entry) bool { return !inFile(e.Path) }); len(siblings) > 0 {
		return nil, noSuchLabel(siblings, label)
	}
	if stem(file) != file { // a library's name, so no bundle need be read
		return nil, noSuchPlugin(libraries.Entries, ref)
	}
	return c.findInBundles(ref)
}

func same(a, b string) bool { return a == b }

// match returns the entries that fit ref by the strictest rule that any fits.
func match(entries []*Entry, ref string) []*Entry {
	return firstFitting(entries,
		func(e *Entry) bool { return e.namedBy(ref, same) },
		func(e *Entry) bool { return e.namedBy(ref, strings.EqualFold) },
		func(e *Entry) bool {
			return e.Label != e.ShortLabel() && e.namedAs(ref, e.ShortLabel(), strings.EqualFold)
		},
	)
}

func firstFitting(entries []*Entry, rules ...func(*Entry) bool) (matches []*Entry) {
	for _, fits := range rules {
		for _, entry := range entries {
			if fits(entry) {
				matches = append(matches, entry)
			}
		}
		if len(matches) > 0 {
			break
		}
	}
	return matches
}

func (e *Entry) namedBy(ref string, equal func(a, b string) bool) bool {
	return equal(stem(ref), stem(e.File)) || e.namedAs(ref, e.Label, equal)
}

func (e *Entry) namedAs(ref, label string, equal func(a, b string) bool) bool {
	colon := len(ref) - len(label) - 1
	return equal(ref, label) ||
		colon > 0 && ref[colon] == ':' && equal(ref[colon+1:], label) && equal(stem(ref[:colon]), stem(e.File))
}

func only(matches []*Entry, ref string) (*Entry, error) {
	if len(matches) == 1 {
		return matches[0], nil
	}
	// A library is often named after the first of its plugins.
	oneLibrary := !slices.ContainsFunc(matches, func(e *Entry) bool { return e.Path != matches[0].Path })
	if at := slices.IndexFunc(matches, func(e *Entry) bool { return e.Label == ref }); oneLibrary && at >= 0 {
		return matches[at], nil
	}
	return nil, fmt.Errorf("%q names %d plugins; choose one of %s", ref, len(matches), listRefs(matches))
}

func listRefs(entries []*Entry) string {
	var refs []string
	for _, entry := range entries[:min(len(entries), maxCandidates)] {
		refs = append(refs, entry.Ref())
	}
	list := strings.Join(refs, ", ")
	if more := len(entries) - len(refs); more > 0 {
		list += fmt.Sprintf(" and %d more (see `dssihost list`)", more)
	}
	return list
}

// splitPath finds the file that ref starts with. Both a path and a label may hold colons.
func splitPath(ref, dir string) (path, label string, ok bool) {
	for end := len(ref); end > 0; end = strings.LastIndexByte(ref[:end], ':') {
		name := ref[:end]
		if filepath.Base(name) == name && stem(name) == name {
			continue // a bare word is a label, whatever files lie about
		}
		path = absolute(name, dir)
		if info, err := os.Stat(path); err == nil && (info.Mode().IsRegular() || hasBundles(formats.For(path))) {
			return path, ref[min(end+1, len(ref)):], true
		}
	}
	return "", "", false
}

func (c *Catalog) findInLibrary(path, label string) (*Entry, error) {
	entries, err := c.Library(path)
	if err != nil {
		return nil, err
	}
	if entries[0].IsLV2() {
		return c.findInBundle(path, entries, label)
	}
	if label == "" {
		return only(entries, path)
	}
	if matches := match(entries, filepath.Base(path)+":"+label); len(matches) > 0 {
		return only(matches, label)
	}
	return nil, noSuchLabel(entries, label)
}

func noSuchPlugin(entries []*Entry, ref string) error {
	if near := closest(entries, ref); near != nil {
		return notInstalled("plugin %q is not installed; did you mean %q?", ref, near.Ref())
	}
	return notInstalled("plugin %q is not installed; `dssihost list` shows what is, and `dssihost doctor` where it was looked for", ref)
}

func noSuchLabel(siblings []*Entry, label string) error {
	if near := closestEntry(siblings, label, func(e *Entry) string { return e.Label }); near != nil {
		return notInstalled("%s has no plugin %q; did you mean %q?", near.File, label, near.Ref())
	}
	return notInstalled("%s has no plugin %q; it has %s", siblings[0].File, label, listRefs(siblings))
}

func closest(entries []*Entry, ref string) *Entry {
	_, label, _ := strings.Cut(ref, ":")
	if moved := match(entries, label); label != "" && len(moved) > 0 {
		return moved[0]
	}
	for _, form := range []func(*Entry) string{
		(*Entry).Ref,
		(*Entry).ShortLabel,
		func(e *Entry) string { return e.File },
		func(e *Entry) string { return stem(e.File) },
		func(e *Entry) string { return e.Name },
	} {
		if near := closestEntry(entries, ref, form); near != nil {
			return near
		}
	}
	return nil
}

func closestEntry(entries []*Entry, word string, form func(*Entry) string) *Entry {
	words := make([]string, len(entries))
	for i, entry := range entries {
		words[i] = form(entry)
	}
	if near := suggest.Closest(word, words); near != "" {
		return entries[slices.Index(words, near)]
	}
	return nil
}
