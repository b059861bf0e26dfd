// Package render tests `dssihost render`, and fixed blocks in the daemon, through the real binary.
package render
