package compile

import (
	"dssihost/internal/protocol/plan"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// ProgramFinder turns a plugin's program, which may be a name, into numbers.
type ProgramFinder func(id string, program session.Program) (bank, number int32, found bool)

// AddPerformance adds the rig's mappings, and its scenes in their order, with no IDs yet.
func (result *Result) AddPerformance(r *rig.Rig, rate int, find ProgramFinder) {
	p := &result.Plan
	for index := range r.Mappings {
		target, err := r.Target(r.Mappings[index].To)
		if place, present := result.place(target); err == nil && present {
			mapping := r.MappingCurve(&r.Mappings[index], target, rate)
			mapping.Target = place
			p.Mappings = append(p.Mappings, mapping)
		}
	}
	for index := range r.Scenes {
		var settings []plan.Setting
		for _, setting := range r.Settings(&r.Scenes[index]) {
			place, present := result.place(setting.Target)
			planned := plan.Setting{Target: place, Value: float32(setting.Value), IsProgram: setting.Program != nil}
			if present && planned.IsProgram {
				planned.Bank, planned.Number, present = find(setting.Target.Strip.Name, *setting.Program)
			}
			if present {
				settings = append(settings, planned)
			}
		}
		p.Scenes = append(p.Scenes, plan.Scene{Fade: float32(r.Scenes[index].Fade), Settings: plan.Append(&p.Settings, settings...)})
	}
	p.SceneChannel = uint8(r.SceneSelect.Channel)
	p.Next, p.Previous = rig.SourceOf(r.SceneSelect.Next), rig.SourceOf(r.SceneSelect.Previous)
}

func (result *Result) place(target rig.Target) (plan.Target, bool) {
	if target.IsControl() {
		slot, present := result.slots[target.Strip.Name]
		return plan.Target{Strip: plan.None, Slot: slot, Index: int32(target.Port)}, present
	}
	strip, present := result.strips[target.Strip]
	return plan.Target{Strip: strip, Index: int32(target.Knob)}, present
}
