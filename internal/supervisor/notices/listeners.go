package notices

import "slices"

// Listeners are functions that want to hear of each T. Their owner guards them.
type Listeners[T any] struct{ all []*func(T) }

// Add returns what undoes it.
func (l *Listeners[T]) Add(hear func(T)) (remove func()) {
	l.all = append(l.all, &hear)
	return func() { l.all = slices.DeleteFunc(l.all, func(other *func(T)) bool { return other == &hear }) }
}

// Tell calls each in turn.
func (l *Listeners[T]) Tell(news T) {
	for _, hear := range l.all {
		(*hear)(news)
	}
}

// Any reports whether anyone listens.
func (l *Listeners[T]) Any() bool { return len(l.all) > 0 }
