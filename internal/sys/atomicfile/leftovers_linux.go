package atomicfile

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// markInUse takes a lock that ends with the file or the process. Some file systems have none.
func markInUse(file *os.File) { _ = unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB) }

func isInUse(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	return errors.Is(unix.Flock(int(file.Fd()), unix.LOCK_SH|unix.LOCK_NB), unix.EWOULDBLOCK)
}
