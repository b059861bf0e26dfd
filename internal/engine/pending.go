package engine

import "dssihost/internal/protocol/wire"

// pendingProgramLabel is the plugin that, once given a soundfont, goes to the first program in its
// next run, whatever has been selected meanwhile. A run of no frames gets that over with.
const pendingProgramLabel = "FluidSynth-DSSI"

// flushPendingProgram must come between configure and select_program. [control thread, behind the gate]
func (l *lane) flushPendingProgram(i *instance) {
	if !i.hasPendingProgram {
		return
	}
	g := i.group
	for index, member := range g.members {
		g.handles[index], g.events[index], g.counts[index] = member.plugin.Handle(), &g.room[0], 0
	}
	count := len(g.members)
	l.activity.Enter(i.Instance, wire.InRun)
	i.plugin.RunMultiple(g.handles[:count], 0, g.events[:count], g.counts[:count])
}
