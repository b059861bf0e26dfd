package control

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"dssihost/internal/plugin/catalog"
	"dssihost/session"
)

// ErrPath is wrapped when a remote names a plugin by a path.
var ErrPath = errors.New("a path")

// InstalledPlugin makes what a remote may hand to AddPlugin: an installed plugin, never a path.
func InstalledPlugin(installed *catalog.Catalog, ref string) (session.Plugin, error) {
	entry, err := installed.FindInstalled(ref)
	switch {
	case err == nil:
		// The catalog's name goes on, never the client's text, which the host might read as a path.
		return session.NewPlugin(entry.Ref()), nil
	case !errors.Is(err, catalog.ErrNotInstalled):
		return session.Plugin{}, Invalid("%w", err)
	case looksLikePath(ref):
		return session.Plugin{}, fmt.Errorf(
			"%q is %w, and remote commands load only installed plugins: give a name that `dssihost list` shows, or put the path in the session file", ref, ErrPath)
	}
	return session.Plugin{}, NotFound("%w", err)
}

// A drive's letter is too short to be a scheme.
var uriScheme = regexp.MustCompile(`^\s*[a-zA-Z][a-zA-Z0-9+.-]+:`)

func looksLikePath(ref string) bool {
	return strings.ContainsAny(ref, `/\`) && !uriScheme.MatchString(ref)
}
