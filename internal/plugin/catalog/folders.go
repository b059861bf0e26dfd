package catalog

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Folder is one place on the search path.
type Folder struct {
	Path string
	// Variable names the environment variable that gave it, or is empty for a usual folder.
	Variable string
}

// Folders returns the search path: DSSI_PATH, then LADSPA_PATH. Each that is
// unset or empty stands for the usual folders of its kind, which need not exist.
func Folders() []Folder {
	var folders []Folder
	for _, kind := range []string{KindDSSI, KindLADSPA} {
		variable := strings.ToUpper(kind) + "_PATH"
		paths := filepath.SplitList(os.Getenv(variable))
		if len(paths) == 0 {
			variable, paths = "", usualFolders(kind)
		}
		for _, path := range paths {
			if path != "" {
				folders = append(folders, Folder{Path: absolute(path, ""), Variable: variable})
			}
		}
	}
	return folders
}

// absolute resolves a path against dir, or the working folder. It expands a
// leading ~, which no shell has seen in a session file or a service's variables.
func absolute(path, dir string) string {
	if rest, ok := strings.CutPrefix(path, "~"); ok && rest != "" && os.IsPathSeparator(rest[0]) {
		if home, err := os.UserHomeDir(); err == nil {
			path = home + rest
		}
	}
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

// listFolders returns the libraries in search order, and the paths of what
// else may be a folder of GUIs.
func listFolders(folders []Folder) (files []libraryFile, subfolders map[string]bool) {
	subfolders = map[string]bool{}
	seen := map[string]bool{}
	for _, folder := range folders {
		target, err := filepath.EvalSymlinks(folder.Path)
		if err != nil || seen[target] {
			continue
		}
		seen[target] = true
		items, _ := os.ReadDir(folder.Path) // doctor reports a folder that cannot be read
		for _, item := range items {
			path := filepath.Join(folder.Path, item.Name())
			if !strings.EqualFold(filepath.Ext(path), libraryExtension) {
				subfolders[path] = !item.Type().IsRegular()
			} else if info, err := os.Stat(path); err != nil {
				files = append(files, libraryFile{path: path}) // a dead link: loading it says so
			} else if info.Mode().IsRegular() {
				files = append(files, libraryFile{path: path, stamp: stampOf(info)})
			}
		}
	}
	return files, subfolders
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
