package render

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

const maxStemNameBytes = 180

// deviceName matches what Windows takes for a device, whatever the extension.
var deviceName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)`)

// stemNames turns track names into file names, without extension, that are
// safe and distinct on any common file system.
func stemNames(tracks []string) []string {
	names := make([]string, len(tracks))
	taken := map[string]bool{}
	key := func(name string) string { return cases.Fold().String(norm.NFD.String(name)) }
	// Names that need no change come first, so that none loses its place to a changed one.
	for i, track := range tracks {
		if safeName(track) == track && !taken[key(track)] {
			names[i], taken[key(track)] = track, true
		}
	}
	for i, track := range tracks {
		base := safeName(track)
		for name, n := base, 2; names[i] == ""; name, n = fmt.Sprintf("%s-%d", base, n), n+1 {
			if !taken[key(name)] {
				names[i], taken[key(name)] = name, true
			}
		}
	}
	return names
}

func safeName(track string) string {
	name := strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '_'
		}
		return r
	}, track)
	name = strings.ToValidUTF8(name[:min(len(name), maxStemNameBytes)], "")
	if name == "" || name[0] == '.' || name[0] == '-' || deviceName.MatchString(name) {
		return "_" + name
	}
	return name
}

// inFolder is filepath.Join, but for a ".." in folder, which may follow a link.
func inFolder(folder, name string) string {
	if strings.Contains(folder, "..") {
		return trimSeparators(folder) + string(filepath.Separator) + name
	}
	return filepath.Join(folder, name)
}

func trimSeparators(path string) string {
	return strings.TrimRightFunc(path, func(r rune) bool { return r == '/' || r == filepath.Separator })
}

// makeFolder also returns a function that removes the folders that were missing and are still empty.
func makeFolder(path string) (removeIfEmpty func(), err error) {
	var steps, made []string
	for rest := trimSeparators(path); rest != filepath.VolumeName(rest); {
		steps = append(steps, rest)
		parent, _ := filepath.Split(rest)
		rest = trimSeparators(parent)
	}
	for _, step := range slices.Backward(steps) {
		if _, missing := os.Lstat(step); errors.Is(missing, fs.ErrNotExist) && os.Mkdir(step, 0o777) == nil {
			made = append(made, step)
		}
	}
	if path != "" {
		err = os.MkdirAll(path, 0o777) // says why a step failed
	}
	return func() {
		for _, step := range slices.Backward(made) {
			_ = syscall.Rmdir(step)
		}
	}, err
}
