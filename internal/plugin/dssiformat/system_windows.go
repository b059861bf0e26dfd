package dssiformat

import (
	"io/fs"
	"path/filepath"
	"strings"
)

const libraryExtension = ".dll"

// rdfFolders has none: Windows has no place for such files.
var rdfFolders []string

func isProgram(info fs.FileInfo) bool {
	return info.Mode().IsRegular() && strings.EqualFold(filepath.Ext(info.Name()), ".exe")
}
