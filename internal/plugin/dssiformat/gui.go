package dssiformat

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// GUIs looks where the DSSI RFC puts them: in a folder named like the library.
func (f *Format) GUIs(path string, labels []string) [][]string {
	folder := path
	if f.IsLibrary(path) {
		folder = strings.TrimSuffix(path, filepath.Ext(path))
	}
	programs, guis := listPrograms(folder), make([][]string, len(labels))
	for index, label := range labels {
		guis[index] = rankGUIs(programs, folder, label, labels)
	}
	return guis
}

// listPrograms returns the names of a folder's executable files, sorted.
func listPrograms(folder string) []string {
	items, _ := os.ReadDir(folder) // most libraries have no such folder
	var names []string
	for _, item := range items {
		if info, err := os.Stat(filepath.Join(folder, item.Name())); err == nil && isProgram(info) {
			names = append(names, item.Name())
		}
	}
	return names
}

// rankGUIs picks a plugin's GUIs from programs: LABEL_suffix, then
// LIBRARY_suffix, then names that only begin with either and are not another
// plugin's own.
func rankGUIs(programs []string, folder, label string, siblings []string) []string {
	libraryName := filepath.Base(folder)
	var own, shared, loose []string
	for _, name := range programs {
		suffix := strings.LastIndexByte(name, '_')
		if suffix < 0 {
			continue
		}
		owner, path := name[:suffix], filepath.Join(folder, name)
		switch {
		case owner == label:
			own = append(own, path)
		case owner == libraryName:
			shared = append(shared, path)
		case slices.Contains(siblings, owner):
		case strings.HasPrefix(owner, label), strings.HasPrefix(owner, libraryName):
			loose = append(loose, path)
		}
	}
	return slices.Concat(own, shared, loose)
}
