package jack

import "golang.org/x/sys/unix"

// threadPriority returns the real-time priority that this thread really has,
// which is 0 when the limits refused what the server asked for.
func threadPriority() int {
	attributes, err := unix.SchedGetAttr(0, 0)
	if err != nil {
		return 0
	}
	return int(attributes.Priority)
}
