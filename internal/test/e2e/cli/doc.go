// Package cli tests the command line, and the daemon as a service, through the real binary.
package cli
