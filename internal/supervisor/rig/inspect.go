package rig

import (
	"fmt"
	"slices"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/catalog"
	"dssihost/session"
)

// Inspect makes an instance of each kind of plugin in a child process. It
// lists those that will not load, and the programs that do not exist.
func (r *Rig) Inspect(rate int) session.Problems {
	var f findings
	details, broken := map[*catalog.Entry]catalog.Details{}, map[*catalog.Entry]error{}
	wanted := map[string][]*session.Program{}
	for _, scene := range r.Scenes {
		for _, part := range scene.Plugins {
			wanted[part.ID] = append(wanted[part.ID], part.Program)
		}
	}
	for _, plugin := range r.Plugins {
		entry := plugin.Entry
		if entry == nil {
			continue
		}
		if _, known := details[entry]; !known {
			details[entry], broken[entry] = entry.Inspect(rate)
		}
		if broken[entry] != nil {
			f.add(plugin.Line, "%v", broken[entry])
			continue
		}
		if len(plugin.Configure) > 0 || !entry.HasPrograms {
			continue // a configure key may bring other programs
		}
		for _, program := range slices.Concat([]*session.Program{plugin.Program}, wanted[plugin.ID]) {
			if programs := details[entry].Programs; program != nil && FindProgram(programs, *program) < 0 {
				f.add(program.Line, "%s: %v", plugin.ID, NoProgram(programs, *program))
			}
		}
	}
	return f.Problems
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
