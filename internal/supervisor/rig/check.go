package rig

import (
	"errors"
	"fmt"
	"log/slog"
	"math"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/catalog"
	"dssihost/session"
)

type findings struct{ session.Problems }

func (f *findings) add(line int, format string, args ...any) {
	f.Problems = append(f.Problems, session.Problem{Line: line, Message: fmt.Sprintf(format, args...)})
}

// Missing lists the plugins that are not installed. A daemon plays on without them.
func (r *Rig) Missing() session.Problems {
	var f findings
	for _, plugin := range r.Plugins {
		if plugin.Plugin.Plugin != "" && errors.Is(plugin.Missing, catalog.ErrNotInstalled) {
			f.add(plugin.Line, "%v", plugin.Missing)
		}
	}
	return f.Problems
}

// Problems lists what the session asks of plugins that they do not have.
func (r *Rig) Problems() session.Problems {
	var f findings
	for _, plugin := range r.Plugins {
		if plugin.Entry != nil {
			f.checkPlugin(plugin)
		} else if plugin.Plugin.Plugin != "" && !errors.Is(plugin.Missing, catalog.ErrNotInstalled) {
			f.add(plugin.Line, "%v", plugin.Missing)
		}
	}
	for _, mapping := range r.Mappings {
		if err := r.checkMapping(mapping); err != nil && mapping.To != "" && !errors.Is(err, ErrUnknownPorts) {
			f.add(mapping.Line, "%v", err)
		}
	}
	for _, scene := range r.Scenes {
		for _, part := range scene.Plugins {
			if plugin := r.Plugin(part.ID); plugin != nil && plugin.Entry != nil {
				f.checkValues(plugin.Entry, part.Program, part.Controls)
			}
		}
	}
	return f.Problems
}

func (f *findings) checkPlugin(p *Plugin) {
	entry := p.Entry
	f.checkValues(entry, p.Program, p.Controls)
	if len(p.Configure) > 0 && !entry.Configurable {
		f.add(p.Line, "%s takes no configure keys; set its ports under controls", entry.Ref())
	}
	for index := 0; entry.UsesPresets && entry.Configurable && index < len(p.Configure); index++ {
		if _, err := plugin.ResolveKey(entry.Parameters, p.Configure[index].Key); err != nil {
			f.add(p.Line, "%s: %v", p.ID, err)
		}
	}
	if p.State != "" && !entry.KeepsState {
		f.add(p.Line, "%s is no LV2 plugin, so it has no saved state to load; remove state", entry.Ref())
	}
	if p.GeneralMIDI && !entry.PlaysSoundFonts {
		f.add(p.Line, "%s plays no soundfonts, so it has no General MIDI banks; remove banks", entry.Ref())
	}
	for _, wire := range p.Inputs {
		if _, err := entry.FindAnyPort(wire.Port, plugin.AudioInput); err != nil {
			f.add(wire.Line, "%v", err)
		}
	}
	for _, wire := range p.Outputs {
		if _, err := entry.FindAnyPort(wire.Port, plugin.AudioOutput); err != nil {
			f.add(wire.Line, "%v", err)
		}
	}
}

func (f *findings) checkValues(entry *catalog.Entry, program *session.Program, controls []session.Control) {
	if program != nil && !entry.HasPrograms {
		f.add(program.Line, "%s has no programs; remove program", entry.Ref())
	}
	spellings := map[int]string{}
	for _, control := range controls {
		port, err := entry.FindPort(control.Port)
		if err != nil {
			f.add(control.Line, "%v", err)
		} else if earlier, twice := spellings[port]; twice {
			f.add(control.Line, "%q and %q are the same port; remove one", earlier, control.Port)
		} else {
			spellings[port] = control.Port
		}
	}
}

func (r *Rig) checkMapping(mapping session.Mapping) error {
	target, err := r.Target(mapping.To)
	if err != nil || mapping.Range == nil {
		return err
	}
	for _, end := range mapping.Range {
		if !target.IsControl() {
			err = CheckKnob(target.Knob, end)
		} else if !(math.Abs(end) <= math.MaxFloat32) {
			err = fmt.Errorf("a control takes a finite number, not %v", end)
		}
		if err != nil {
			return fmt.Errorf("the range of %s: %w", mapping.To, err)
		}
	}
	return nil
}

// Doubts lists the controls that are set outside their range. They are passed
// on as they are, since bounds are only hints.
func (r *Rig) Doubts(rate int) session.Problems {
	var f findings
	for _, plugin := range r.Plugins {
		for index := 0; plugin.Entry != nil && index < len(plugin.Controls); index++ {
			control := plugin.Controls[index]
			number, err := plugin.Entry.FindPort(control.Port)
			if err != nil {
				continue
			}
			port := plugin.Entry.Ports[number]
			curve := port.Curve(rate)
			slack := (curve.Max - curve.Min) / 1e5
			below := port.BoundedBelow && control.Value < curve.Min-slack
			if below || port.BoundedAbove && control.Value > curve.Max+slack {
				f.add(control.Line, "%s/%s is %v, outside its range of %v to %v", plugin.ID, control.Port, control.Value, curve.Min, curve.Max)
			}
		}
	}
	return f.Problems
}

// WarnOfDoubts logs a rig's Doubts.
func (l *Loader) WarnOfDoubts(r *Rig, rate int) {
	for _, doubt := range l.Locate(r.Doubts(rate)) {
		slog.Warn(doubt.String())
	}
}

// LogUnusedChanges is for a rig made by State.Apply, which gave overruled.
func (r *Rig) LogUnusedChanges(overruled []string) {
	for _, sentence := range overruled {
		slog.Info(sentence)
	}
	for _, problem := range r.Problems() {
		slog.Warn("a live change has no effect: " + problem.Message)
	}
}

// ChangesDoNotFit words why a rig made by State.Apply cannot be played.
func ChangesDoNotFit(cause error) error {
	return fmt.Errorf("the session and its live changes do not fit together: %w", cause)
}
