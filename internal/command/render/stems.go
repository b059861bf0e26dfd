package render

import (
	"fmt"
	"regexp"
	"strings"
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
