package plugin

import (
	"os"
	"path/filepath"
	"strings"
)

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
