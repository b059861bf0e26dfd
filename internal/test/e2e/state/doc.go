// Package state tests session and state files through the real binary.
package state
