package engine

// An isolated group runs in a second engine process. Within each block the
// first hands it input and events in shared memory, wakes it, does other work,
// and takes the output if it has come in time.

import (
	"sync/atomic"
	"time"
	"unsafe"

	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
)

// idleWait is how long a pinned thread sleeps before it looks for a collection to let through.
const idleWait = 500 * time.Millisecond

type bridge struct {
	requests, answers atomic.Uint32
	waiting           atomic.Bool // the asker sleeps on answers
	now               moment
}

func (b *bridge) busy() bool { return b.requests.Load() != b.answers.Load() }

// ask starts a block. [audio thread]
func (g *group) ask(now *moment) {
	g.bridge.now = *now
	g.askedAt = rt.Now()
	g.bridge.requests.Add(1)
	rt.Wake(&g.bridge.requests)
}

func (g *group) answered() bool { return g.askedAt != 0 && !g.bridge.busy() }

// await spins, and then sleeps, until the answer or the timeout. [audio thread]
func (b *bridge) await(timeout, spin int64) {
	for giveUp := rt.Now() + min(timeout, spin); rt.Now() < giveUp; {
		if !b.busy() {
			return
		}
	}
	b.waiting.Store(true)
	rt.Wait(&b.answers, b.requests.Load()-1, time.Duration(timeout))
	b.waiting.Store(false)
}

func (e *engine) openBridge() (name string, err error) {
	e.bridge, name, err = e.shareBridge("")
	return name, err
}

// serveBridge is the audio thread of an isolated engine.
func (e *engine) serveBridge() {
	b := e.bridge
	r := e.newRunner(0, &b.now)
	ffi.Pin()
	r.activity.Thread.Store(rt.ThreadID())
	// Below the asker, so that a plugin that spins can never keep it off a core.
	if e.opened.Priority > 1 {
		_ = rt.SetPriority(e.opened.Priority - 1)
	}
	for {
		ffi.Breathe()
		request := b.requests.Load()
		if request == b.answers.Load() {
			rt.Wait(&b.requests, request, idleWait)
			continue
		}
		e.phase.Add(1)
		if g := e.isolatedGroup.Load(); g != nil && !r.runOwn(g, 0, b.now.frames) {
			e.phase.Add(1)
			rt.SleepUntil(rt.Now() + int64(pollInterval)) // a lane holds the gate; the asker will not wait for ever
			continue
		}
		e.phase.Add(1)
		b.answers.Store(request)
		if b.waiting.Load() {
			rt.Wake(&b.answers)
		}
	}
}

func (e *engine) shareBridge(name string) (*bridge, string, error) {
	block, name, err := e.share(name, mem.Aligned(int(unsafe.Sizeof(bridge{}))))
	return mem.CarveOne[bridge](&mem.Carver{Block: block}), name, err
}

// share opens shared memory, or with no name creates it. [control thread]
func (e *engine) share(name string, size int) (block []byte, sharedName string, err error) {
	var shared *mem.Shared
	if name == "" {
		shared, err = mem.NewShared(size)
	} else {
		shared, err = mem.OpenShared(name, size)
	}
	if err != nil {
		return nil, "", err
	}
	e.tables.Lock()
	defer e.tables.Unlock()
	e.shares[&shared.Bytes()[0]] = shared
	return shared.Bytes(), shared.Name(), nil
}

func (e *engine) unshare(block []byte) {
	e.tables.Lock()
	defer e.tables.Unlock()
	e.shares[&block[0]].Close()
	delete(e.shares, &block[0])
}
