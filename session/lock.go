package session

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"dssihost/internal/sys/atomicfile"
	"dssihost/internal/sys/statepath"
)

var errInUse = errors.New("in use by another dssihost; stop that one, or give this one --state FILE or --no-state")

// fileLock guards a file from a hidden one beside it, since the file itself is replaced by every save.
// The system lets go of it when the process dies.
type fileLock struct{ file *flock.Flock }

func lockBeside(path string) (*fileLock, error) {
	target, err := atomicfile.Resolve(path) // a link may lead to a file that is not there yet
	if err != nil {
		target = path
	}
	folder, name := filepath.Split(statepath.Real(target))
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return nil, fmt.Errorf("cannot make the folder for the state file: %w", err)
	}
	lockPath := filepath.Join(folder, "."+name+".lock")
	for {
		file := flock.New(lockPath, flock.SetPermissions(0o644))
		locked, err := file.TryLock()
		if err == nil && !locked {
			return nil, fmt.Errorf("the state file %s is %w", path, errInUse)
		}
		if err == nil {
			// A lock file that a killed daemon left says nothing of the folder today.
			if err = probeWritable(folder); err != nil {
				_ = file.Unlock()
			}
		}
		if err != nil {
			return nil, fmt.Errorf("cannot keep the state in %s: %w", path, cmp.Or(errors.Unwrap(err), err))
		}
		// The last holder may have removed the file between our opening and locking it.
		held, errHeld := file.Stat()
		if named, err := os.Stat(lockPath); errHeld != nil || err == nil && os.SameFile(held, named) {
			return &fileLock{file}, nil
		}
		_ = file.Unlock()
	}
}

func probeWritable(folder string) error {
	probe, err := os.CreateTemp(folder, ".dssihost-probe-*")
	if err != nil {
		return err
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

func (l *fileLock) release() error {
	if l.file.Locked() {
		_ = os.Remove(l.file.Path()) // Windows keeps an open file; it does no harm
	}
	return l.file.Unlock()
}
