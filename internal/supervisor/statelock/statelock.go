// Package statelock is the one lock of a rig's state.
//
// Nothing waits under it: no request to an engine, no file, no scan, no child.
// Code that must wait lets go with Unlocked or WaitUntil, and afterwards checks
// again what it relies on.
package statelock

import (
	"sync"
	"time"
)

// Lock is a mutex whose holders can wait for each other.
type Lock struct {
	sync.Mutex
	changed sync.Cond
}

// New returns a lock that is free.
func New() *Lock {
	l := new(Lock)
	l.changed.L = &l.Mutex
	return l
}

// Hold takes the lock, for use as: defer l.Hold()().
func (l *Lock) Hold() (release func()) {
	l.Lock()
	return l.Unlock
}

// Unlocked lets go of the lock while wait runs.
func (l *Lock) Unlocked(wait func()) {
	l.Unlock()
	defer l.Lock()
	wait()
}

// WaitUntil lets go of the lock until a condition holds. Whoever may make it hold calls Notify.
func (l *Lock) WaitUntil(holds func() bool) {
	for !holds() {
		l.changed.Wait()
	}
}

// WaitAtMost is WaitUntil with a timeout.
func (l *Lock) WaitAtMost(timeout time.Duration, holds func() bool) {
	patient := true
	defer l.Later(timeout, func() {
		patient = false
		l.Notify()
	}).Stop()
	l.WaitUntil(func() bool { return holds() || !patient })
}

// Notify has every WaitUntil look again.
func (l *Lock) Notify() { l.changed.Broadcast() }

// Go calls do under the lock, on a goroutine of its own.
func (l *Lock) Go(do func()) {
	go func() {
		defer l.Hold()()
		do()
	}()
}

// Later is Go after a delay.
func (l *Lock) Later(delay time.Duration, do func()) *time.Timer {
	return time.AfterFunc(delay, func() {
		defer l.Hold()()
		do()
	})
}
