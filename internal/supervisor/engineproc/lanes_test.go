package engineproc

import (
	"testing"
	"testing/synctest"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

func TestSlowPluginsCannotTakeTheLanesOfOthers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := &process{lanes: newLanes(), done: make(chan struct{})} // it never answers
		defer close(p.done)
		next := plan.ID(0)
		lanesTakenBy := func(library string, requests int, request func(plan.ID)) (taken int) {
			before := p.lanes.busy
			for range requests {
				next++
				p.lanes.note(wire.Load{Instance: next}, library)
				go request(next)
			}
			synctest.Wait()
			for lane, busy := range p.lanes.busy {
				if busy && !before[lane] {
					taken++
				}
			}
			return taken
		}
		configure, reset := func(id plan.ID) { _, _ = p.Configure(id, "k", "v") }, func(id plan.ID) { _, _ = p.Reset(id) }
		for _, c := range []struct {
			library        string
			request        func(plan.ID)
			requests, want int
		}{
			{"slow", configure, 100, lanesPerLibrary},
			{"other", configure, 1, 1},
			{"third", configure, 100, lanesPerLibrary},
			{"fourth", configure, 100, otherLanes - 2*lanesPerLibrary - 1},
			{"slow", reset, 100, resetLanes},
		} {
			if got := lanesTakenBy(c.library, c.requests, c.request); got != c.want {
				t.Errorf("%d requests of %s took %d lanes, want %d", c.requests, c.library, got, c.want)
			}
		}
	})
}
