package instance

// An isolated group runs in a second engine process. Within each block the
// first hands it input and events in shared memory, wakes it, does other work,
// and takes the output if it has come in time.

import (
	"sync/atomic"
	"time"
	"unsafe"

	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
	"dssihost/internal/sys/rt"
	"dssihost/transport"
)

// Bridge is the memory through which one process has another run a block.
type Bridge struct {
	requests, answers atomic.Uint32
	waiting           atomic.Bool // the asker sleeps on answers
	now               Moment
}

func (b *Bridge) busy() bool { return b.requests.Load() != b.answers.Load() }

// Await spins, and then sleeps, until the answer or the timeout. [audio thread]
func (b *Bridge) Await(timeout, spin int64) {
	for giveUp := rt.Now() + min(timeout, spin); rt.Now() < giveUp; {
		if !b.busy() {
			return
		}
	}
	b.waiting.Store(true)
	rt.Wait(&b.answers, b.requests.Load()-1, time.Duration(timeout))
	b.waiting.Store(false)
}

// Server is all that the audio thread of an isolated engine touches.
type Server struct {
	bridge *Bridge
	group  *atomic.Pointer[Group]
	phase  *Phase
	rate   int
}

// OpenBridge returns the server of an isolated engine, and the name by which proxies reach it. [control thread]
func (t *Table) OpenBridge() (*Server, string, error) {
	bridge, name, err := t.shareBridge("")
	return &Server{bridge: bridge, group: &t.onlyGroup, phase: t.config.Phase, rate: t.config.Rate}, name, err
}

// PositionAt implements Clock.
func (s *Server) PositionAt(frame int) transport.Position {
	return s.bridge.now.Position.After(frame, s.rate)
}

// Serve runs each block that is asked for, for good. [audio thread]
func (s *Server) Serve(activity *wire.Activity) {
	b := s.bridge
	r := Runner{Now: &b.now, Clock: s, Activity: activity}
	for {
		ffi.AllowGC()
		request := b.requests.Load()
		if request == b.answers.Load() {
			rt.Wait(&b.requests, request, rt.IdleWait)
			continue
		}
		s.phase.Step()
		g := s.group.Load()
		done := g == nil || r.runOnOwnBuffers(g, 0, b.now.Frames)
		s.phase.Step()
		if !done { // a control thread holds the gate; the asker will not wait for ever
			rt.SleepUntil(rt.Now() + int64(rt.PollInterval))
			continue
		}
		b.answers.Store(request)
		if b.waiting.Load() {
			rt.Wake(&b.answers)
		}
	}
}

func (t *Table) shareBridge(name string) (*Bridge, string, error) {
	block, name, err := t.share(name, mem.Aligned(int(unsafe.Sizeof(Bridge{}))))
	return mem.CarveOne[Bridge](&mem.Carver{Block: block}), name, err
}

// share opens shared memory, or with no name creates it. [control thread]
func (t *Table) share(name string, size int) (block []byte, sharedName string, err error) {
	var shared *mem.Shared
	if name == "" {
		shared, err = mem.NewShared(size)
	} else {
		shared, err = mem.OpenShared(name, size)
	}
	if err != nil {
		return nil, "", err
	}
	t.lock.Lock()
	defer t.lock.Unlock()
	t.shares[&shared.Bytes()[0]] = shared
	return shared.Bytes(), shared.Name(), nil
}

func (t *Table) unshare(block []byte) {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.shares[&block[0]].Close()
	delete(t.shares, &block[0])
}
