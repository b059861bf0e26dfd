// Package child starts processes that do not outlive this one.
package child

import "os/exec"

// Self is Command for this program's own binary.
func Self(args ...string) *exec.Cmd {
	command := Command(executable(), args...)
	command.Args[0] = "dssihost" // whatever link this process was started through
	return command
}
