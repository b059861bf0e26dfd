package lv2

import (
	"fmt"
	"net/http"
	"os"
	"slices"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

// live is a daemon on a JACK server of its own, and the probe that is wired to it.
type live struct {
	rig
	*testrig.Daemon
	path  string
	jack  *testrig.JACK
	probe *testrig.Probe
	osc   *testrig.OSCClient
}

// onJACK returns once every plugin plays.
func (r rig) onJACK(session string, period int) live {
	r.t.Helper()
	l := r.startOn(testrig.JACKOptions{Period: period, Sync: true}, session)
	l.expectNoFault()
	return l
}

func (r rig) startOn(options testrig.JACKOptions, session string) live {
	r.t.Helper()
	l := live{rig: r, path: r.write(session), jack: testrig.StartJACK(r.t, options)}
	l.probe = l.jack.StartProbe(r.t, 2)
	l.Daemon = slices.Concat(r.Env, l.jack.Env).StartDaemon(r.t, "--driver", "jack", l.path)
	l.osc = testrig.DialOSC(r.t, l.OSC)
	l.probe.Attach(r.t, l.Status(r.t).Name)
	l.awaitFrames(settled)
	return l
}

// expectNoFault matters because a probe aborts if the host breaks a rule, and is then loaded again.
func (l live) expectNoFault() {
	l.t.Helper()
	status := l.Status(l.t)
	for _, plugin := range status.Plugins {
		if plugin.State != control.PluginRunning || plugin.Restarts+status.Engine.Restarts > 0 {
			l.t.Fatalf("%s is %s after %d restarts, and %d of the engine: %s", plugin.ID, plugin.State, plugin.Restarts, status.Engine.Restarts, plugin.Message)
		}
	}
}

// play returns what a script makes, less the latency that the daemon reports.
func (l live) play(script testrig.Script) testrig.Audio {
	l.t.Helper()
	late := l.Status(l.t).Latency.Plugins
	script.Frames += late
	heard := l.probe.Play(l.t, script).Audio
	l.expectNoFault()
	return audio(heard[0][late:], heard[1][late:])
}

// awaitFrames returns once the status tells of so many more frames.
func (l live) awaitFrames(frames int) {
	l.t.Helper()
	for _, cycles := range []int{1, frames/l.Status(l.t).Period + 1} { // the first count may be an old one
		until := l.Status(l.t).Engine.Cycles + uint64(cycles)
		testrig.Eventually(l.t, "the engine has played on", func() bool { return l.Status(l.t).Engine.Cycles >= until })
	}
}

// awaitLevel waits until the left channel is steady at a level.
func (l live) awaitLevel(level float32) {
	l.t.Helper()
	testrig.Eventually(l.t, fmt.Sprint("the level is ", level), func() bool {
		left := l.probe.Play(l.t, testrig.Script{Frames: settled}).Audio[0]
		return slices.Min(left) == level && slices.Max(left) == level
	})
}

// readings are control ports' values, by name.
type readings map[string]float32

func (l live) await(id string, want readings) {
	l.t.Helper()
	for name, value := range want {
		l.AwaitPort(l.t, id, name, value)
	}
}

func (l live) send(messages ...testrig.Message) {
	l.t.Helper()
	l.probe.Play(l.t, testrig.Script{Frames: messages[len(messages)-1].Frame + 1, MIDI: messages})
}

func (l live) reload(session string) {
	l.t.Helper()
	testrig.Must(l.t, os.WriteFile(l.path, []byte(l.expand(session)), 0o644))
	l.Do(l.t, http.MethodPost, "reload", "")
}
