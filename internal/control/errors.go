package control

import (
	"errors"
	"fmt"
)

// Errors of a Host wrap one of these, or none when the host itself failed.
var (
	ErrNotFound = errors.New("not found") // no such track, plugin, port, program or scene
	ErrInvalid  = errors.New("invalid")   // a bad value, or a rig that cannot be
	ErrLimit    = errors.New("over a limit")
	ErrConflict = errors.New("not now") // such as saving with no session file
)

// refusal is an error of one of those kinds, in its own words alone.
type refusal struct{ kind, cause error }

func (r refusal) Error() string   { return r.cause.Error() }
func (r refusal) Unwrap() []error { return []error{r.kind, r.cause} }

// NotFound is fmt.Errorf for an ErrNotFound.
func NotFound(format string, args ...any) error {
	return refusal{ErrNotFound, fmt.Errorf(format, args...)}
}

// Invalid is fmt.Errorf for an ErrInvalid.
func Invalid(format string, args ...any) error {
	return refusal{ErrInvalid, fmt.Errorf(format, args...)}
}

// OverLimit is fmt.Errorf for an ErrLimit.
func OverLimit(format string, args ...any) error {
	return refusal{ErrLimit, fmt.Errorf(format, args...)}
}

// Conflict is fmt.Errorf for an ErrConflict.
func Conflict(format string, args ...any) error {
	return refusal{ErrConflict, fmt.Errorf(format, args...)}
}
