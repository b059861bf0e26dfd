// Package rig joins a session with the installed plugins: it finds them,
// checks what only they can tell, and names every value that can be set.
package rig

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"dssihost/internal/plugin/catalog"
	"dssihost/internal/text/usage"
	"dssihost/session"
)

// ChainTrack is the track that bare plugins form.
const ChainTrack = "main"

// Source is where a rig comes from. It is safe for concurrent use.
type Source struct {
	Path   string // the session file as the user named it; empty if there is none
	Folder string // absolute; relative paths start here
	// Chain is set for bare plugins, whose inputs and width a render may choose.
	Chain bool
	given *session.Session

	lock    sync.Mutex
	catalog *catalog.Catalog
	found   map[string]finding
}

type finding struct {
	entry *catalog.Entry
	err   error
}

// Open takes a command line's one session file, or its chain of plugins.
func Open(args []string) (*Source, error) {
	switch {
	case len(args) == 0:
		return nil, usage.Errorf("name a session file, or one or more plugins; `dssihost list` shows those installed")
	case len(args) == 1 && isSessionFile(args[0]):
		return FromFile(args[0])
	case slices.ContainsFunc(args, hasSessionExtension):
		return nil, usage.Errorf("give one session file or a chain of plugins, not both")
	}
	return openChain(args)
}

// FromFile is the source for a session file, which need not exist yet.
func FromFile(path string) (*Source, error) {
	folder, err := filepath.Abs(filepath.Dir(path))
	return &Source{Path: path, Folder: folder}, err
}

// FromSession is the source for a session that has no file.
func FromSession(s *session.Session, folder string) *Source {
	return &Source{Folder: folder, given: s}
}

func hasSessionExtension(arg string) bool {
	extension := strings.ToLower(filepath.Ext(arg))
	return extension == ".yaml" || extension == ".yml"
}

func isSessionFile(arg string) bool {
	name := strings.ToLower(filepath.Base(arg))
	if hasSessionExtension(arg) {
		return true
	}
	if strings.HasSuffix(name, ".so") || strings.HasSuffix(name, ".dll") || strings.Contains(name, ".so.") {
		return false
	}
	status, err := os.Stat(arg)
	return err == nil && !status.IsDir()
}

func openChain(refs []string) (*Source, error) {
	folder, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	source, track := FromSession(session.New(), folder), session.NewTrack(ChainTrack)
	var failures []error
	for index, ref := range refs {
		entry, err := source.Find(ref)
		if err != nil {
			failures = append(failures, err)
			continue
		}
		if inputs, _ := entry.AudioPorts(); index == 0 {
			track.Input = FirstInputs(inputs)
		}
		track.Plugins = append(track.Plugins, session.NewPlugin(ref))
	}
	source.given.Tracks, source.Chain = []session.Track{track}, true
	return source, errors.Join(failures...)
}

// FirstInputs returns the audio inputs from 1 to count.
func FirstInputs(count int) (inputs []int) {
	for input := range count {
		inputs = append(inputs, input+1)
	}
	return inputs
}

// Catalog returns the installed plugins, scanning for them the first time.
func (s *Source) Catalog() (*catalog.Catalog, error) {
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.scanned()
}

func (s *Source) scanned() (installed *catalog.Catalog, err error) {
	if s.catalog == nil {
		s.catalog, err = catalog.Scan()
		s.found = map[string]finding{}
	}
	return s.catalog, err
}

// Refresh looks for plugins that have been installed or removed since the last scan.
func (s *Source) Refresh() error {
	installed, err := catalog.Scan()
	if err != nil {
		return err
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	s.catalog, s.found = installed, map[string]finding{}
	return nil
}

// Find returns the plugin that ref names. The answer holds until Refresh.
func (s *Source) Find(ref string) (*catalog.Entry, error) {
	s.lock.Lock()
	defer s.lock.Unlock()
	installed, err := s.scanned()
	if err != nil {
		return nil, err
	}
	found, known := s.found[ref]
	if !known {
		found.entry, found.err = installed.Find(ref, s.Folder)
		s.found[ref] = found
	}
	return found.entry, found.err
}

// Label is what package session wants for default ids.
func (s *Source) Label(ref string) string {
	if entry, err := s.Find(ref); err == nil {
		return entry.Label
	}
	return ""
}

// Read returns the session as it is now, or as much of it as could be read,
// and what is wrong with it as far as can be told without plugins.
func (s *Source) Read() (*session.Session, session.Problems, error) {
	if _, err := s.Catalog(); err != nil {
		return nil, nil, err
	}
	if s.given != nil {
		given := s.given.Clone()
		given.AssignIDs(s.Label)
		return given, given.Check(), nil
	}
	read, err := session.Load(s.Path, s.Label)
	if problems, ok := errors.AsType[session.Problems](err); ok && read != nil {
		return read, problems, nil
	}
	return read, nil, err
}

// Locate gives problems this source's file.
func (s *Source) Locate(problems session.Problems) session.Problems {
	for index := range problems {
		problems[index].File = s.Path
	}
	return problems
}
