package testrig

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// ProcNumber returns a field of /proc/PID/status, such as VmRSS in kB, or 0 for a process that has gone.
func ProcNumber(pid int, field string) (number int) {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, rest, _ := strings.Cut(string(text), "\n"+field+":")
	_, _ = fmt.Sscan(rest, &number)
	return number
}

// Children returns the IDs of the processes that this one has started and not yet reaped.
func (p *Process) Children() (pids []int) {
	folders, _ := filepath.Glob("/proc/[0-9]*")
	for _, folder := range folders {
		if pid, _ := strconv.Atoi(filepath.Base(folder)); ProcNumber(pid, "PPid") == p.Command.Process.Pid {
			pids = append(pids, pid)
		}
	}
	return pids
}
