package plugin

import (
	"os"
	"path/filepath"
	"strings"
)

// ExpandHome replaces a leading ~, which no shell has seen in a session file or a service's variables.
func ExpandHome(path string) string {
	if rest, ok := strings.CutPrefix(path, "~"); ok && rest != "" && os.IsPathSeparator(rest[0]) {
		if home, err := os.UserHomeDir(); err == nil {
			return home + rest
		}
	}
	return path
}

// FindFile returns a configure value as its plugin is to get it, and whether it names a file, from folder.
// Plugins run in that folder, so only a ~ needs expanding. Any other text stays as it is.
func FindFile(value, folder string) (given string, exists bool) {
	expanded := ExpandHome(value)
	path := expanded
	if !filepath.IsAbs(path) {
		path = folder + string(filepath.Separator) + path // Join would take .. past a link
	}
	if _, err := os.Stat(path); err != nil || value == "" {
		return value, false
	}
	return expanded, true
}

var fileName = pattern(`^[^\n]*\.[A-Za-z][A-Za-z0-9_]{1,11}$|^(~|\.{0,2})/[^\n]+$`)

// maxPath is the longest path on Linux.
const maxPath = 4096

// LooksLikeFile reports whether a configure value has an extension, or starts as a path does.
func LooksLikeFile(value string) bool { return len(value) < maxPath && fileName().MatchString(value) }
