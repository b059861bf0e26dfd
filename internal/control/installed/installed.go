// Package installed turns a name from a remote into a plugin to add.
package installed

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"

	"dssihost/internal/control"
	"dssihost/internal/plugin/catalog"
	"dssihost/session"
)

// ErrPath is wrapped when a remote names a plugin by a path.
var ErrPath = errors.New("a path")

// Plugin makes what a remote may hand to AddPlugin: an installed plugin, never a path.
func Plugin(plugins *catalog.Catalog, ref string) (session.Plugin, error) {
	entry, err := plugins.FindInstalled(ref)
	switch {
	case err == nil:
		// The catalog's name goes on, never the client's text, which the host might read as a path.
		return session.NewPlugin(entry.Ref()), nil
	case !errors.Is(err, catalog.ErrNotInstalled):
		return session.Plugin{}, control.Invalid("%w", err)
	case looksLikePath(ref):
		return session.Plugin{}, fmt.Errorf(
			"%q is %w, and remote commands load only installed plugins: give a name that `dssihost list` shows, or put the path in the session file", ref, ErrPath)
	}
	return session.Plugin{}, control.NotFound("%w", err)
}

// A drive's letter is too short to be a scheme.
var uriScheme = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\s*[a-zA-Z][a-zA-Z0-9+.-]+:`) })

func looksLikePath(ref string) bool {
	return strings.ContainsAny(ref, `/\`) && !uriScheme().MatchString(ref)
}
