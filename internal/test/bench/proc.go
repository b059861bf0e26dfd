//go:build linux

package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// procField returns the value of a "name: value" line of a file under /proc, or "".
func procField(path, name string) string {
	text, _ := os.ReadFile(path) // a thread may end at any time
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

func procNumber(path, name string) int {
	number, _ := strconv.Atoi(strings.TrimSuffix(procField(path, name), " kB"))
	return number
}

func describeMachine() string {
	return fmt.Sprintf("%d cores of %s, JACK's dummy driver at %d Hz", runtime.NumCPU(), procField("/proc/cpuinfo", "model name"), rate)
}

// family returns the /proc folders of a process and all that descend from it.
func family(pid int) []string {
	folders, _ := filepath.Glob("/proc/[0-9]*")
	children := map[string][]string{}
	for _, folder := range folders {
		parent := "/proc/" + procField(folder+"/status", "PPid")
		children[parent] = append(children[parent], folder)
	}
	members := []string{fmt.Sprintf("/proc/%d", pid)}
	for i := 0; i < len(members); i++ {
		members = append(members, children[members[i]]...)
	}
	return members
}

// residentMegabytes adds up a family's resident memory. What its members share counts once for each.
func (p *process) residentMegabytes() float64 {
	kilobytes := 0
	for _, folder := range family(p.command.Process.Pid) {
		kilobytes += procNumber(folder+"/status", "VmRSS")
	}
	return float64(kilobytes) * 1024 / 1e6
}

// distinctMegabytes counts once what the members map alike: their one binary, and JACK's shared memory.
func (p *process) distinctMegabytes() float64 {
	var private, files, shared int
	for _, folder := range family(p.command.Process.Pid) {
		private += procNumber(folder+"/status", "RssAnon")
		files, shared = max(files, procNumber(folder+"/status", "RssFile")), max(shared, procNumber(folder+"/status", "RssShmem"))
	}
	return float64(private+files+shared) * 1024 / 1e6
}

// audioThread returns the status file of the family's real-time thread that has slept most often.
func (p *process) audioThread() (string, error) {
	best, mostSleeps := "", -1
	for _, folder := range family(p.command.Process.Pid) {
		threads, _ := filepath.Glob(folder + "/task/*")
		for _, thread := range threads {
			id, _ := strconv.Atoi(filepath.Base(thread))
			scheduling, err := unix.SchedGetAttr(id, 0)
			sleeps := procNumber(thread+"/status", "voluntary_ctxt_switches")
			if err == nil && scheduling.Policy == unix.SCHED_FIFO && sleeps > mostSleeps {
				best, mostSleeps = thread+"/status", sleeps
			}
		}
	}
	if best == "" {
		return "", errors.New("it has no real-time thread; allow real-time scheduling (ulimit -r)")
	}
	return best, nil
}
