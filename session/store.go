package session

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"dssihost/internal/sys/atomicfile"
	"dssihost/internal/sys/statepath"
	"dssihost/internal/text/yamledit"
)

// Store is a state file that one process has to itself. It is not safe for concurrent use.
type Store struct {
	path string
	// other is the session's other possible state file, from when its folder was, or was not, read-only.
	other string
	lock  *fileLock // nil until the folder can be written
	// guarded is why the file must not be written: it is there, and could be neither read nor set aside.
	guarded error
	// known is the sum of the file as it was last read or written. Any other content is not ours to replace.
	known [sha256.Size]byte
}

// OpenStore locks a session's state file. With no statePath that is
// NAME.state.yaml beside the session or, if nothing can be written there, a
// file under $XDG_STATE_HOME. With a statePath, sessionPath may be empty.
// On a read-only or full disk the store still loads, and Save takes the lock once it can.
func OpenStore(sessionPath, statePath string) (*Store, error) {
	if statePath != "" {
		if sameFile(sessionPath, statePath) {
			return nil, fmt.Errorf("%s is the session file; the state needs a file of its own", statePath)
		}
		store, err := openStoreAt(statePath, "")
		if errors.Is(err, syscall.EROFS) || errors.Is(err, syscall.ENOSPC) {
			return &Store{path: statePath}, nil
		}
		return store, err
	}
	if sessionPath == "" {
		return nil, errors.New("without a session file, the state file must be named")
	}
	beside, fallback := statepath.Of(sessionPath)
	store, err := openStoreAt(beside, fallback)
	if err != nil && !errors.Is(err, errInUse) && fallback != "" {
		store, err = openStoreAt(fallback, beside)
	}
	if err != nil && !errors.Is(err, errInUse) {
		return &Store{path: beside, other: fallback}, nil
	}
	return store, err
}

func openStoreAt(path, other string) (*Store, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("the state file %s is not a regular file", path)
	}
	lock, err := lockBeside(path)
	if err != nil {
		return nil, err
	}
	atomicfile.RemoveLeftovers(path)
	return &Store{path: path, other: other, lock: lock}, nil
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

// Path returns the file that Save writes.
func (s *Store) Path() string { return s.path }

// Load reads the state, which is empty if there is no file. A damaged file is
// moved aside, and gives an empty state and a warning. A file that cannot be
// read, is of a newer version or was never a state file is an error, and Save then leaves it alone.
func (s *Store) Load() (state *State, warning string, err error) {
	path := statepath.Newer(s.path, s.other)
	if path != s.path {
		if _, outdated, err := readStateFile(s.path); err == nil {
			s.known = sha256.Sum256(outdated)
		}
	}
	state, data, err := readStateFile(path)
	damage, isDamaged := errors.AsType[Problems](err)
	switch {
	case err == nil && path == s.path:
		s.known = sha256.Sum256(data)
	case isDamaged && !strings.HasSuffix(path, statepath.Suffix) && !beganAsState(data):
		err = fmt.Errorf("%s is not a state file of dssihost, so it is left alone; give --state another name", path)
	case isDamaged:
		aside, moveErr := setAside(path, data, "damaged")
		if moveErr == nil || path != s.path {
			state, err = &State{}, nil
			warning = fmt.Sprintf("the state file is damaged (%v); it is kept as %s, and the session starts without it", damage[0], aside)
		} else {
			err = fmt.Errorf("the state file is damaged (%v) and cannot be moved aside: %w", damage[0], moveErr)
		}
	}
	s.guarded = err
	return state, warning, err
}

func readStateFile(path string) (*State, []byte, error) {
	data, err := readUpTo(path, maxStateBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return &State{}, nil, nil
	}
	if err != nil {
		return nil, nil, fmt.Errorf("cannot read the state: %w", err)
	}
	state, err := parseState(path, data)
	return state, data, err
}

// setAside gives a file that holds data a name that nothing else has, and returns where it now is.
// A link to our own file stays, and leads to the next one. Where it leads to another, the link is what moves.
func setAside(path string, data []byte, why string) (string, error) {
	if target, err := filepath.EvalSymlinks(path); err == nil && len(data) > 0 && beganAsState(data) {
		path = target
	}
	stem := path + "." + why + "-" + time.Now().Format("20060102-150405")
	aside := stem
	for n := 2; exists(aside); n++ {
		aside = fmt.Sprintf("%s-%d", stem, n)
	}
	if err := os.Rename(path, aside); err != nil {
		return path, err
	}
	return aside, nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// Save replaces the state file atomically. After an error the old file is
// whole, and Save can be called again. A file that another program has changed is moved aside first.
func (s *Store) Save(state *State) error {
	if s.guarded != nil {
		return s.guarded
	}
	if state.Empty() && !exists(s.path) && !exists(s.other) {
		return nil
	}
	if s.lock == nil {
		lock, err := lockBeside(s.path)
		if err != nil {
			return err
		}
		s.lock = lock
	}
	data := state.marshal()
	// Three values a separator is more than any file that marshal writes.
	if len(data) > maxStateBytes || yamledit.CountSeparators(string(data)) > maxValues/3 {
		if _, err := parseState(s.path, data); err != nil {
			return fmt.Errorf("the state is too large to be read back: %w", err)
		}
	}
	onDisk, err := readUpTo(s.path, maxStateBytes)
	if err == nil && bytes.Equal(onDisk, data) && statepath.Newer(s.path, s.other) == s.path {
		s.known = sha256.Sum256(data)
		return nil
	}
	if err := s.keepIfEdited(onDisk, err); err != nil {
		return err
	}
	if err := atomicfile.Write(s.path, data); err != nil {
		return fmt.Errorf("cannot save the state to %s: %w", s.path, err)
	}
	s.known = sha256.Sum256(data)
	// Left there, the older file would come back if this one were deleted. A read-only one has to stay.
	if _, _, err := readStateFile(s.other); err == nil {
		_ = os.Remove(s.other)
	}
	return nil
}

// keepIfEdited moves the file aside if it holds something that this store has not read or written.
func (s *Store) keepIfEdited(onDisk []byte, readErr error) error {
	if info, err := os.Stat(s.path); err != nil || !info.Mode().IsRegular() || readErr == nil && (len(onDisk) == 0 || sha256.Sum256(onDisk) == s.known) {
		return nil
	}
	aside, err := setAside(s.path, onDisk, "edited")
	if err != nil {
		return fmt.Errorf("the state file was changed by another program, and cannot be moved aside: %w", err)
	}
	slog.Warn("the state file was changed by another program; that version is kept as " + aside)
	return nil
}

// Close lets another process have the state file.
func (s *Store) Close() error {
	if s.lock == nil {
		return nil
	}
	return s.lock.release()
}

// ReadState reads a session's state file, wherever it is, without locking or
// writing anything. With no file the state is empty.
func ReadState(sessionPath string) (*State, error) {
	state, _, err := readStateFile(statepath.Newer(statepath.Of(sessionPath)))
	var damage Problems
	if errors.As(err, &damage) {
		return nil, fmt.Errorf("the state file is damaged: %v", damage[0])
	}
	return state, err
}
