package catalog

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/formats"
)

// Folders returns the search path of every format.
func Folders() (folders []plugin.Folder) {
	for _, format := range formats.All {
		for _, folder := range format.Folders() {
			folder.Path = absolute(folder.Path, "")
			folders = append(folders, folder)
		}
	}
	return folders
}

// absolute resolves a path against dir, or the working folder.
func absolute(path, dir string) string {
	path = plugin.ExpandHome(path)
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	if full, err := filepath.Abs(path); err == nil {
		return full
	}
	return path
}

// libraryFile is a file that may hold plugins.
type libraryFile struct {
	path  string
	stamp stamp
}

// listLibraries returns the libraries in search order.
func listLibraries() (files []libraryFile) {
	for _, format := range formats.All {
		seen := map[string]bool{}
		for _, folder := range format.Folders() {
			path := absolute(folder.Path, "")
			if target, err := filepath.EvalSymlinks(path); err == nil && !seen[target] {
				seen[target] = true
				files = append(files, librariesIn(path, format)...)
			}
		}
	}
	return files
}

func librariesIn(folder string, format plugin.Scanner) (files []libraryFile) {
	items, _ := os.ReadDir(folder) // doctor reports a folder that cannot be read
	for _, item := range items {
		path := filepath.Join(folder, item.Name())
		if !format.IsLibrary(item.Name()) {
			continue
		}
		if info, err := os.Stat(path); err != nil {
			files = append(files, libraryFile{path: path}) // a dead link: loading it says so
		} else if info.Mode().IsRegular() {
			files = append(files, libraryFile{path: path, stamp: stampOf(info)})
		}
	}
	return files
}

// stem is a file's name without .so or .dll, so that a session written on one
// system finds its plugins on the other.
func stem(file string) string {
	if extension := filepath.Ext(file); strings.EqualFold(extension, ".so") || strings.EqualFold(extension, ".dll") {
		return strings.TrimSuffix(file, extension)
	}
	return file
}

// cause words a file error without its path.
func cause(err error) string {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err.Error()
	}
	return err.Error()
}
