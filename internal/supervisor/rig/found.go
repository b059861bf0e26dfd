package rig

import (
	"sync"

	"dssihost/internal/plugin/catalog"
	"dssihost/session"
)

// Found holds what some plugin names stand for. Using it never waits for a scan.
type Found map[string]Finding

// Finding is a plugin, or why there is none.
type Finding struct {
	Entry *catalog.Entry
	Err   error
}

// Label is what package session wants for default ids.
func (f Found) Label(ref string) string { return f[ref].label() }

func (f Finding) label() string {
	if f.Entry == nil {
		return ""
	}
	return f.Entry.ShortLabel()
}

// Port describes a control of the plugin, if there is that plugin and that control.
func (f Finding) Port(key string) (session.Port, bool) {
	const usualRate = 48000 // the range only tells which units are plausible
	if f.Entry == nil {
		return session.Port{}, false
	}
	number, err := f.Entry.FindPort(key)
	if err != nil {
		return session.Port{}, false
	}
	port := f.Entry.Ports[number]
	curve := port.Curve(usualRate)
	return session.Port{Name: port.Name, Min: float64(curve.Min), Max: float64(curve.Max)}, true
}

// Unknown returns the plugin names of a session that have not been looked up.
func (f Found) Unknown(s *session.Session) (refs []string) {
	for _, spec := range s.AllPlugins() {
		if _, known := f[spec.Plugin]; !known {
			refs = append(refs, spec.Plugin)
		}
	}
	return refs
}

// Finder looks plugins up. Each method may wait for a scan, but not for another's.
type Finder interface {
	// Catalog returns the installed plugins, scanning for them the first time.
	Catalog() (*catalog.Catalog, error)
	// Refresh looks for plugins that have been installed, changed or removed, and for presets.
	Refresh() error
	// Find returns the plugin that ref names. The answer holds until Refresh,
	// but a plugin that is missing is looked for each time.
	Find(ref string) Finding
}

// catalogFinder is the Finder of this machine's plugins.
type catalogFinder struct {
	folder string

	lock    sync.Mutex
	catalog *catalog.Catalog
	found   Found
}

func (f *catalogFinder) current() (*catalog.Catalog, Found) {
	f.lock.Lock()
	defer f.lock.Unlock()
	return f.catalog, f.found
}

func (f *catalogFinder) Catalog() (*catalog.Catalog, error) {
	if installed, _ := f.current(); installed != nil {
		return installed, nil
	}
	err := f.Refresh()
	installed, _ := f.current()
	return installed, err
}

func (f *catalogFinder) Refresh() error {
	installed, err := catalog.Scan()
	if err != nil {
		return err
	}
	f.lock.Lock()
	defer f.lock.Unlock()
	f.catalog, f.found = installed, Found{}
	return nil
}

func (f *catalogFinder) Find(ref string) Finding {
	if _, err := f.Catalog(); err != nil {
		return Finding{Err: err}
	}
	installed, found := f.current()
	f.lock.Lock()
	finding, known := found[ref]
	f.lock.Unlock()
	if known {
		return finding
	}
	finding.Entry, finding.Err = installed.Find(ref, f.folder)
	if finding.Err == nil {
		f.lock.Lock()
		defer f.lock.Unlock()
		found[ref] = finding
	}
	return finding
}
