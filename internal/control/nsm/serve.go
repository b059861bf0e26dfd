package nsm

import (
	"errors"
	"sync/atomic"
	"time"

	"dssihost/internal/control"
)

// dirtyPeriod is how often the manager may hear that there is something to save.
const dirtyPeriod = 250 * time.Millisecond

func (c *Client) serve(host control.Host) {
	var changed atomic.Bool
	changed.Store(true) // the state file may have brought changes along
	defer host.Subscribe(func(change control.Change) {
		if change.Kind != control.ChangeOutput {
			changed.Store(true)
		}
	})()
	tick := time.NewTicker(dirtyPeriod)
	defer tick.Stop()
	dirty := false
	for {
		select {
		case message, open := <-c.messages:
			switch {
			case !open:
				return
			case message.Path == savePath:
				err := host.Save()
				c.answer(savePath, errGeneral, err)
				changed.Store(true)
			case message.Path == openPath:
				c.answer(openPath, errNotNow, errors.New("dssihost cannot switch sessions; restart it"))
			}
		case <-tick.C:
			if changed.Swap(false) && host.Status().Unsaved != dirty {
				dirty = !dirty
				c.send(map[bool]string{true: "/nsm/client/is_dirty", false: "/nsm/client/is_clean"}[dirty])
			}
		}
	}
}
