// Package formats lists the plugin formats. It is the one place that names them.
package formats

import (
	"dssihost/internal/plugin"
	"dssihost/internal/plugin/dssiformat"
)

// All is in the order of the search path. A library's path that no format
// claims is tried with the first.
var All = append([]plugin.Format{dssiformat.New()}, ofThisSystem()...)

// Named returns the format with that Name, or nil.
func Named[S string | []byte](name S) plugin.Format {
	for _, format := range All {
		if format.Name() == string(name) {
			return format
		}
	}
	return nil
}

// For returns the format that is to read a library.
func For(path string) plugin.Format {
	for _, format := range All {
		if format.IsLibrary(path) {
			return format
		}
	}
	return All[0]
}
