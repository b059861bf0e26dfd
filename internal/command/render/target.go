package render

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"dssihost/internal/sys/atomicfile"
	"dssihost/internal/text/usage"
)

// targets are where the outputs go. Regular files are replaced only by commit,
// and all together; a pipe or a device is written in place.
type targets struct {
	replacements *atomicfile.Set
	streams      []stream
	sources      sources
}

type stream struct {
	path string
	file *os.File
}

// open returns an atomicfile.SameTargetError for a file that is open already, by any name.
func (t *targets) open(ctx context.Context, path string) (*os.File, error) {
	if isStandardOutput(path) {
		if isTerminal(os.Stdout) {
			return nil, usage.Errorf("standard output is a terminal; pipe it to a program, or give -o a file")
		}
		return os.Stdout, t.addStream(path, os.Stdout)
	}
	if status, err := os.Stat(path); err == nil {
		// This also refuses a folder, and a write-protected file, which renaming would not.
		file, err := openExisting(ctx, path)
		if err != nil {
			return nil, err
		}
		if !status.Mode().IsRegular() {
			return file, t.addStream(path, file)
		}
		file.Close()
	}
	for _, leftover := range atomicfile.Leftovers(path) {
		if t.sources.at(leftover) == nil {
			os.Remove(leftover)
		}
	}
	return t.replacements.Create(path)
}

func (t *targets) addStream(path string, file *os.File) error {
	earlier := t.streams
	t.streams = append(t.streams, stream{path, file})
	for _, other := range earlier {
		if (file == other.file || isFile(path, other.file)) && !isFile(os.DevNull, file) {
			return atomicfile.SameTargetError{Other: other.path}
		}
	}
	return nil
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

// commit waits for the disk only if told that an old file is irreplaceable.
func (t *targets) commit(irreplaceable bool) error {
	commit := t.replacements.CommitUnsynced
	if irreplaceable {
		commit = t.replacements.Commit
	}
	err := commit()
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot write %s: %w", failure.Path, failure.Err)
	}
	return err
}

// close drops the replacements that were not committed.
func (t *targets) close() {
	t.replacements.Discard()
	for _, s := range t.streams {
		if s.file != os.Stdout {
			s.file.Close()
		}
	}
}

// isStandardOutput knows its other names too, such as /dev/stdout.
func isStandardOutput(path string) bool {
	return path == standardStream || path != os.DevNull && isFile(path, os.Stdout)
}

func isFile(path string, file *os.File) bool {
	open, errOpen := file.Stat()
	named, errNamed := os.Stat(path)
	return errOpen == nil && errNamed == nil && os.SameFile(named, open)
}
