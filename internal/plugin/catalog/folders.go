package catalog

import (
	"encoding/binary"
	"errors"
	"hash"
	"hash/fnv"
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

// libraryFile is a file or a bundle that may hold plugins.
type libraryFile struct {
	path  string
	stamp stamp
}

// listLibraries returns a format's libraries in search order.
func listLibraries(format plugin.Format) (files []libraryFile) {
	seen := map[string]bool{}
	for _, folder := range format.Folders() {
		path := absolute(folder.Path, "")
		if target, err := filepath.EvalSymlinks(path); err == nil && !seen[target] {
			seen[target] = true
			files = append(files, librariesIn(path, format)...)
		}
	}
	return files
}

func librariesIn(folder string, format plugin.Format) (files []libraryFile) {
	items, _ := os.ReadDir(folder) // doctor reports a folder that cannot be read
	for _, item := range items {
		path := filepath.Join(folder, item.Name())
		if !format.IsLibrary(path) {
			continue
		}
		if file, fits := libraryAt(path, format); fits {
			files = append(files, file)
		}
	}
	return files
}

// libraryAt does not fit a folder where the format has files, nor a file where it has bundles.
func libraryAt(path string, format plugin.Format) (file libraryFile, fits bool) {
	file.path = path
	info, err := os.Stat(path)
	if err != nil {
		return file, true // a dead link: loading it says so
	}
	bundled, isBundle := format.(bundleFormat)
	if !isBundle {
		file.stamp = stampOf(info)
		return file, info.Mode().IsRegular()
	}
	if manifest, err := os.Stat(bundled.Manifest(path)); err == nil {
		file.stamp = stampOf(manifest)
	}
	sum := fnv.New64a()
	hashFiles(sum, path)
	file.stamp.Files = sum.Sum64()
	return file, info.IsDir()
}

// hashFiles follows links to files, and none to folders, which could go round in a circle.
func hashFiles(sum hash.Hash, folder string) {
	items, _ := os.ReadDir(folder) // reading the bundle says what is wrong
	for _, item := range items {
		path := folder + string(filepath.Separator) + item.Name()
		record := []byte(item.Name())
		if item.IsDir() {
			hashFiles(sum, path)
		} else if info, err := os.Stat(path); err == nil {
			for _, number := range []int64{info.Size(), info.ModTime().UnixNano(), int64(info.Mode())} {
				record = binary.AppendVarint(record, number)
			}
		}
		sum.Write(record)
	}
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
