package slots

// A saved sound that does not load is a standing problem, and the snapshot is left alone for as long as that lasts.

import (
	"fmt"
	"path/filepath"
	"strings"

	"dssihost/internal/control"
	"dssihost/internal/plugin"
	"dssihost/internal/supervisor/snapshots"
	"dssihost/session"
)

const snapshotName = "its saved state"

func (s *Slot) setSoundProblem(problem string) {
	if problem == s.sound.problem {
		return
	}
	if problem != "" && !s.set.Quiet {
		s.Warn(problem)
	}
	s.sound.problem = problem
	s.set.owner.Emit(control.Change{Kind: control.ChangeStatus})
}

// moveOn ends a problem with a sound that the user has replaced.
func (s *Slot) moveOn() {
	if s.sound.problem != "" && s.sound.folder != nil {
		s.sound.folder.BackUp()
		s.setSoundProblem("")
	}
}

// keyTaken follows a value that the plugin has taken. A new file, or the one that was missed, mends its sound.
func (s *Slot) keyTaken(setting session.Setting) {
	if s.sound.problem == "" || s.sound.folder == nil || setting.Key == plugin.FolderKey || !plugin.LooksLikeFile(setting.Value) {
		return
	}
	uri, _ := s.keyURI(setting.Key)
	last := s.sound.folder.Last()
	isNew := s.loaded != nil || len(last.Text) > 0 && last.Keys[uri] != snapshots.Sum([]byte(setting.Value))
	if isNew || strings.Contains(s.sound.problem, "/"+filepath.Base(setting.Value)+`"`) {
		s.moveOn()
	}
}

// SoundProblems says why the plugin's own state is not as it should be.
func (s *Slot) SoundProblems() (problems []error) {
	if s.sound.problem != "" {
		advice := "correct that and restart the plugin, or give it another file or preset. Until then its last state is kept, and no new one"
		if s.sound.folder != nil && strings.HasPrefix(s.sound.problem, snapshotName) {
			advice += ". To give that up, delete " + s.sound.folder.Last().Folder + " and restart the plugin"
		}
		problems = append(problems, fmt.Errorf("%s: %s; %s", s.ID, s.sound.problem, advice))
	}
	if how := s.health.crashedOnSave; how != "" {
		problems = append(problems, fmt.Errorf("%s: it %s, so its own state is no longer saved; restart the plugin to try again", s.ID, how))
	}
	return problems
}
