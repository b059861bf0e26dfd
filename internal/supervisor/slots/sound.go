package slots

// A plugin that keeps state starts from its snapshot, as far as that still fits the session, and else from
// the session's `state` and preset.

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/formats"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/snapshots"
	"dssihost/session"
)

// sound is a slot's part in that.
type sound struct {
	folder *snapshots.Folder // nil before its first load, and once its successor has that
	// earlier is the slot whose place it takes, until it has taken its folder.
	earlier *Slot
	// forgotten is set if its state is to go when it has left the rig.
	forgotten bool
	// The state's origins: see snapshots.Recipe.
	stateSum, preset string
	// restoring is what the plugin has been given, until it has answered.
	restoring *plugin.Source
	problem   string
}

func (s *Slot) keepsState() bool { return s.Entry != nil && s.Entry.KeepsState }

// keyURI returns a configure key as its plugin knows it.
func (s *Slot) keyURI(key string) (string, error) {
	if !s.Entry.UsesPresets || key == plugin.FolderKey {
		return key, nil
	}
	return plugin.ResolveKey(s.Entry.Parameters, key)
}

func (s *Slot) recipe() snapshots.Recipe {
	recipe := snapshots.Recipe{
		ID: s.ID, Track: s.Track.Name, Plugin: s.Entry.Label,
		State: s.Plugin.State, StateSum: s.sound.stateSum, Preset: s.sound.preset, Keys: map[string]string{},
	}
	var earlier map[string]string
	if s.sound.folder != nil {
		earlier = s.sound.folder.Last().Keys
	}
	for _, setting := range s.queue.before(s.settings()) {
		switch uri, err := s.keyURI(setting.Key); {
		case err != nil:
		case s.refusals[setting.Key].Setting != setting:
			recipe.Keys[uri] = snapshots.Sum([]byte(setting.Value))
		case earlier[uri] != "": // the plugin still has that value
			recipe.Keys[uri] = earlier[uri]
		}
	}
	return recipe
}

// ResumeStates gives slots that are new in the rig the states that they have had before.
func (set *Set) ResumeStates(added []*Slot) {
	added = slices.DeleteFunc(slices.Clone(added), func(s *Slot) bool { return !s.keepsState() })
	var seekers []snapshots.Seeker
	for _, s := range added {
		recipe := s.recipe()
		if preset := s.presetWithState(s.Program); preset != nil {
			recipe.Preset = preset.Name
		}
		seekers = append(seekers, snapshots.Seeker{Recipe: recipe, DefaultID: s.DefaultID})
	}
	for index, folder := range set.States.Resume(seekers, func(id string) bool { return set.byID[id] != nil }) {
		added[index].sound.folder = folder
	}
}

func (s *Slot) succeed(earlier *Slot) {
	if s.keepsState() {
		s.sound.earlier = earlier
	}
}

// ForgetState is for a slot that the user has removed.
func (s *Slot) ForgetState() { s.sound.forgotten = true }

// HasSavedSound reports whether it starts from more than its keys and controls.
func (s *Slot) HasSavedSound() bool {
	return s.Plugin.State != "" || s.sound.folder != nil || s.keepsState() && s.presetWithState(s.Program) != nil
}

// restoreSound comes before the configure keys. [worker]
func (s *Slot) restoreSound(l *loaded) error {
	if !s.keepsState() {
		return nil
	}
	s.setSoundProblem("")
	var file, sum string
	if s.Plugin.State != "" {
		file = s.set.pathOf(s.Plugin.State)
		s.set.lock.Unlocked(func() { sum = sumOfState(file) })
	}
	s.sound.stateSum, s.sound.preset = sum, ""
	last := l.folder.Last()
	text := s.fittingPart(last)
	whole := len(text) == len(last.Text)
	if !whole {
		l.folder.BackUp()
	}
	// A key that has been taken out of the snapshot gets the value that `state` or the preset gives it.
	var sources []plugin.Source
	switch {
	case file == "":
	case whole && len(text) > 0:
		sources = append(sources, plugin.Source{Kind: plugin.FromFileControls, Path: file})
	default:
		sources = append(sources, plugin.Source{Kind: plugin.FromFile, Path: file})
	}
	if len(text) > 0 {
		if !whole && last.Preset != "" {
			if preset := s.presetWithState(&session.Program{Name: last.Preset}); preset != nil {
				sources = append(sources, sourceOf(preset))
			}
		}
		s.sound.preset = last.Preset
		sources = append(sources, plugin.Source{Kind: plugin.FromSnapshot, Path: last.Folder, Detail: string(text)})
	}
	for _, source := range sources {
		if err := s.restore(l, source); err != nil {
			return err
		}
	}
	if preset := s.presetWithState(s.Program); preset != nil && preset.Name != s.sound.preset {
		return s.restorePreset(l, preset)
	}
	return nil
}

func (set *Set) pathOf(name string) string {
	if name = plugin.ExpandHome(name); filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(set.realFolder, name)
}

// sumOfState reads a file, or those of a folder that may hold a state.
func sumOfState(path string) string {
	content, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(path)
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == filepath.Ext(plugin.StateFileName) {
			more, _ := os.ReadFile(filepath.Join(path, entry.Name()))
			content = append(content, more...)
		}
	}
	if len(content) == 0 { // the plugin's restore says why
		return ""
	}
	return snapshots.Sum(content)
}

// fittingPart returns a snapshot's text, less the keys that the session has dropped, or nothing if the session asks for another sound.
func (s *Slot) fittingPart(last snapshots.Snapshot) []byte {
	text, now := last.Text, s.recipe()
	fits := last.State == now.State && (last.StateSum == now.StateSum || now.StateSum == "") &&
		(last.Preset == "" || s.Program != nil)
	format, _ := formats.Named([]byte(s.Entry.Format)).(plugin.StateFormat)
	for uri := range last.Keys {
		if !fits || s.indexOfURI(uri) >= 0 {
			continue
		}
		if fits = format != nil; fits {
			text, fits = format.WithoutKey(text, uri)
		}
	}
	if !fits {
		return nil
	}
	return text
}

// restore returns an error only if the engine has gone. [worker]
func (s *Slot) restore(l *loaded, source plugin.Source) error {
	name := nameOf(source)
	if how := s.health.crashedOnState[name]; how != "" {
		s.setSoundProblem(fmt.Sprintf("%s is left out, since the plugin %s", name, how))
		return nil
	}
	var fault string
	s.sound.restoring = &source
	err := s.call(func() (err error) {
		for index := 0; index < len(l.instances) && err == nil; index++ {
			fault, err = l.runner.RestoreState(l.instances[index], source)
		}
		return err
	})
	s.sound.restoring = nil
	if _, refused := errors.AsType[engineproc.Failure](err); refused {
		fault, err = err.Error(), nil
	}
	if fault != "" {
		s.setSoundProblem(name + " has not loaded: " + fault)
	}
	return err
}

func nameOf(source plugin.Source) string {
	switch source.Kind {
	case plugin.FromSnapshot:
		return snapshotName
	case plugin.FromPreset:
		return "the preset " + source.Detail
	}
	return "state"
}
