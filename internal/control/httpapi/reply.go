package httpapi

import (
	"bufio"
	"errors"
	"fmt"
	"net/http"

	"dssihost/internal/control"
	"dssihost/internal/control/installed"
)

// handler answers a request, or returns the error to answer it with.
type handler func(http.ResponseWriter, *http.Request) error

func (h handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := h(w, r); err != nil {
		status := statusOf(err)
		_ = reply(w, status, Failure{Error: err.Error(), Code: codeOf(status)})
	}
}

// refusal is an error of the HTTP layer's own, with its status.
type refusal struct {
	status  int
	message string
}

func (r refusal) Error() string { return r.message }

func refuse(status int, format string, args ...any) error {
	return refusal{status: status, message: fmt.Sprintf(format, args...)}
}

func invalid(format string, args ...any) error {
	return refuse(http.StatusBadRequest, format, args...)
}

func statusOf(err error) int {
	var own refusal
	switch {
	case errors.As(err, &own):
		return own.status
	case errors.Is(err, control.ErrNotFound):
		return http.StatusNotFound
	case errors.Is(err, control.ErrInvalid):
		return http.StatusBadRequest
	case errors.Is(err, installed.ErrPath):
		return http.StatusForbidden
	case errors.Is(err, control.ErrLimit):
		return http.StatusUnprocessableEntity
	case errors.Is(err, control.ErrConflict):
		return http.StatusConflict
	}
	return http.StatusInternalServerError
}

func codeOf(status int) string {
	switch status {
	case http.StatusBadRequest:
		return "invalid"
	case http.StatusUnauthorized:
		return "unauthorized"
	case http.StatusForbidden:
		return "forbidden"
	case http.StatusNotFound:
		return "not_found"
	case http.StatusMethodNotAllowed:
		return "wrong_method"
	case http.StatusConflict:
		return "conflict"
	case http.StatusRequestEntityTooLarge, http.StatusUnprocessableEntity, http.StatusTooManyRequests:
		return "limit"
	}
	return "failed"
}

// reply sends body as JSON. A client that has gone is nobody's error.
func reply[Body any](w http.ResponseWriter, status int, body Body) error {
	parts, err := encode(body)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	out := bufio.NewWriter(w)
	parts.writeTo(out)
	_ = out.WriteByte('\n')
	_ = out.Flush()
	return nil
}

// query answers with what read returns.
func query[Out any](read func(*http.Request) (Out, error)) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		out, err := read(r)
		if err != nil {
			return err
		}
		return reply(w, http.StatusOK, out)
	}
}

// exchange hands the request's body to do, and answers with status and the result.
func exchange[In, Out any](status int, do func(*http.Request, In) (Out, error)) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		in, err := decode[In](w, r)
		if err != nil {
			return err
		}
		out, err := do(r, in)
		if err != nil {
			return err
		}
		return reply(w, status, out)
	}
}

// command hands the request's body to do, and answers with no content.
func command[In any](do func(*http.Request, In) error) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		in, err := decode[In](w, r)
		if err == nil {
			err = do(r, in)
		}
		if err == nil {
			w.WriteHeader(http.StatusNoContent)
		}
		return err
	}
}

// action is a command that takes nothing.
func action(do func() error) handler {
	return command(func(*http.Request, struct{}) error { return do() })
}

// actionOn is a command that takes one part of the path.
func actionOn(parameter string, do func(string) error) handler {
	return command(func(r *http.Request, _ struct{}) error { return do(r.PathValue(parameter)) })
}
