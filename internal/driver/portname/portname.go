// Package portname matches the names of ports with the patterns of a session's connect rules.
package portname

import (
	"path"
	"strings"
)

var (
	hideSlashes   = strings.NewReplacer("/", "\x00")
	plainBrackets = strings.NewReplacer(`\`, `\\`, "[", `\[`)
)

// Match is a glob in any letter case. Port names hold slashes and brackets, so a
// star crosses slashes, and brackets match themselves as well as a set.
func Match(pattern, name string) bool {
	pattern, name = hideSlashes.Replace(strings.ToLower(pattern)), hideSlashes.Replace(strings.ToLower(name))
	asSet, _ := path.Match(pattern, name)
	asText, _ := path.Match(plainBrackets.Replace(pattern), name)
	return asSet || asText
}
