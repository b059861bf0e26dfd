package child

import (
	"os/exec"
	"syscall"
)

// Command is exec.Command for a process that is killed when this one dies. It
// gets a process group of its own, so that Ctrl-C reaches only its parent.
//
// The kernel ties the child to the thread that starts it. Go ends a thread only
// with a goroutine that is locked to it, so do not start it from one.
func Command(path string, args ...string) *exec.Cmd {
	command := exec.Command(path, args...)
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL, Setsid: true}
	return command
}

// This path still leads to the running version after an upgrade has replaced the file.
func executable() string { return "/proc/self/exe" }
