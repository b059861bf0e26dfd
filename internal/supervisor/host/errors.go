package host

import (
	"fmt"
	"log/slog"

	"dssihost/internal/control"
)

// refusal is an error of one of control's kinds, in its own words alone.
type refusal struct{ kind, cause error }

func (r refusal) Error() string   { return r.cause.Error() }
func (r refusal) Unwrap() []error { return []error{r.kind, r.cause} }

func notFound(cause error) error { return refusal{control.ErrNotFound, cause} }

func invalid(cause error) error { return refusal{control.ErrInvalid, cause} }

func refusalf(kind error, format string, args ...any) error {
	return refusal{kind, fmt.Errorf(format, args...)}
}

func invalidf(format string, args ...any) error { return refusalf(control.ErrInvalid, format, args...) }

func overLimit(format string, args ...any) error { return refusalf(control.ErrLimit, format, args...) }

func conflict(format string, args ...any) error {
	return refusalf(control.ErrConflict, format, args...)
}

// trouble is a kind of standing problem, which Status shows until it has passed.
type trouble int

const (
	stateTrouble trouble = iota
	reloadTrouble
	recordingTrouble
	soundTrouble
	portsTrouble
	troubleKinds
)

// complain logs a trouble when it is new. Empty text says that it has passed.
func (h *Host) complain(kind trouble, text string) {
	if h.troubles[kind] == text {
		return
	}
	if h.troubles[kind] = text; text != "" {
		slog.Warn(text)
	}
	h.emitStatus()
}
