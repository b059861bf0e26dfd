package instance

// A group that is launched runs on buffers of its own, here or in its own
// process. Everything here is [audio thread].

import "dssihost/internal/sys/rt"

// BeginLaunch comes first, for each instance of the group, which it returns.
func (i *Instance) BeginLaunch() *Group {
	i.group.askedAt, i.launched = 0, false
	i.useGenerator() // the last one serves the group
	return i.group
}

// Busy reports whether its process is still at an earlier block. Its memory is then not to be touched.
func (g *Group) Busy() bool { return g.bridge != nil && g.bridge.busy() }

// HandOverEvents gives a proxy's events to its instance, once that has played the last ones.
func (i *Instance) HandOverEvents() {
	if !i.Proxy {
		return
	}
	i.remote.ClearIfDamaged()
	i.remote.CarryOver()
	if len(i.remote.Waiting()) == 0 {
		i.inbox.MoveTo(&i.remote)
	}
}

// Launch runs a group whose inputs have been filled, or has its process start to.
func (r *Runner) Launch(g *Group, start, end int) {
	if g.bridge == nil {
		g.ran = r.runOnOwnBuffers(g, start, end)
		return
	}
	g.bridge.now, g.askedAt = *r.Now, rt.Now()
	g.bridge.requests.Add(1)
	rt.Wake(&g.bridge.requests)
}

// Awaited returns the bridge on which its process still owes an answer, or nil.
func (i *Instance) Awaited() (bridge *Bridge, askedAt int64) {
	if g := i.group; g.askedAt != 0 && g.bridge.busy() {
		return g.bridge, g.askedAt
	}
	return nil, 0
}

// Collect reports whether its own buffers hold this block's output.
func (i *Instance) Collect() bool {
	g := i.group
	if !i.Proxy {
		return g.ran
	}
	i.launched = g.askedAt != 0 && !g.bridge.busy()
	if !i.launched {
		i.late.Add(1)
	} else if i.SendsMIDI {
		i.outbox.ClearIfDamaged()
	}
	return i.launched
}
