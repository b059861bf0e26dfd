// Package install tests the example sessions, the demo script and the packages.
package install
