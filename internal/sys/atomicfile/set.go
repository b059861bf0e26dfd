package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"slices"
)

// asideMark names an old file while a Set is committed. Such a file is never taken for a leftover.
const asideMark = ".old-"

// Set replaces several files, all or none.
type Set struct {
	// The temporary files share the id, so the file system itself tells when two
	// paths are one file, even where it ignores letter case.
	id    string
	files []*File
	paths []string
}

// SameTargetError says that a path leads to a file that a Set has already.
type SameTargetError struct{ Other string }

func (e SameTargetError) Error() string { return "it is the same file as " + e.Other }

// NewSet returns an empty set.
func NewSet() *Set { return &Set{id: newID()} }

// Create starts a replacement for path, as the function Create does. The set closes it.
func (s *Set) Create(path string) (*os.File, error) {
	file, err := create(path, s.id)
	if errors.Is(err, fs.ErrExist) {
		if other := s.indexOf(path); other >= 0 {
			return nil, SameTargetError{s.paths[other]}
		}
	}
	if err != nil {
		return nil, err
	}
	s.files, s.paths = append(s.files, file), append(s.paths, path)
	return file.File, nil
}

func (s *Set) indexOf(path string) int {
	target, _ := Resolve(path)
	taken, _ := os.Stat(hiddenName(target, tempMark+s.id))
	return slices.IndexFunc(s.files, func(f *File) bool {
		status, err := f.Stat()
		return err == nil && os.SameFile(status, taken)
	})
}

// Commit replaces the targets, so that they survive a power cut too.
func (s *Set) Commit() error {
	for index, f := range s.files {
		if err := f.Sync(); err != nil {
			return naming(s.paths[index], err)
		}
	}
	err := s.CommitUnsynced()
	for _, f := range s.files {
		f.syncFolder()
	}
	return err
}

// CommitUnsynced replaces the targets without waiting for the disk. If one
// cannot be replaced, the others are put back.
func (s *Set) CommitUnsynced() error { return s.commitFrom(len(s.files) - 1) }

// commitFrom works down to the first file. Nothing can fail after that one, so
// it is replaced in one step; the others are moved aside until it has been.
func (s *Set) commitFrom(index int) error {
	if index < 0 {
		return nil
	}
	f, aside := s.files[index], ""
	if old, err := os.Lstat(f.target); err == nil && old.Mode().IsRegular() && index > 0 {
		aside = hiddenName(f.target, asideMark+s.id)
		if err := os.Rename(f.target, aside); err != nil {
			return naming(s.paths[index], err)
		}
	}
	err := naming(s.paths[index], f.CommitUnsynced())
	replaced := err == nil
	if replaced {
		err = s.commitFrom(index - 1)
	}
	switch {
	case aside != "" && err == nil:
		os.Remove(aside)
	case aside != "":
		_ = os.Rename(aside, f.target) // if even that fails, the old file keeps its hidden name
	case replaced && err != nil:
		os.Remove(f.target)
	}
	return err
}

// Discard leaves the targets as they were. After a commit it does nothing.
func (s *Set) Discard() {
	for _, f := range s.files {
		f.Discard()
	}
}
