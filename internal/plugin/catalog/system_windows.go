package catalog

import (
	"fmt"
	"os"

	"golang.org/x/sys/windows"
)

// loaderState changes when a library that failed to load may now find what it needs.
func loaderState() string { return os.Getenv("PATH") }

// crashQuietly keeps Windows from waiting for a click when a library fails.
func crashQuietly() {
	windows.SetErrorMode(windows.SEM_FAILCRITICALERRORS | windows.SEM_NOGPFAULTERRORBOX | windows.SEM_NOOPENFILEERRORBOX)
}

// An exception in C makes the Go runtime exit with 2, so a crash cannot be told from an exit.
func describeEnd(state *os.ProcessState) string {
	return fmt.Sprintf("crashed or exited (status %#x)", uint32(state.ExitCode()))
}
