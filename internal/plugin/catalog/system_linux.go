package catalog

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"

	"golang.org/x/sys/unix"

	"dssihost/internal/sys/ffi"
)

const libraryExtension = ".so"

var multiarch = map[string]string{"amd64": "x86_64-linux-gnu", "arm64": "aarch64-linux-gnu"}[runtime.GOARCH]

func usualFolders(kind string) []string {
	var folders []string
	if home, err := os.UserHomeDir(); err == nil {
		folders = append(folders, filepath.Join(home, "."+kind))
	}
	for _, prefix := range []string{"/usr/local", "/usr"} {
		// Where lib64 has plugins, those in lib are of 32 bits.
		for _, lib := range []string{"lib64", "lib", "lib/" + multiarch} {
			folders = append(folders, filepath.Join(prefix, lib, kind))
		}
	}
	return folders
}

func isProgram(info fs.FileInfo) bool { return info.Mode().IsRegular() && info.Mode()&0o111 != 0 }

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
