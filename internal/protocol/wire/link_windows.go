package wire

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

func pass(command *exec.Cmd, file *os.File) error {
	handle := syscall.Handle(file.Fd())
	command.Args = append(command.Args, strconv.Itoa(int(handle)))
	command.SysProcAttr.AdditionalInheritedHandles = append(command.SysProcAttr.AdditionalInheritedHandles, handle)
	return syscall.SetHandleInformation(handle, syscall.HANDLE_FLAG_INHERIT, syscall.HANDLE_FLAG_INHERIT)
}

func inherited(handle int) *os.File { return os.NewFile(uintptr(handle), "supervisor") }
