// Package statesaver keeps a rig's live changes in its state file.
package statesaver

import (
	"context"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"dssihost/internal/supervisor/notices"
	"dssihost/session"
)

const (
	saveDelay  = 200 * time.Millisecond
	retryDelay = time.Second
)

// Saver is safe for concurrent use. Only Touch may be called under the rig's lock.
type Saver struct {
	current func() *session.State
	board   *notices.Board
	touched chan struct{}

	writing sync.Mutex     // guards the rest
	store   *session.Store // nil if no state is kept
	written *session.State
	unsaved bool // as listeners last heard
}

// New returns a saver that keeps nothing until Open. current returns the same pointer until the state changes.
func New(current func() *session.State, board *notices.Board) *Saver {
	return &Saver{current: current, board: board, touched: make(chan struct{}, 1)}
}

// Open takes the state file, and returns what it holds. The paths are those of session.OpenStore.
func (s *Saver) Open(sessionPath, statePath string) (state *session.State, err error) {
	s.writing.Lock()
	defer s.writing.Unlock()
	if s.store, err = session.OpenStore(sessionPath, statePath); err != nil {
		return nil, err
	}
	state, warning, err := s.store.Load()
	if warning != "" {
		slog.Warn(warning)
	}
	s.written = state
	return state, err
}

// Path is that of the state file, after Open.
func (s *Saver) Path() string {
	s.writing.Lock()
	defer s.writing.Unlock()
	return s.store.Path()
}

// Close lets another daemon have the state file.
func (s *Saver) Close() {
	s.writing.Lock()
	defer s.writing.Unlock()
	if s.store != nil {
		s.store.Close()
		s.store = nil
	}
}

// Touch says that the state has changed.
func (s *Saver) Touch() {
	select {
	case s.touched <- struct{}{}:
	default:
	}
}

// Run saves soon after each Touch, until ctx ends.
func (s *Saver) Run(ctx context.Context) {
	for failed := false; ; {
		delay := retryDelay
		if !failed {
			delay = saveDelay
			select {
			case <-s.touched:
			case <-ctx.Done():
			}
		}
		select {
		case <-time.After(delay):
		case <-ctx.Done():
			return
		}
		err, problem := s.Save(), ""
		failed = err != nil
		if failed {
			problem = err.Error() + "; trying again"
		}
		s.board.SetProblem(notices.StateFile, problem)
	}
}

// Save writes the state now, unless the file holds it.
func (s *Saver) Save() error {
	s.writing.Lock()
	defer s.writing.Unlock()
	state := s.current()
	if state.Unsaved() != s.unsaved {
		s.unsaved = state.Unsaved()
		s.board.EmitStatus()
	}
	if s.store == nil || state == s.written || state.Empty() && s.written.Empty() {
		return nil
	}
	if err := s.store.Save(state); err != nil {
		return fmt.Errorf("live changes are not being kept: %w", err)
	}
	s.written = state
	return nil
}
