package catalog

import (
	"fmt"
	"os"
	"syscall"

	"golang.org/x/sys/unix"

	"dssihost/internal/sys/ffi"
)

// loaderState changes when a library that failed to load may now find what it needs.
func loaderState() string {
	state := os.Getenv("LD_LIBRARY_PATH")
	if info, err := os.Stat("/etc/ld.so.cache"); err == nil {
		state += fmt.Sprint(stampOf(info))
	}
	return state
}

// crashQuietly lets a fault end the process by its signal, which the parent
// can name, with no Go traceback and no core file.
func crashQuietly() {
	_ = unix.Prctl(unix.PR_SET_DUMPABLE, 0, 0, 0, 0) // at worst there is a core file
	const byDefault = 0
	for _, signal := range []syscall.Signal{unix.SIGSEGV, unix.SIGBUS, unix.SIGFPE, unix.SIGILL, unix.SIGABRT, unix.SIGTRAP, unix.SIGSYS} {
		ffi.Call2(ffi.LibC("signal"), uintptr(signal), byDefault)
	}
}

func describeEnd(state *os.ProcessState) string {
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return fmt.Sprintf("crashed (%s, %s)", unix.SignalName(status.Signal()), status.Signal())
	}
	return fmt.Sprintf("exited with status %d", state.ExitCode())
}
