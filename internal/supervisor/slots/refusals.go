package slots

// A configure value that a plugin has not taken is a standing problem, for as long as the session holds it.

import (
	"fmt"

	"dssihost/internal/control"
	"dssihost/internal/plugin"
	"dssihost/session"
)

// Refusal is such a value, and what the plugin said.
type Refusal struct {
	session.Setting
	control.Configured
	id, folder string
}

// CostsNoSound is for a wrong guess at a setting.
func (r Refusal) CostsNoSound() bool {
	return r.Verdict == plugin.BadValue || r.Verdict == plugin.UnknownKey && !plugin.LooksLikeFile(r.Value)
}

func (r Refusal) Error() string {
	advice := "the value is not in effect, so correct it or remove the key"
	switch {
	case r.Verdict == plugin.UnknownKey:
		advice = "the plugin has no such key, so remove it"
	case plugin.LooksLikeFile(r.Value):
		advice = fmt.Sprintf("%q is not loaded, so correct the path or supply the file (relative paths start in %s)", r.Value, r.folder)
	}
	return fmt.Sprintf("%s: %s: %s; %s", r.id, r.Key, r.Message, advice)
}

func (s *Slot) noteAnswer(setting session.Setting, answer control.Configured) {
	_, had := s.refusals[setting.Key]
	delete(s.refusals, setting.Key)
	if answer.Verdict.Failed() {
		s.refusals[setting.Key] = Refusal{Setting: setting, Configured: answer}
	} else {
		s.keyTaken(setting)
	}
	if had || answer.Verdict.Failed() {
		s.set.owner.Emit(control.Change{Kind: control.ChangeStatus})
	}
}

// Refusals lists them in the order of the keys.
func (s *Slot) Refusals() (standing []Refusal) {
	for _, setting := range s.settings() {
		refusal := s.refusals[setting.Key]
		if how := s.health.crashedOn[setting]; how != "" {
			refusal = Refusal{Setting: setting, Configured: control.Configured{Message: "it " + how, Verdict: plugin.Refused}}
		}
		if refusal.Setting == setting {
			refusal.id, refusal.folder = s.ID, s.set.folder
			standing = append(standing, refusal)
		}
	}
	return standing
}

// Problems says which sounds of the rig have not loaded.
func (set *Set) Problems() (problems []string) {
	for _, s := range set.current {
		for _, refusal := range s.Refusals() {
			problems = append(problems, refusal.Error())
		}
		if err := s.CheckProgram(); err != nil {
			problems = append(problems, s.ID+": "+err.Error())
		}
		for _, err := range s.SoundProblems() {
			problems = append(problems, err.Error())
		}
	}
	return problems
}
