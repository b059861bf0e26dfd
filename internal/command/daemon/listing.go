package daemon

import (
	"context"
	"log/slog"

	"dssihost/internal/control"
	"dssihost/internal/control/discovery"
)

// listForCtl keeps the daemon in the registry, under the name that it has now, until withdraw.
func listForCtl(h control.Observer, entry discovery.Entry) (withdraw func()) {
	changes, unsubscribe := wakeOn(h, control.ChangeRig)
	entry.Name = h.Status().Name
	remove, err := discovery.Announce(entry)
	if err != nil {
		unsubscribe()
		slog.Warn(err.Error())
		return func() {}
	}
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		for {
			select {
			case <-ctx.Done():
				remove()
				return
			case <-changes:
			}
			if name := h.Status().Name; name != entry.Name {
				entry.Name = name
				remove() // first, or ctl could find two daemons where there is one
				if remove, err = discovery.Announce(entry); err != nil {
					slog.Warn(err.Error())
					return
				}
			}
		}
	}()
	return func() {
		unsubscribe()
		cancel()
		<-done
	}
}

// wakeOn yields a value after any number of changes of one kind.
func wakeOn(h control.Observer, kind control.ChangeKind) (changes <-chan struct{}, cancel func()) {
	wake := make(chan struct{}, 1)
	return wake, h.Subscribe(func(change control.Change) {
		if change.Kind == kind {
			select {
			case wake <- struct{}{}:
			default:
			}
		}
	})
}
