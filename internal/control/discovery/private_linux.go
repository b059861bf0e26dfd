package discovery

import (
	"fmt"
	"os"
	"syscall"
)

// checkPrivate refuses a folder where another user could read a token or plant an entry.
func checkPrivate(folder string) error {
	info, err := os.Lstat(folder)
	if err != nil {
		return err
	}
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok || !info.IsDir() || int(stat.Uid) != os.Getuid() || info.Mode().Perm()&0o077 != 0 {
		return fmt.Errorf("%s is not a folder of this user's with mode 700", folder)
	}
	return nil
}
