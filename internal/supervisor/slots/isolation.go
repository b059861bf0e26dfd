package slots

// An isolated group runs in an engine process of its own, and has proxies in the main one.

import (
	"errors"
	"log/slog"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
)

// A process can be killed while it starts, so try this many times.
const startAttempts = 5

// isolation is one such process. It serves one main engine, and ends with its last plugin.
type isolation struct {
	runner, engine engineproc.Engine
	bridge         string
	// group is the proxies' own, so that those of a process that has died never mix with the next one's.
	group plan.ID
	users int
	died  bool
}

// joinIsolation starts its group's process, unless that runs. [worker]
func (s *Slot) joinIsolation(l *loaded) error {
	defer s.takeGroup()()
	set, g := s.set, s.group
	if i := g.isolation; i == nil || i.engine != l.engine || i.died {
		setup := wire.Setup{Isolated: true, Threads: 1, Host: set.owner.Opened()}
		err := engineproc.ErrGone
		for attempt := 0; attempt < startAttempts && errors.Is(err, engineproc.ErrGone); attempt++ {
			i = &isolation{engine: l.engine}
			set.lock.Unlocked(func() { i.runner, i.bridge, err = set.startRunner(i, setup) })
		}
		if err != nil { // not ErrGone, on which the worker would try again without end
			return engineproc.Failure{Text: "its own process did not start: " + err.Error()}
		}
		i.group, g.isolation = set.groupIDs.Take(), i
	}
	g.isolation.users++
	l.isolation, l.runner, s.isolation = g.isolation, g.isolation.runner, g.isolation
	return nil
}

// startRunner is called without the lock.
func (set *Set) startRunner(i *isolation, setup wire.Setup) (runner engineproc.Engine, bridge string, err error) {
	runner, err = set.spawn(engineproc.Listener{Died: func(_ engineproc.Engine, death engineproc.Death) { set.isolationDied(i, death) }})
	if err != nil {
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

// leaveIsolation ends the process after its last slot. [worker]
func (s *Slot) leaveIsolation(i *isolation) {
	s.isolation = nil
	i.users--
	if i.users > 0 {
		return
	}
	if s.group.isolation == i {
		s.group.isolation = nil
	}
	s.set.groupIDs.Release(i.group)
	s.set.lock.Unlocked(i.runner.Close)
}

func (set *Set) isolationDied(i *isolation, death engineproc.Death) {
	defer set.lock.Hold()()
	i.died = true
	var culprit *Slot
	for id, s := range set.instances {
		if s.isolation != i {
			continue
		}
		if id == death.Instance || culprit == nil {
			culprit = s
		}
		s.Wake()
	}
	if culprit != nil {
		slog.Error(culprit.Title() + " " + where(death) + "; starting its process again")
		culprit.blame(death)
	}
}

// addProxies is called without the lock.
func (l *loaded) addProxies(load wire.Load, ports []wire.Port, enable wire.Enable) error {
	for index := 0; l.isolation != nil && index < len(l.instances); index++ {
		id := l.instances[index]
		load.Instance, load.Group, load.Proxy = id, l.isolation.group, true
		if _, err := l.engine.Load(load, ports, engineproc.Origin{Shared: l.shared[index], Bridge: l.isolation.bridge}); err != nil {
			if l.runner.Sync() != nil { // the memory could not be opened because it went with its process
				return engineproc.ErrGone
			}
			return err
		}
		l.proxies = append(l.proxies, id)
		enable.Instance, enable.Report = id, index == 0
		if _, err := l.engine.Enable(enable, nil); err != nil {
			return err
		}
	}
	return nil
}
