package host

// What the host does for its engines, and for its slots. All of it runs under the lock.

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"slices"

	"dssihost/internal/control"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/enginelife"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/notices"
	"dssihost/internal/supervisor/planner"
	"dssihost/internal/supervisor/slots"
	"dssihost/session"
)

func (h *Host) rate() int {
	opened, _ := h.life.Opened()
	return cmp.Or(opened.Rate, h.options.Rate, enginelife.DefaultRate)
}

// engineRig implements enginelife.Rig.
type engineRig struct{ *Host }

func (h engineRig) Settings() enginelife.Settings {
	audio := h.live.Audio
	audio.Driver = cmp.Or(h.options.Driver, audio.Driver)
	audio.Rate, audio.Period = cmp.Or(h.options.Rate, audio.Rate), cmp.Or(h.options.Period, audio.Period)
	return enginelife.Settings{Audio: audio, Name: cmp.Or(h.options.Name, h.live.Name), Sync: h.live.Transport.Sync, Threads: h.options.Threads}
}

func (h engineRig) Setup() wire.Setup {
	if h.slots.IsolationIsDue() {
		_, _ = h.commit(h.live.Found.Resolve(h.live.Clone()), nil) // the same session was committed before
	}
	h.arrivals = nil
	h.planner.Detach() // for the slots that have left the rig since the last engine
	return h.Settings().Setup(h.planner.FirstPorts(), h.live.Transport)
}

func (h engineRig) Install(engine engineproc.Engine) error {
	err := h.planner.InstallFirst(engine, h.rate())
	if song := h.options.Song; err == nil && song != nil {
		h.lock.Unlocked(func() { err = engine.SetSong(song, h.options.Loop) })
	}
	return err
}

func (h engineRig) Attach(engine engineproc.Engine) {
	opened, settings := h.life.Opened()
	if opened.Rate != h.doubtedAt {
		h.doubtedAt = opened.Rate
		h.loader.WarnOfDoubts(h.live, opened.Rate)
	}
	h.planner.Attach(engine)
	h.slots.Attach(engine)
	h.slots.WakeAll()
	h.transport.resume(h.live.Transport)
	h.resumeLearning()
	h.tap.Attach(engine, opened.Rate, settings.Channels)
	h.life.SetRules(h.live.Connect, h.planner.MasterPorts())
	h.lock.Go(func() { h.finishStart(engine) })
}

// finishStart connects the ports while the plugins load.
func (h *Host) finishStart(engine engineproc.Engine) {
	for _, step := range []func(){
		h.life.Connect,
		func() { h.slots.AwaitLoaded(h.slots.All()...) },
		func() { h.life.Await(h.life.Latest()) }, // scenes that name programs need a new plan by now
		func() {
			h.transport.startSong()
			h.life.Sync()
		},
		func() { h.lock.Unlocked(h.ready) },
	} {
		if h.life.Engine() == engine {
			step()
		}
	}
}

func (h engineRig) Detach() {
	h.slots.Detach()
	h.planner.Detach()
}

func (h engineRig) AwaitSaved() { h.slots.AwaitSaved() }

func (h engineRig) CanFollow() bool { return h.arrivals.anyLoaded() }

func (h engineRig) Follow() (reopen string) {
	h.arrivals = nil
	connect := func(newInputs bool) { h.life.ConnectAhead(h.live.Connect, h.planner.MasterPorts(), newInputs) }
	switch err := h.planner.Swap(h.rate(), connect); {
	case errors.Is(err, engineproc.ErrGone):
	case planner.NeedsReopen(err):
		return "the rig needs other channels"
	case err != nil:
		h.board.SetProblem(notices.Ports, "cannot change the audio ports: "+err.Error())
	default:
		h.board.SetProblem(notices.Ports, "")
		h.life.SetRules(h.live.Connect, h.planner.MasterPorts())
	}
	return ""
}

func (h engineRig) Report(report *engineproc.Report) {
	switch {
	case report.Kind == wire.KindChange && report.Change.Knob:
		if target, news := h.planner.KnobReported(report.Change); news {
			h.noteKnob(target, control.Widen(report.Change.Value), 0)
		}
	case report.Kind == wire.KindScene:
		h.sceneReported(report.Scene)
	case report.Kind == wire.KindLearned:
		h.learned(report.Learned)
	case report.Kind == wire.KindPulse:
		h.transport.notePulse(&report.Pulse)
		h.planner.NoteMeters(report.Meters)
	default:
		h.slots.Report(report)
	}
}

func (h engineRig) Died(death engineproc.Death) {
	slog.Error(h.slots.Describe(death) + "; starting a new engine")
	h.slots.Blame(death)
}

// slotOwner implements slots.Owner.
type slotOwner struct{ *Host }

func (h slotOwner) Opened() wire.Opened {
	opened, _ := h.life.Opened()
	opened.Rate = h.rate()
	return opened.Opened
}

func (h slotOwner) Emit(change control.Change) { h.board.Emit(change) }

func (h slotOwner) Touch() { h.touch() }

func (h slotOwner) Loaded(s *slots.Slot) { h.planner.RefreshSlot(s) }

func (h slotOwner) TakenOut(s *slots.Slot) {
	state, reason := s.State()
	slog.Warn(fmt.Sprintf("%s is %s, and its settings are kept: %s", s.Title(), state, reason))
	h.planner.RefreshSlot(s)
}

func (h slotOwner) ProgramsChanged(s *slots.Slot) {
	if err := s.CheckProgram(); err != nil {
		s.Warn(err.Error())
	}
	namesItsProgram := func(part session.ScenePlugin) bool {
		return part.ID == s.ID && part.Program != nil && part.Program.Name != ""
	}
	if slices.ContainsFunc(h.live.Scenes, func(scene session.Scene) bool { return slices.ContainsFunc(scene.Plugins, namesItsProgram) }) {
		h.life.Changed()
	}
}
