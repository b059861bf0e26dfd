// Package rig joins a session with the installed plugins: it finds them,
// checks what only they can tell, and names every value that can be set.
package rig

import (
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dssihost/internal/text/usage"
	"dssihost/session"
)

// ChainTrack is the track that bare plugins form.
const ChainTrack = "main"

// Loader reads a rig and finds its plugins. It is safe for concurrent use.
type Loader struct {
	Path   string // the session file as the user named it; empty if there is none
	Folder string // absolute; relative paths start here
	// Chain is set for bare plugins, whose inputs and width a render may choose.
	Chain bool
	Finder
	given *session.Session
}

// Open takes a command line's one session file, or its chain of plugins.
func Open(args []string) (*Loader, error) {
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

// FromFile is the loader for a session file, which need not exist yet.
func FromFile(path string) (*Loader, error) {
	folder, err := filepath.Abs(filepath.Dir(path))
	return &Loader{Path: path, Folder: folder, Finder: &catalogFinder{folder: folder}}, err
}

// FromSession is the loader for a session that has no file.
func FromSession(s *session.Session, folder string) *Loader {
	return &Loader{Folder: folder, Finder: &catalogFinder{folder: folder}, given: s}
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

func openChain(refs []string) (*Loader, error) {
	folder, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	loader, track := FromSession(session.New(), folder), session.NewTrack(ChainTrack)
	var failures []error
	for index, ref := range refs {
		found := loader.Find(ref)
		if found.Err != nil {
			failures = append(failures, found.Err)
			continue
		}
		if inputs, _ := found.Entry.AudioPorts(); index == 0 {
			track.Input = FirstInputs(inputs)
		}
		track.Plugins = append(track.Plugins, session.NewPlugin(ref))
	}
	loader.given.Tracks, loader.Chain = []session.Track{track}, true
	return loader, errors.Join(failures...)
}

// FirstInputs returns the audio inputs from 1 to count.
func FirstInputs(count int) (inputs []int) {
	for input := range count {
		inputs = append(inputs, input+1)
	}
	return inputs
}

// Label is what package session wants for default ids.
func (l *Loader) Label(ref string) string { return l.Find(ref).label() }

// Port is what package session wants for values that have a unit.
func (l *Loader) Port(ref, key string) (session.Port, bool) { return l.Find(ref).Port(key) }

// FindAll looks up some plugin names.
func (l *Loader) FindAll(refs []string) Found {
	found := Found{}
	for _, ref := range refs {
		found[ref] = l.Find(ref)
	}
	return found
}

// FindAgain looks a plugin up as it is on disk now, with any preset that has been saved since.
// Earlier Findings are not changed.
func (l *Loader) FindAgain(ref string) Finding {
	if err := l.Refresh(); err != nil {
		return Finding{Err: err}
	}
	return l.Find(ref)
}

// Resolve finds the plugins of a session, which the Rig then owns.
func (l *Loader) Resolve(given *session.Session) *Rig {
	return l.FindAll(Found{}.Unknown(given)).Resolve(given)
}

// Read returns the session as it is now, or as much of it as could be read,
// and what is wrong with it as far as can be told without plugins.
func (l *Loader) Read() (*session.Session, session.Problems, error) {
	if _, err := l.Catalog(); err != nil {
		return nil, nil, err
	}
	if l.given != nil {
		given := l.given.Clone()
		given.AssignIDs(l.Label)
		return given, given.Check(), nil
	}
	warn := func(doubt session.Problem) { slog.Warn(doubt.String()) }
	read, err := session.Reader{Label: l.Label, Port: l.Port, Warn: warn}.Load(l.Path)
	if problems, ok := errors.AsType[session.Problems](err); ok && read != nil {
		return read, problems, nil
	}
	return read, nil, err
}

// Locate gives problems this loader's file.
func (l *Loader) Locate(problems session.Problems) session.Problems {
	for index := range problems {
		problems[index].File = l.Path
	}
	return problems
}
