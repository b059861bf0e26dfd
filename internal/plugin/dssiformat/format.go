// Package dssiformat hosts DSSI and LADSPA plugins, which are one format here:
// a LADSPA plugin is a DSSI plugin with none of the optional functions.
package dssiformat

import (
	"fmt"
	"sync"

	"dssihost/dssi"
	"dssihost/internal/plugin"
	"dssihost/internal/sys/ffi"
)

// The kinds of plugin that this format has.
const (
	kindDSSI   = "dssi"
	kindLADSPA = "ladspa"
)

// Format implements plugin.Format.
type Format struct {
	lock      sync.Mutex // never held while a library's code runs
	libraries map[string][]*loadedPlugin
}

// New returns a format with no library open.
func New() *Format { return &Format{libraries: map[string][]*loadedPlugin{}} }

// Name implements plugin.Format.
func (*Format) Name() string { return kindDSSI }

// Open implements plugin.Format.
func (f *Format) Open(path, label []byte) (plugin.Plugin, error) {
	f.lock.Lock()
	plugins, known := f.libraries[string(path)]
	f.lock.Unlock()
	if !known {
		var err error
		if plugins, err = openLibrary(string(path)); err != nil {
			return nil, err
		}
		f.lock.Lock()
		f.libraries[string(path)] = plugins
		f.lock.Unlock()
	}
	for _, candidate := range plugins {
		if candidate.Label == string(label) {
			return candidate, nil
		}
	}
	return nil, fmt.Errorf("%s no longer holds a plugin labelled %q", string(path), string(label))
}

func openLibrary(path string) (plugins []*loadedPlugin, err error) {
	opened, err := dssi.Open(path)
	if err != nil {
		return nil, err
	}
	ffi.GuardFFTW(path)
	for _, each := range opened {
		if each.Level >= 2 {
			each.SetHost(hostDescriptor())
		}
		plugins = append(plugins, &loadedPlugin{Plugin: each, path: path})
	}
	return plugins, nil
}
