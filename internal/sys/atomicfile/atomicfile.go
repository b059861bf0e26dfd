// Package atomicfile replaces files whole or not at all.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const (
	tempMark   = ".tmp-"
	maxNameLen = 200 // leaves room for the mark within a file name's 255 bytes
)

// File is a temporary file that Commit puts in its target's place.
type File struct {
	*os.File
	target string
}

// Create starts a replacement for path. It follows a symbolic link, and keeps
// the permissions of the file that is there.
func Create(path string) (*File, error) {
	target := resolve(path)
	temp := filepath.Join(filepath.Dir(target), tempPrefix(target)+rand.Text()[:10])
	file, err := os.OpenFile(temp, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, naming(path, err)
	}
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
	if folder, err := os.Open(filepath.Dir(f.target)); err == nil {
		_ = folder.Sync() // not every system can
		folder.Close()
	}
	return nil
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

// RemoveLeftovers deletes the temporary files of writers of path that were killed.
func RemoveLeftovers(path string) {
	target := resolve(path)
	entries, _ := os.ReadDir(filepath.Dir(target))
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), tempPrefix(target)) {
			os.Remove(filepath.Join(filepath.Dir(target), entry.Name()))
		}
	}
}

func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

func tempPrefix(target string) string {
	name := filepath.Base(target)
	return "." + name[:min(len(name), maxNameLen)] + tempMark
}

// naming puts the user's path in an error, in place of the temporary file's.
func naming(path string, err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		return &fs.PathError{Op: "write", Path: path, Err: cause}
	}
	return err
}
