package child

import (
	"os"
	"os/exec"
	"syscall"
)

// Command is exec.Command for a process in a group of its own, so that Ctrl-C
// reaches only its parent.
func Command(path string, args ...string) *exec.Cmd {
	command := exec.Command(path, args...)
	command.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
	return command
}

func executable() string {
	path, err := os.Executable()
	if err != nil {
		return os.Args[0]
	}
	return path
}
