package fakeengine

// An engine's life and its requests.

import (
	"fmt"
	"slices"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/media/smf"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/session"
)

// How long things take. Each is long enough for something else to happen meanwhile.
const (
	requestTime    = time.Millisecond
	openTime       = 30 * time.Millisecond
	reportInterval = 10 * time.Millisecond
	// newsTime passes between the end of a process and the supervisor's hearing of it.
	newsTime = 5 * time.Millisecond
)

// engine implements engineproc.Engine.
type engine struct {
	*Machine
	pid      int
	listener engineproc.Listener
	done     chan struct{}
	// reporting holds a value while reports are on their way, which keeps them in order.
	reporting chan struct{}

	opened, started, isolated, ended bool

	instances map[plan.ID]*instance // a proxy is its instance
	enabled   map[plan.ID]bool
	calling   map[plan.ID]bool // by group
	plan      plan.Plan
	strips    map[plan.ID]*[plan.KnobCount]cell
	scene     plan.ID
	sceneCell cell
	reports   []engineproc.Report
}

func (m *Machine) spawn(listener engineproc.Listener) (engineproc.Engine, error) {
	defer m.hold()()
	e := &engine{
		Machine: m, pid: len(m.engines) + 1, listener: listener, done: make(chan struct{}), reporting: make(chan struct{}, 1),
		instances: map[plan.ID]*instance{}, enabled: map[plan.ID]bool{}, calling: map[plan.ID]bool{},
	}
	m.engines = append(m.engines, e)
	go func() {
		for e.wait(reportInterval) == nil {
			e.report()
		}
	}()
	return e, nil
}

// wait is called without the lock. As with a real engine, it fails only once the listener has heard why.
func (e *engine) wait(delay time.Duration) error {
	select {
	case <-e.done:
	case <-time.After(delay):
	}
	if e.Alive() {
		return nil
	}
	<-e.done
	return engineproc.ErrGone
}

// request does something under the lock, after a delay, and takes a while to answer.
func (e *engine) request(delay time.Duration, do func() error) error {
	if err := e.wait(delay + requestTime); err != nil {
		return err
	}
	e.lock.Lock()
	err := do()
	e.lock.Unlock()
	if gone := e.wait(requestTime); gone != nil {
		return gone
	}
	return err
}

func (e *engine) report() {
	e.reporting <- struct{}{}
	defer func() { <-e.reporting }()
	e.lock.Lock()
	reports := e.takeReports()
	e.lock.Unlock()
	if len(reports) > 0 && e.listener.Report != nil && e.wait(requestTime) == nil {
		for _, report := range reports {
			e.listener.Report(e, report)
		}
	}
}

func (e *engine) die(death engineproc.Death) {
	if e.ended {
		return
	}
	e.ended = true
	time.AfterFunc(newsTime, func() {
		e.listener.Died(e, death)
		close(e.done)
	})
}

func (e *engine) PID() int { return e.pid }

func (e *engine) Alive() bool {
	defer e.hold()()
	return !e.ended
}

func (e *engine) Done() <-chan struct{} { return e.done }

func (e *engine) Close() {
	e.lock.Lock()
	if !e.ended {
		e.ended = true
		time.AfterFunc(requestTime, func() { close(e.done) })
	}
	e.lock.Unlock()
	<-e.done
}

func (e *engine) Kill() { e.Close() }

func (e *engine) Open(setup wire.Setup) (opened engineproc.Opened, err error) {
	opened.Info, opened.Driver = driver.Info{Rate: 48000, Period: 256}, driver.JACK
	return opened, e.request(openTime, func() error {
		if e.noDriver && !setup.Isolated {
			return errNoDriver
		}
		e.opened, e.isolated = true, setup.Isolated
		return nil
	})
}

func (e *engine) Start() error {
	return e.request(0, func() error {
		e.started = true
		return nil
	})
}

func (e *engine) Sync() error {
	err := e.wait(requestTime)
	e.report()
	return err
}

func (e *engine) OpenPanel() error              { return e.wait(requestTime) }
func (e *engine) SetPorts(driver.Ports) error   { return e.wait(requestTime) }
func (e *engine) SetSong(*smf.Song, bool) error { return e.wait(requestTime) }
func (e *engine) SetTap(int)                    {}
func (e *engine) FlushTap()                     {}

func (e *engine) Install(next *plan.Plan) error {
	return e.request(0, func() error {
		old := e.strips
		e.plan, e.strips = *next, map[plan.ID]*[plan.KnobCount]cell{}
		for _, spec := range next.Strips {
			knobs := old[spec.ID]
			if knobs == nil {
				knobs = new([plan.KnobCount]cell)
				for knob, value := range spec.Knobs {
					knobs[knob].value = value
				}
			}
			e.strips[spec.ID] = knobs
		}
		return nil
	})
}

// callPlugin holds the supervisor to one call at a time for each group.
func (e *engine) callPlugin(group plan.ID, delay time.Duration, do func() error) error {
	e.lock.Lock()
	if e.calling[group] {
		e.t.Errorf("group %d of engine %d has two calls at once", group, e.pid)
	}
	e.calling[group] = true
	e.lock.Unlock()
	defer func() {
		defer e.hold()()
		e.calling[group] = false
	}()
	return e.request(delay, do)
}

func (e *engine) callInstance(id plan.ID, call Call, do func(i *instance)) error {
	e.lock.Lock()
	i := e.instances[id]
	e.lock.Unlock()
	if i == nil {
		e.t.Errorf("engine %d has no instance %d", e.pid, id)
		return engineproc.Failure{Text: "no such instance"}
	}
	delay, group := e.delay(i.label, call), i.load.Group
	if i.home != e {
		group = i.proxyGroup
	}
	return e.callPlugin(group, delay, func() error {
		do(i)
		return nil
	})
}

func (e *engine) Load(load wire.Load, ports []wire.Port, origin engineproc.Origin) (shared string, err error) {
	err = e.callPlugin(load.Group, e.delay(origin.Label, Load), func() error {
		if e.instances[load.Instance] != nil {
			e.t.Errorf("engine %d has instance %d already", e.pid, load.Instance)
		}
		i := e.shared[origin.Shared]
		switch {
		case !load.Proxy:
			i, shared = &instance{home: e, label: origin.Label, load: load}, fmt.Sprint(e.pid, "/", load.Instance)
			e.shared[shared] = i
		case i.home.ended:
			return engineproc.Failure{Text: "cannot open shared memory"}
		default:
			i.proxyGroup = load.Group
		}
		for port := range i.controls {
			i.defaults[port] = ports[port].Default
		}
		e.instances[load.Instance] = i
		return nil
	})
	return shared, err
}

func (e *engine) Configure(id plan.ID, key, value string) (string, error) {
	if key == plugin.FolderKey {
		return "", e.callInstance(id, quickCall, func(*instance) {})
	}
	return "", e.callInstance(id, Configure, func(i *instance) {
		i.configured = append(i.configured, session.Setting{Key: key, Value: value})
	})
}

func (e *engine) Programs(id plan.ID) ([]plugin.Program, error) {
	return slices.Clone(Programs), e.callInstance(id, quickCall, func(*instance) {})
}

func (e *engine) SetPresets(id plan.ID, _ []plugin.Preset, _ []plugin.Port) error {
	return e.callInstance(id, quickCall, func(*instance) {})
}

func (e *engine) SaveState(id plan.ID, _ string) (state []byte, err error) {
	err = e.callInstance(id, quickCall, func(i *instance) { state = []byte(i.state) })
	return state, err
}

func (e *engine) RestoreState(id plan.ID, from plugin.Source) (fault string, err error) {
	err = e.callInstance(id, Restore, func(i *instance) {
		if fault = e.faults[from.Detail]; fault == "" {
			i.state = from.Detail
		}
	})
	return fault, err
}

func (e *engine) Enable(enable wire.Enable, values []wire.Value) (baseline []float32, err error) {
	err = e.callInstance(enable.Instance, quickCall, func(i *instance) {
		e.enabled[enable.Instance], i.reports = true, enable.Report
		if i.home == e {
			baseline = i.restore(enable, values)
		}
	})
	return baseline, err
}

func (e *engine) Reset(id plan.ID) (forgot bool, err error) {
	err = e.callInstance(id, quickCall, func(i *instance) { i.resets, forgot = i.resets+1, i.label != noReset })
	return forgot, err
}

func (e *engine) Unload(id plan.ID) error {
	return e.callInstance(id, quickCall, func(*instance) {
		delete(e.instances, id)
		delete(e.enabled, id)
	})
}
