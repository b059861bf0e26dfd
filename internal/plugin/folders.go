package plugin

import (
	"os"
	"path/filepath"
	"strings"
)

// SearchPath returns the folders of a kind of plugin, such as lv2: those in its variable,
// such as LV2_PATH, or if that is unset or empty the usual ones.
func SearchPath(kind string) (folders []Folder) {
	variable := strings.ToUpper(kind) + "_PATH"
	paths := filepath.SplitList(os.Getenv(variable))
	if len(paths) == 0 {
		variable, paths = "", usualFolders(kind)
	}
	for _, path := range paths {
		if path != "" {
			folders = append(folders, Folder{Path: path, Variable: variable})
		}
	}
	return folders
}
