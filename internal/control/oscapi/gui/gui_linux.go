package gui

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

func hasDisplay() bool { return os.Getenv("DISPLAY") != "" || os.Getenv("WAYLAND_DISPLAY") != "" }

// A GUI leads a process group, which takes in what a wrapper script starts.
func terminate(process *os.Process) { _ = syscall.Kill(-process.Pid, syscall.SIGTERM) }
func kill(process *os.Process)      { _ = syscall.Kill(-process.Pid, syscall.SIGKILL) }

// Listens reports whether the process is known to hold a UDP port. Nothing in
// the DSSI protocol tells a GUI's first message from that of another client.
func (p *Process) Listens(port uint16) bool {
	folder := fmt.Sprintf("/proc/%d", p.command.Process.Pid)
	held := map[string]bool{}
	descriptors, _ := filepath.Glob(folder + "/fd/*")
	for _, descriptor := range descriptors {
		if target, err := os.Readlink(descriptor); err == nil {
			held[target] = true
		}
	}
	const localAddress, inode = 1, 9 // columns of the kernel's tables
	suffix := fmt.Sprintf(":%04X", port)
	for _, name := range []string{"udp", "udp6"} {
		table, _ := os.ReadFile(folder + "/net/" + name)
		for line := range strings.Lines(string(table)) {
			row := strings.Fields(line)
			if len(row) > inode && strings.HasSuffix(row[localAddress], suffix) && held["socket:["+row[inode]+"]"] {
				return true
			}
		}
	}
	return false
}
