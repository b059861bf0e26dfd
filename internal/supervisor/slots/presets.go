package slots

// The programs of a plugin that UsesPresets are known from the catalog. The engine sets a preset's
// controls when it is chosen, and the worker then restores the rest of it.

import (
	"fmt"
	"reflect"

	"dssihost/internal/control"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/session"
)

// followPresets takes those of the slot's Entry. Their numbers shift as they come and go.
func (s *Slot) followPresets(before []plugin.Preset) {
	if !s.Entry.UsesPresets || s.listed && reflect.DeepEqual(before, s.Entry.Presets) {
		return
	}
	wasListed := s.listed
	s.programs, s.listed, s.needsPresets = plugin.PresetPrograms(s.Entry.Presets), true, wasListed
	if wasListed {
		s.Wake()
	}
}

// nameShiftedPreset is for a session that has its preset by a number that is now another's. It reports whether that was so.
func (s *Slot) nameShiftedPreset(before []plugin.Preset) bool {
	if s.Program == nil || s.Program.Name != "" {
		return false
	}
	index, existed := plugin.PresetIndex(s.Program.Bank, s.Program.Number, len(before))
	if !existed || index < len(s.Entry.Presets) && s.Entry.Presets[index].Name == before[index].Name {
		return false
	}
	s.Program = &session.Program{Name: before[index].Name}
	return true
}

// sendPresets gives them to the engine. [worker]
func (s *Slot) sendPresets(l *loaded) error {
	entry := s.Entry
	err := s.call(func() (err error) {
		for index := 0; index < len(l.instances) && err == nil; index++ {
			err = l.runner.SetPresets(l.instances[index], entry.Presets, entry.Ports)
		}
		return err
	})
	s.needsPresets = s.needsPresets && !reflect.DeepEqual(entry.Presets, s.Entry.Presets)
	// If its number has shifted, the engine would take a scene's preset of the old one for the one that it has.
	if now, _ := s.Resolve(s.Program); s.loaded != nil && s.program != nil && *s.program != now {
		s.tellProgram(wire.Program{Bank: s.program.Bank, Number: plan.None})
	}
	if err == nil && s.Current() && (s.loaded != nil || !s.health.hasRun) {
		s.set.owner.ProgramsChanged(s)
	}
	return err
}

// named returns a program as the session is to hold it.
func (s *Slot) named(program wire.Program) session.Program {
	if index, exists := plugin.PresetIndex(int(program.Bank), int(program.Number), len(s.Entry.Presets)); exists {
		return session.Program{Name: s.Entry.Presets[index].Name}
	}
	return byNumber(program)
}

// presetWithState returns nil for a program that is no preset, or only sets controls.
func (s *Slot) presetWithState(program *session.Program) *plugin.Preset {
	numbers, known := s.Resolve(program)
	index, exists := plugin.PresetIndex(int(numbers.Bank), int(numbers.Number), len(s.Entry.Presets))
	if !known || !exists || !s.Entry.Presets[index].HasState {
		return nil
	}
	return new(s.Entry.Presets[index])
}

// wantPreset follows the choice of a program.
func (s *Slot) wantPreset(program *session.Program) {
	if preset := s.presetWithState(program); preset != nil {
		s.needsPreset = preset
		s.Wake()
	}
}

// restoreWantedPreset leaves its mark until it is done, so that commands wait behind it. [worker]
func (s *Slot) restoreWantedPreset() {
	preset := s.needsPreset
	_ = s.restorePreset(s.loaded, preset) // the next engine starts from the session
	if s.needsPreset == preset {
		s.needsPreset = nil
	}
}

func (s *Slot) restorePreset(l *loaded, preset *plugin.Preset) error {
	if s.loaded != nil || s.Plugin.State == "" {
		s.moveOn()
	}
	err := s.restore(l, sourceOf(preset))
	if err == nil {
		s.sound.preset = preset.Name
	}
	return err
}

func sourceOf(preset *plugin.Preset) plugin.Source {
	return plugin.Source{Kind: plugin.FromPreset, Path: preset.Library, Detail: preset.URI}
}

// FailedPreset is the error for one that a render could not restore.
func (s *Slot) FailedPreset(program wire.Program) error {
	return fmt.Errorf("%s: the preset %q has not loaded: it is damaged, or a file of it is missing", s.ID, s.named(program).Name)
}

// SoundFor returns all of its sound, as a preset in that library is to hold it. It lets go of the lock.
func (s *Slot) SoundFor(library string) (state []byte, err error) {
	s.set.lock.WaitUntil(func() bool { return s.Ready() || !s.working })
	s.set.sync()
	if l := s.loaded; s.Plays() {
		defer s.takeGroup()()
		if s.loaded == l {
			s.set.lock.Unlocked(func() { state, err = l.runner.SaveState(l.instances[0], library) })
		}
	}
	if err != nil || len(state) == 0 {
		return nil, control.Conflict("%s is not playing, or cannot give its state; try again when it plays", s.Title())
	}
	return state, nil
}
