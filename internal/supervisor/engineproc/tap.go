package engineproc

import (
	"time"

	"dssihost/internal/protocol/wire"
)

const tapInterval = 25 * time.Millisecond

func (p *process) SetTap(channels int) {
	p.lock.Lock()
	defer p.lock.Unlock()
	if !p.unmapped {
		p.link.Box.Tap.Channels.Store(uint32(channels))
	}
}

func (p *process) FlushTap() {
	for range 2 { // the second is taken when the first has been done
		select {
		case p.flush <- struct{}{}:
		case <-p.done:
		}
	}
}

// readTap hands the listener the master, until the process has exited.
func (p *process) readTap(exited <-chan struct{}) {
	ticker := time.NewTicker(tapInterval)
	defer ticker.Stop()
	tap := &p.link.Box.Tap
	var samples []float32
	for last := false; !last; {
		select {
		case <-exited:
			last = true
		case <-p.flush:
		case <-ticker.C:
		}
		read, written := tap.Read.Load(), tap.Written.Load()
		samples = samples[:0]
		for at := read; at < written && at < read+wire.TapSamples; at++ {
			samples = append(samples, tap.Samples[at%wire.TapSamples])
		}
		tap.Read.Store(written)
		if len(samples) > 0 {
			p.listener.Audio(samples, tap.Lost.Swap(0) > 0)
		}
	}
}
