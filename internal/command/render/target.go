package render

import (
	"context"
	"os"
	"path/filepath"

	"dssihost/internal/sys/atomicfile"
	"dssihost/internal/text/usage"
)

// target is where an output goes. A regular file is replaced only by commit;
// a pipe or a device is written in place.
type target struct {
	file        *os.File
	replacement *atomicfile.File // or nil
}

func openTarget(ctx context.Context, path string) (target, error) {
	if isStandardOutput(path) {
		if isTerminal(os.Stdout) {
			return target{}, usage.Errorf("standard output is a terminal; pipe it to a program, or give -o a file")
		}
		return target{file: os.Stdout}, nil
	}
	if status, err := os.Stat(path); err == nil {
		// This also refuses a folder, and a write-protected file, which renaming would not.
		file, err := openExisting(ctx, path)
		if err != nil || !status.Mode().IsRegular() {
			return target{file: file}, err
		}
		file.Close()
	}
	atomicfile.RemoveLeftovers(path)
	replacement, err := atomicfile.Create(path)
	if err != nil {
		return target{}, err
	}
	return target{file: replacement.File, replacement: replacement}, nil
}

// openExisting can be interrupted while a named pipe waits for its reader.
func openExisting(ctx context.Context, path string) (*os.File, error) {
	var file *os.File
	if err := interruptibly(ctx, func() (err error) {
		file, err = os.OpenFile(path, os.O_WRONLY, 0)
		return err
	}); err != nil {
		return nil, err
	}
	return file, nil
}

// commit waits for the disk only if told that the old file is irreplaceable.
func (t target) commit(irreplaceable bool) error {
	switch {
	case t.replacement == nil:
		return nil
	case irreplaceable:
		return t.replacement.Commit()
	}
	return t.replacement.CommitUnsynced()
}

// close drops a replacement that was not committed.
func (t target) close() {
	if t.replacement != nil {
		t.replacement.Discard()
	} else if t.file != os.Stdout {
		t.file.Close()
	}
}

// isStandardOutput knows its other names too, such as /dev/stdout.
func isStandardOutput(path string) bool {
	return path == standardStream || path != os.DevNull && isFile(path, os.Stdout)
}

func isFile(path string, file *os.File) bool {
	open, err := file.Stat()
	return err == nil && hasStatus(path, open)
}

func hasStatus(path string, status os.FileInfo) bool {
	named, err := os.Stat(path)
	return err == nil && os.SameFile(named, status)
}

// samePath reports whether two paths lead to one file, which need not exist yet.
func samePath(a, b string) bool {
	if status, err := os.Stat(a); err == nil {
		return hasStatus(b, status)
	}
	folder, err := os.Stat(filepath.Dir(a))
	return err == nil && filepath.Base(a) == filepath.Base(b) && hasStatus(filepath.Dir(b), folder)
}
