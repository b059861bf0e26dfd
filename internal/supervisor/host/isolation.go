package host

// An isolated group runs in an engine process of its own, and has proxies in
// the main one. Everything here runs under the group's lock, and without mu.

import (
	"errors"
	"runtime"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/rig"
)

const canIsolate = runtime.GOOS == "linux"

// startAttempts outlasts a kill that hits a process before its plugin is in it.
const startAttempts = 5

// isolation is one such process. It serves one main engine, and ends with its last plugin.
type isolation struct {
	runner, engine engineproc.Engine
	bridge         string
	// group is the proxies' own, so that those of a process that has died never mix with the next one's.
	group plan.ID
	users int
}

func (h *Host) isolate(g *group, engine engineproc.Engine) (*isolation, error) {
	if i := g.isolation; i != nil && i.engine == engine && !engineproc.Gone(i.runner) {
		i.users++
		return i, nil
	}
	h.mu.Lock()
	setup := wire.Setup{Isolated: true, Threads: 1, Host: h.opened.Opened}
	h.mu.Unlock()
	runner, bridge, err := h.startRunner(setup)
	for attempt := 1; attempt < startAttempts && errors.Is(err, engineproc.ErrGone); attempt++ {
		runner, bridge, err = h.startRunner(setup)
	}
	if err != nil { // not ErrGone, on which the worker would try again without end
		return nil, engineproc.Failure{Text: "its own process did not start: " + err.Error()}
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	g.isolation = &isolation{runner: runner, engine: engine, bridge: bridge, group: h.ids.groups.take(), users: 1}
	return g.isolation, nil
}

func (h *Host) startRunner(setup wire.Setup) (runner engineproc.Engine, bridge string, err error) {
	if runner, err = engineproc.Spawn(engineproc.Listener{Died: h.isolationDied}); err != nil {
		return nil, "", err
	}
	opened, err := runner.Open(setup)
	if err == nil {
		err = runner.Start()
	}
	if err != nil {
		runner.Close()
	}
	return runner, opened.Bridge, err
}

func (h *Host) leaveIsolation(g *group, i *isolation) {
	if i == nil {
		return
	}
	if i.users--; i.users > 0 {
		return
	}
	i.runner.Close()
	if g.isolation == i {
		g.isolation = nil
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.ids.groups.release(i.group)
}

func (l *loaded) addProxies(load wire.Load, ports []wire.Port, enable wire.Enable) error {
	for index := 0; l.isolation != nil && index < len(l.instances); index++ {
		id := l.instances[index]
		load.Instance, load.Group, load.Proxy = id, l.isolation.group, true
		if _, err := l.engine.Load(load, ports, engineproc.Origin{Shared: l.shared[index], Bridge: l.isolation.bridge}); err != nil {
			return l.blameShared(err)
		}
		l.proxies = append(l.proxies, id)
		enable.Instance, enable.Report = id, index == 0
		if _, err := l.engine.Enable(enable, nil); err != nil {
			return err
		}
	}
	return nil
}

// blameShared sees that memory which cannot be opened has gone with its process.
func (l *loaded) blameShared(err error) error {
	if l.runner.Sync() != nil {
		return engineproc.ErrGone
	}
	return err
}

// wantsIsolation is for compile, and runs under mu.
func (h *Host) wantsIsolation(plugin *rig.Plugin, past *slot) bool {
	return canIsolate && h.offline == nil && (plugin.Isolate || past != nil && past.health.isolated)
}
