package dssiformat

import (
	"path/filepath"
	"strings"

	"dssihost/internal/plugin"
)

// Folders is DSSI's search path, then LADSPA's.
func (*Format) Folders() []plugin.Folder {
	return append(plugin.SearchPath(kindDSSI), plugin.SearchPath(kindLADSPA)...)
}

// IsLibrary implements plugin.Scanner.
func (*Format) IsLibrary(name string) bool {
	return strings.EqualFold(filepath.Ext(name), libraryExtension)
}
