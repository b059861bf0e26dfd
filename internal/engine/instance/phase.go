package instance

import (
	"sync/atomic"
	"time"

	"dssihost/internal/sys/rt"
)

// Phase lets control threads see where the audio thread is. Its count is odd during a cycle.
type Phase struct{ count atomic.Uint64 }

// Step marks the start of a cycle, or its end. [audio thread]
func (p *Phase) Step() { p.count.Add(1) }

// AwaitEnd returns once no cycle that is running now still runs, so that what
// has been taken out of the audio thread's reach can be freed. [control thread]
func (p *Phase) AwaitEnd() {
	count := p.count.Load()
	for count%2 == 1 && p.count.Load() == count {
		time.Sleep(rt.PollInterval)
	}
}

// awaitGap returns just after a cycle, or after so many nanoseconds. [control thread]
func (p *Phase) awaitGap(timeout int64) {
	count, giveUp := p.count.Load(), rt.Now()+timeout
	for next := count&^1 + 2; count > 0 && p.count.Load() < next && rt.Now() < giveUp; {
		rt.SleepUntil(rt.Now() + int64(rt.PollInterval/4))
	}
}
