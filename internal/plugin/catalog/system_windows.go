package catalog

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/windows"
)

const libraryExtension = ".dll"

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

// loaderState changes when a library that failed to load may now find what it needs.
func loaderState() string { return os.Getenv("PATH") }

// crashQuietly keeps Windows from waiting for a click when a library fails.
func crashQuietly() {
	windows.SetErrorMode(windows.SEM_FAILCRITICALERRORS | windows.SEM_NOGPFAULTERRORBOX | windows.SEM_NOOPENFILEERRORBOX)
}

// An exception in C makes the Go runtime exit with 2, so a crash cannot be told from an exit.
func describeEnd(state *os.ProcessState) string {
	return fmt.Sprintf("crashed or exited (status %#x)", uint32(state.ExitCode()))
}
