package dssiformat

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const libraryExtension = ".dll"

// rdfFolders has none: Windows has no place for such files.
var rdfFolders []string

func usualFolders(kind string) []string {
	var folders []string
	for _, variable := range []string{"APPDATA", "COMMONPROGRAMFILES", "PROGRAMFILES"} {
		if base := os.Getenv(variable); base != "" {
			folders = append(folders, filepath.Join(base, strings.ToUpper(kind)))
		}
	}
	if program, err := os.Executable(); err == nil {
		folders = append(folders, filepath.Join(filepath.Dir(program), kind))
	}
	return folders
}

func isProgram(info fs.FileInfo) bool {
	return info.Mode().IsRegular() && strings.EqualFold(filepath.Ext(info.Name()), ".exe")
}
