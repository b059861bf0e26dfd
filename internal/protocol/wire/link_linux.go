package wire

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

func pass(command *exec.Cmd, file *os.File) error {
	command.Args = append(command.Args, strconv.Itoa(3+len(command.ExtraFiles)))
	command.ExtraFiles = append(command.ExtraFiles, file)
	return nil
}

func inherited(descriptor int) *os.File {
	syscall.CloseOnExec(descriptor) // programs that a plugin starts must not hold the pipe open
	return os.NewFile(uintptr(descriptor), "supervisor")
}
