package plugin

import (
	"os"
	"path/filepath"
	"runtime"
)

var multiarch = map[string]string{"amd64": "x86_64-linux-gnu", "arm64": "aarch64-linux-gnu"}[runtime.GOARCH]

func usualFolders(kind string) []string {
	var folders []string
	if home, err := os.UserHomeDir(); err == nil {
		folders = append(folders, filepath.Join(home, "."+kind))
	}
	for _, prefix := range []string{"/usr/local", "/usr"} {
		// Where lib64 has plugins, those in lib are of 32 bits.
		for _, lib := range []string{"lib64", "lib", "lib/" + multiarch} {
			folders = append(folders, filepath.Join(prefix, lib, kind))
		}
	}
	return folders
}
