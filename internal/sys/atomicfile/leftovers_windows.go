package atomicfile

import "os"

// Windows itself refuses to remove a file that its writer has open.

func markInUse(*os.File) {}

func isInUse(string) bool { return false }
