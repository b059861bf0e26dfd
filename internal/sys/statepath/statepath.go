// Package statepath says where a session's live changes are kept.
package statepath

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// Suffix ends the name of a state file that the user has not named.
const Suffix = ".state.yaml"

// Of returns the two places for a session's state file. The second is "" for a user with no home.
func Of(sessionPath string) (beside, fallback string) {
	stem := sessionPath
	if extension := filepath.Ext(stem); strings.EqualFold(extension, ".yaml") || strings.EqualFold(extension, ".yml") {
		stem = strings.TrimSuffix(stem, extension)
	}
	root := os.Getenv("XDG_STATE_HOME")
	if !filepath.IsAbs(root) {
		home, err := os.UserHomeDir()
		if err != nil {
			return stem + Suffix, ""
		}
		root = filepath.Join(home, ".local", "state")
	}
	// Sessions of one name in different folders must not meet.
	folder := sha256.Sum256([]byte(Real(filepath.Dir(sessionPath))))
	return stem + Suffix, filepath.Join(root, "dssihost", fmt.Sprintf("%x", folder[:6]), filepath.Base(stem)+Suffix)
}

// Folder returns the one beside a state file that holds its plugins' own states.
func Folder(statePath string) string {
	name := filepath.Base(statePath)
	if strings.HasSuffix(name, Suffix) {
		name = strings.TrimSuffix(name, ".yaml")
	}
	return filepath.Join(Real(filepath.Dir(statePath)), name+".d")
}

// Folders returns the Folder of each place that a session's state file may have.
func Folders(sessionPath string) []string {
	beside, fallback := Of(sessionPath)
	if fallback == "" {
		return []string{Folder(beside)}
	}
	return []string{Folder(beside), Folder(fallback)}
}

// Real resolves path as far as it exists.
func Real(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

// Newer returns other if that file was written after path, or is the only one.
func Newer(path, other string) string {
	otherInfo, err := os.Stat(other)
	if err != nil {
		return path
	}
	if info, err := os.Stat(path); err == nil && !otherInfo.ModTime().After(info.ModTime()) {
		return path
	}
	return other
}
