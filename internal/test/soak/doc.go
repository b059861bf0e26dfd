// Package soak plays the daemon for a long time under traffic and faults, and
// measures recovery and isolation. scripts/soak runs it.
package soak
