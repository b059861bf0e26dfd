package schedule

import (
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/rt"
)

// SetPriority tells the workers the real-time priority of the driver's thread, or 0. [control thread]
func (p *Pool) SetPriority(priority int) { p.priority.Store(int32(priority)) }

// Work makes the calling audio thread a worker, from 1, for good. setPriority is rt.SetPriority.
//
// A worker that is refused the leader's priority takes no task. Any process
// could keep it from its core, and the leader would have to wait for it.
func (p *Pool) Work(thread int, setPriority func(int) error) {
	priority, refused := int32(0), false
	for {
		ffi.AllowGC()
		if wanted := p.priority.Load(); wanted != priority {
			if refused {
				p.refused.Add(-1)
			}
			priority, refused = wanted, wanted != 0 && setPriority(int(wanted)) != nil
			if refused {
				p.refused.Add(1)
			}
		}
		if refused {
			rt.SleepUntil(rt.Now() + int64(rt.IdleWait))
		} else {
			p.sleep(p.help(thread), false)
		}
	}
}

// help runs tasks while there are any, and returns the count of wake-ups that it has seen to.
func (p *Pool) help(thread int) (wakeUps uint32) {
	wakeUps = p.wakeUps.Load()
	p.inside.Add(1)
	for first, idleSince := 0, rt.Now(); p.open.Load() && p.left.Load() > 0; {
		wakeUps = p.wakeUps.Load()
		if p.runOne(thread, &first) {
			idleSince = rt.Now()
		} else if p.offline || rt.Now()-idleSince > spinTime {
			break
		}
	}
	p.inside.Add(-1)
	return wakeUps
}
