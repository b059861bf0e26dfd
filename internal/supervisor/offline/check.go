package offline

import (
	"fmt"
	"log/slog"
	"slices"

	"dssihost/internal/driver"
	"dssihost/internal/supervisor/rig"
	"dssihost/internal/supervisor/slots"
	"dssihost/session"
)

// CheckSounds loads each plugin that has configure keys or needs one, or has a saved sound, with the session's state,
// and lists what would not sound as written. The session must be playable.
func CheckSounds(loader *rig.Loader) (problems session.Problems, err error) {
	_, unreadable := session.ReadState(loader.Path)
	if unreadable != nil {
		slog.Warn("the session is checked without its live changes: " + unreadable.Error())
	}
	r, _, err := adopt(loader, Options{NoState: unreadable != nil, Threads: 1})
	if err != nil {
		return nil, err
	}
	defer r.Close()
	defer r.lock.Hold()()
	for _, s := range r.slots.All() {
		if s.Entry == nil || len(s.Configure) == 0 && !s.Entry.PlaysSoundFonts && !s.HasSavedSound() {
			continue
		}
		if r.engine == nil {
			if err := r.open(driver.Null, ""); err != nil {
				return nil, r.explain(err)
			}
		}
		faults := []error{r.explain(r.load(s))}
		if faults[0] == nil {
			faults = r.faultsOf(s, true)
		}
		if len(faults) == 0 && len(s.Programs()) > 0 {
			problems = append(problems, r.live.MissingScenePrograms(s.ID, s.Programs())...)
		}
		for _, fault := range faults {
			problems = append(problems, session.Problem{Line: s.Line, Message: fault.Error()})
		}
		if !s.Plays() && !s.Out() { // it has taken the engine with it
			break
		}
	}
	return problems, nil
}

// faultsOf lists why a plugin that has loaded does not have its sound. It only warns
// of a refusal that costs no sound, unless it is strict and the session file is to blame.
func (r *Rig) faultsOf(s *slots.Slot, strict bool) (faults []error) {
	written := r.base.Plugin(s.ID)
	for _, refusal := range s.Refusals() {
		fault, inFile := error(refusal), written != nil && slices.Contains(written.Configure, refusal.Setting)
		if !inFile {
			fault = fmt.Errorf("%w. The value was set live, and is in the state file: `dssihost ctl configure %s KEY --remove` drops it", refusal, s.ID)
		}
		if refusal.CostsNoSound() && (!strict || !inFile) {
			slog.Warn(fault.Error())
		} else {
			faults = append(faults, fault)
		}
	}
	if err := s.CheckProgram(); err != nil {
		faults = append(faults, fmt.Errorf("%s: %w", s.ID, err))
	}
	return append(faults, s.SoundProblems()...)
}
