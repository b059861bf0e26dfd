// Package notices is how the supervisor's parts tell the remotes of changes and standing problems.
package notices

import (
	"log/slog"
	"sync"

	"dssihost/internal/control"
)

// Topic is what a standing problem is about. Each has one at most.
type Topic int

// The topics, in the order in which the status shows them.
const (
	StateFile Topic = iota
	PluginStates
	Reload
	Recording
	Sound
	Ports
	topics
)

// Board is safe for concurrent use, and its zero value is ready. It takes no other lock under its own.
type Board struct {
	lock        sync.Mutex
	subscribers Listeners[control.Change]
	problems    [topics]string
}

// Subscribe implements control.Observer.
func (b *Board) Subscribe(notify func(control.Change)) (cancel func()) {
	b.lock.Lock()
	defer b.lock.Unlock()
	remove := b.subscribers.Add(notify)
	return func() {
		b.lock.Lock()
		defer b.lock.Unlock()
		remove()
	}
}

// Emit tells every subscriber.
func (b *Board) Emit(change control.Change) {
	b.lock.Lock()
	defer b.lock.Unlock()
	b.subscribers.Tell(change)
}

// EmitStatus says that the status is worth reading again.
func (b *Board) EmitStatus() { b.Emit(control.Change{Kind: control.ChangeStatus}) }

// SetProblem logs a problem when it is new. Empty text says that it has passed.
func (b *Board) SetProblem(topic Topic, text string) {
	b.lock.Lock()
	isNew := b.problems[topic] != text
	b.problems[topic] = text
	b.lock.Unlock()
	if isNew && text != "" {
		slog.Warn(text)
	}
	if isNew {
		b.EmitStatus()
	}
}

// Problems is never nil.
func (b *Board) Problems() []string {
	b.lock.Lock()
	defer b.lock.Unlock()
	standing := []string{}
	for _, text := range b.problems {
		if text != "" {
			standing = append(standing, text)
		}
	}
	return standing
}
