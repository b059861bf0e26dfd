package dssiformat

import (
	"os"
	"path/filepath"
	"strings"

	"dssihost/internal/plugin"
)

// Folders is DSSI_PATH, then LADSPA_PATH. Each that is unset or empty stands for the usual folders of its kind.
func (*Format) Folders() (folders []plugin.Folder) {
	for _, kind := range []string{kindDSSI, kindLADSPA} {
		variable := strings.ToUpper(kind) + "_PATH"
		paths := filepath.SplitList(os.Getenv(variable))
		if len(paths) == 0 {
			variable, paths = "", usualFolders(kind)
		}
		for _, path := range paths {
			if path != "" {
				folders = append(folders, plugin.Folder{Path: path, Variable: variable})
			}
		}
	}
	return folders
}

// IsLibrary implements plugin.Scanner.
func (*Format) IsLibrary(name string) bool {
	return strings.EqualFold(filepath.Ext(name), libraryExtension)
}
