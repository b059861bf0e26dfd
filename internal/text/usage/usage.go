// Package usage marks errors in how a command was called, which exit with 2.
package usage

import "fmt"

// Error is a wrong flag or argument, as opposed to work that failed.
type Error struct{ Message string }

func (e Error) Error() string { return e.Message }

// Errorf formats an Error.
func Errorf(format string, args ...any) error {
	return Error{Message: fmt.Sprintf(format, args...)}
}
