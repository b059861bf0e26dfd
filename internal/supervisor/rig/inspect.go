package rig

import (
	"fmt"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/catalog"
	"dssihost/session"
)

// Inspect makes an instance of each kind of plugin in a child process. It
// lists those that will not load, and the programs that do not exist.
func (r *Rig) Inspect(rate int) session.Problems {
	var f findings
	details, broken := map[*catalog.Entry]catalog.Details{}, map[*catalog.Entry]error{}
	for _, p := range r.Plugins {
		entry := p.Entry
		if entry == nil {
			continue
		}
		if _, known := details[entry]; !known {
			details[entry], broken[entry] = entry.Inspect(rate)
		}
		if broken[entry] != nil {
			f.add(p.Line, "%v", broken[entry])
			continue
		}
		if len(p.Configure) > 0 && !entry.UsesPresets || !entry.HasPrograms {
			continue // a configure key may bring other programs
		}
		programs := details[entry].Programs
		f.checkProgram(p.ID, programs, p.Program)
		f.Problems = append(f.Problems, r.MissingScenePrograms(p.ID, programs)...)
	}
	return f.Problems
}

// MissingScenePrograms lists the scenes that ask a plugin for a program that is not among those it has.
func (r *Rig) MissingScenePrograms(id string, programs []plugin.Program) session.Problems {
	var f findings
	for _, scene := range r.Scenes {
		for _, part := range scene.Plugins {
			if part.ID == id {
				f.checkProgram(id, programs, part.Program)
			}
		}
	}
	return f.Problems
}

func (f *findings) checkProgram(id string, programs []plugin.Program, wanted *session.Program) {
	if wanted != nil && FindProgram(programs, *wanted) < 0 {
		f.add(wanted.Line, "%s: %v", id, NoProgram(programs, *wanted))
	}
}

// NoProgram is the error for a program that FindProgram does not find.
func NoProgram(programs []plugin.Program, wanted session.Program) error {
	if wanted.Name == "" {
		return fmt.Errorf("there is no program %d in bank %d, among the %d that it has", wanted.Number, wanted.Bank, len(programs))
	}
	var names []string
	for _, program := range programs {
		names = append(names, squeeze(program.Name))
	}
	return Unknown("program", wanted.Name, names)
}
