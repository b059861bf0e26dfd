// Package atomicfile replaces files whole or not at all.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

const (
	tempMark   = ".tmp-"
	idLen      = 10
	maxNameLen = 200 // leaves room for the mark within a file name's 255 bytes
	maxLinks   = 40
)

// File is a temporary file that Commit puts in its target's place.
type File struct {
	*os.File
	target string
}

// Create starts a replacement for path. It follows a symbolic link, and keeps
// the permissions of the file that is there.
func Create(path string) (*File, error) { return create(path, newID()) }

func create(path, id string) (*File, error) {
	target, err := Resolve(path)
	if err != nil {
		return nil, naming(path, err)
	}
	file, err := os.OpenFile(hiddenName(target, tempMark+id), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, naming(path, err)
	}
	markInUse(file)
	if old, err := os.Stat(target); err == nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	return &File{File: file, target: target}, nil
}

// Commit replaces the target, so that it survives a power cut too.
func (f *File) Commit() error {
	if err := f.Sync(); err != nil {
		f.Discard()
		return naming(f.target, err)
	}
	if err := f.CommitUnsynced(); err != nil {
		return err
	}
	f.syncFolder()
	return nil
}

func (f *File) syncFolder() {
	if folder, err := os.Open(filepath.Dir(f.target)); err == nil {
		_ = folder.Sync() // not every system can
		folder.Close()
	}
}

// CommitUnsynced replaces the target without waiting for the disk.
func (f *File) CommitUnsynced() error {
	err := f.Close()
	if err == nil {
		err = os.Rename(f.Name(), f.target)
	}
	if err != nil {
		f.Discard()
	}
	return naming(f.target, err)
}

// Discard leaves the target as it was. After a commit it does nothing.
func (f *File) Discard() {
	f.Close()
	os.Remove(f.Name())
}

// Write replaces path with data.
func Write(path string, data []byte) error {
	file, err := Create(path)
	if err != nil {
		return err
	}
	if _, err := file.Write(data); err != nil {
		file.Discard()
		return naming(path, err)
	}
	return file.Commit()
}

// Resolve returns the file that writing to path would write, which need not
// exist yet. Its folder must.
func Resolve(path string) (string, error) {
	for range maxLinks {
		// Split, unlike Dir, leaves a ".." that follows a link for EvalSymlinks to resolve.
		folder, name := filepath.Split(path)
		resolved, err := filepath.EvalSymlinks(folder + ".")
		if err == nil {
			path = filepath.Join(resolved, name)
		} else if errors.Is(err, fs.ErrNotExist) {
			return "", err
		}
		link, err := os.Readlink(path)
		if err != nil {
			return path, nil
		}
		if !filepath.IsAbs(link) {
			link = filepath.Dir(path) + string(filepath.Separator) + link
		}
		path = link
	}
	return "", &fs.PathError{Op: "write", Path: path, Err: syscall.ELOOP}
}

func newID() string { return rand.Text()[:idLen] }

// hiddenName is a name beside target.
func hiddenName(target, suffix string) string {
	folder, name := filepath.Split(target)
	return folder + "." + name[:min(len(name), maxNameLen)] + suffix
}

// naming puts the user's path in an error, in place of the temporary file's.
func naming(path string, err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		return &fs.PathError{Op: "write", Path: path, Err: cause}
	}
	return err
}
