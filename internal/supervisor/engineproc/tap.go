package engineproc

import "dssihost/internal/protocol/wire"

// SetTap asks for so many channels of the master, or with 0 for none.
func (e *Engine) SetTap(channels int) {
	e.lock.Lock()
	defer e.lock.Unlock()
	if !e.unmapped {
		e.link.Box.Tap.Channels.Store(uint32(channels))
	}
}

// FlushTap returns once the listener has had all that has been played.
func (e *Engine) FlushTap() {
	for range 2 { // the second is taken when the first has been done
		select {
		case e.flush <- struct{}{}:
		case <-e.done:
		}
	}
}

type tapReader struct {
	*Engine
	samples []float32
}

func (r *tapReader) drain() {
	if r.listener.Audio == nil {
		return // its box ends before the tap
	}
	tap := &r.link.Box.Tap
	read, written := tap.Read.Load(), tap.Written.Load()
	r.samples = r.samples[:0]
	for at := read; at < written && at < read+wire.TapSamples; at++ {
		r.samples = append(r.samples, tap.Samples[at%wire.TapSamples])
	}
	tap.Read.Store(written)
	if len(r.samples) > 0 {
		r.listener.Audio(r.samples, tap.Lost.Swap(0) > 0)
	}
}
