package asio

import (
	"context"
	"errors"
	"fmt"
	"time"
)

const (
	// panelGrace is how long a driver has to say that it has no panel. A modal one takes longer.
	panelGrace = 250 * time.Millisecond
	// windowGrace is how long a driver has to show a window on a thread of its own, or its next one.
	windowGrace = time.Second
	windowPoll  = 50 * time.Millisecond
)

// OpenPanel does not wait for the window to close.
func (d *device) OpenPanel() error {
	if d.panelOpen.Swap(true) {
		return nil
	}
	answer := make(chan result, 1)
	d.apartment.post(func() {
		r := d.object.call(methodControlPanel)
		d.panelOpen.Store(false)
		answer <- r
	})
	select {
	case r := <-answer:
		// Hosts are told to ignore the answer, so some drivers give this one with their window.
		if r == resultNotPresent && !d.apartment.showsWindow() {
			return fmt.Errorf("the %s has no control panel", d.title())
		}
	case <-time.After(panelGrace):
	}
	return nil
}

// showPanel takes a driver no further than init, so it needs no clock and no usable format.
// It returns once the panel has closed or ctx has ended, and closes the apartment.
func showPanel(ctx context.Context, name string, a apartment, shown func()) error {
	d := &device{name: name, apartment: a}
	if err := d.do(d.initialise); err != nil {
		return errors.Join(d.explain(err), d.Close())
	}
	defer d.Close()
	if err := d.OpenPanel(); err != nil {
		return err
	}
	shown()
	for seen := time.Now(); time.Since(seen) < windowGrace && ctx.Err() == nil; time.Sleep(windowPoll) {
		if d.panelOpen.Load() || a.showsWindow() {
			seen = time.Now()
		}
	}
	return nil
}
