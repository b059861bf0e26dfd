package host

import "slices"

// listeners are functions that want to hear of each T.
type listeners[T any] struct{ all []*func(T) }

func (l *listeners[T]) add(hear func(T)) (remove func()) {
	l.all = append(l.all, &hear)
	return func() { l.all = slices.DeleteFunc(l.all, func(other *func(T)) bool { return other == &hear }) }
}

func (l *listeners[T]) tell(news T) {
	for _, hear := range l.all {
		(*hear)(news)
	}
}
