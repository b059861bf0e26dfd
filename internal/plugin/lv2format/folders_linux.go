package lv2format

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format/lilv"
)

const (
	kindLV2      = "lv2"
	pathVariable = "LV2_PATH"
	manifestName = "manifest.ttl"
)

var multiarch = map[string]string{"amd64": "x86_64-linux-gnu", "arm64": "aarch64-linux-gnu"}[runtime.GOARCH]

// Available says why no LV2 plugin can be used, or returns nil.
func Available() error { return lilv.Available() }

// Folders is LV2_PATH or, if that is unset or empty, the usual folders.
func (*Format) Folders() (folders []plugin.Folder) {
	variable, paths := pathVariable, filepath.SplitList(os.Getenv(pathVariable))
	if len(paths) == 0 {
		variable, paths = "", usualFolders()
	}
	for _, path := range paths {
		if path != "" {
			folders = append(folders, plugin.Folder{Path: path, Variable: variable})
		}
	}
	return folders
}

func usualFolders() (folders []string) {
	if home, err := os.UserHomeDir(); err == nil {
		folders = append(folders, filepath.Join(home, ".lv2"))
	}
	for _, prefix := range []string{"/usr/local", "/usr"} {
		for _, lib := range []string{"lib64", "lib", "lib/" + multiarch} {
			folders = append(folders, filepath.Join(prefix, lib, kindLV2))
		}
	}
	return folders
}

// IsLibrary implements plugin.Scanner.
func (*Format) IsLibrary(name string) bool { return strings.Contains(filepath.Ext(name), ".lv2") }

// GUIs has none to give: a plugin's own LV2 window is never opened.
func (*Format) GUIs(string, []string) [][]string { return nil }
