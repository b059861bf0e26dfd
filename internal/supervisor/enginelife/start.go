package enginelife

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"

	"dssihost/internal/driver"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/notices"
)

// attempt is an engine that does not play yet, and what has been heard of it.
type attempt struct {
	startupDeath *engineproc.Death
	driverLost   bool
	// reports are of what MIDI did in its first cycles.
	reports []engineproc.Report
}

// start opens an engine and has it play the plan. Plugins join as they load. It lets go of the lock.
func (l *Life) start() (engine engineproc.Engine, err error) {
	a := new(attempt)
	l.starting = a
	defer func() {
		l.starting = nil
		l.lock.Notify()
	}()
	l.lock.Unlocked(func() { engine, err = l.machine.Spawn(l.listener(a)) })
	if err != nil {
		return nil, err
	}
	before := l.opened
	version, err := l.open(engine)
	switch {
	case a.startupDeath != nil && a.startupDeath.Device != "":
		err = driver.FatalDevice{Name: a.startupDeath.Device, What: a.startupDeath.What}
	case a.startupDeath != nil && (err == nil || errors.Is(err, engineproc.ErrGone)):
		err = fmt.Errorf("the engine %s while it opened the audio driver", a.startupDeath.What)
	case a.driverLost && err == nil:
		err = engineproc.Failure{Kind: wire.Unavailable, Text: "the audio driver went away as it started"}
	}
	if err != nil {
		l.rig.Detach()
		l.lock.Unlocked(engine.Close)
		return nil, err
	}
	l.announce(before)
	l.engine, l.chosen, l.waiting, l.applied = engine, l.opened.Driver, "", version
	l.starts++
	l.rig.Attach(engine)
	for index := range a.reports {
		l.rig.Report(&a.reports[index])
	}
	l.board.EmitStatus()
	return engine, nil
}

// open returns the version of the rig that the engine has been given.
func (l *Life) open(engine engineproc.Engine) (version Version, err error) {
	setup := l.rig.Setup()
	if wanted := l.rig.Settings(); wanted != l.settings {
		l.settings, l.chosen, l.fatal = wanted, "", fatalDevices{}
	}
	version, setup.Driver.Driver = l.wanted, cmp.Or(l.chosen, setup.Driver.Driver)
	setup.Driver.Fatal = l.fatal.avoided
	if l.bay == nil { // joining JACK takes a while, so both do it at once
		l.openBay(setup.Driver.Driver == driver.JACK || setup.Driver.Driver == driver.Auto)
	}
	var opened engineproc.Opened
	l.lock.Unlocked(func() { opened, err = engine.Open(setup) })
	if err != nil {
		return version, err
	}
	l.opened = opened
	l.openBay(opened.Driver == driver.JACK)
	if err = l.rig.Install(engine); err == nil {
		l.lock.Unlocked(func() { err = engine.Start() })
	}
	return version, err
}

func (l *Life) announce(before engineproc.Opened) {
	now := l.opened
	if l.waiting != restarting || now.Rate != before.Rate || now.Period != before.Period {
		slog.Info("playing on " + now.Device)
	}
	if now.Note != "" && l.starts == 0 {
		slog.Info("no MIDI beside the audio driver's: " + now.Note)
	}
	silent := ""
	if now.Driver == driver.Null && l.settings.Driver == driver.Auto {
		silent = "found no JACK server and no sound card that it can use, so nothing will be heard here; `dssihost ctl status` and `dssihost doctor` say why, and the web page's Listen button works without one"
	}
	l.board.SetProblem(notices.Sound, silent)
}
