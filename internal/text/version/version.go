// Package version says which build this is.
package version

import "runtime/debug"

// Stamp is set by the linker in packaged builds.
var Stamp string

// String returns the package's version, or else the commit that was built.
func String() string {
	if Stamp != "" {
		return Stamp
	}
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		return build.Main.Version
	}
	return "unknown"
}
