// Package plugins tests the real binary with the plugins that Debian ships, and their quirks.
package plugins
