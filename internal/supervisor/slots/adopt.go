package slots

// A new rig takes the place of the old one at once. Slots that can go on are
// handed their differences, and the rest are made anew.

import (
	"reflect"
	"slices"

	"dssihost/internal/control"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/supervisor/compile"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// Adoption is what became of a rig.
type Adoption struct {
	Layout *compile.Result
	// Fresh are the slots that must load. Those in Added take the place of no instance of their plugin.
	Fresh, Added []*Slot
	// Removes is set if some slot has left the rig. Those in Removed have no other in their place.
	Removes bool
	Removed []*Slot
}

// Adopt makes a rig the live one, if it can be played and vet, unless that is
// nil, passes what does not fit in it. Otherwise it leaves all as it was.
func (set *Set) Adopt(live *rig.Rig, options compile.Options, vet func(unfit session.Problems) error) (Adoption, error) {
	past := set.match(live)
	options.Isolated = func(p *rig.Plugin) bool {
		return CanIsolate && set.spawn != nil && (p.Isolate || past[p] != nil && past[p].health.isolated)
	}
	layout, unfit := compile.Compile(live, options)
	if vet != nil {
		if err := vet(unfit); err != nil {
			return Adoption{}, err
		}
	}
	if layout == nil {
		return Adoption{}, control.Invalid("%w", unfit)
	}
	shapes, instances := map[string]compile.Slot{}, len(set.instances)
	for _, shape := range layout.Slots {
		shapes[shape.ID], instances = shape, instances+shape.Copies
	}
	if instances >= plan.MaxInstances {
		return Adoption{}, control.OverLimit("the plugins of earlier edits are still loading; try again when they have")
	}
	return set.replace(live, layout, shapes, past), nil
}

func (set *Set) replace(live *rig.Rig, layout *compile.Result, shapes map[string]compile.Slot, past map[*rig.Plugin]*Slot) Adoption {
	adoption, old, shared := Adoption{Layout: layout}, set.current, sharedSettings(live)
	set.current, set.byID = nil, map[string]*Slot{}
	succeeded := map[*Slot]bool{}
	for _, p := range live.Plugins {
		s, inherited := past[p], shared[libraryOf(p)]
		if s != nil && s.canBecome(p, shapes[p.ID], inherited) {
			set.byID[p.ID] = s
			s.rebind(p, inherited)
		} else {
			s = set.newSlot(p, shapes[p.ID])
			s.inherited, set.byID[p.ID] = inherited, s
			adoption.Fresh = append(adoption.Fresh, s)
			if before := past[p]; before != nil {
				s.health, succeeded[before] = before.health, true
				s.succeed(before)
			} else {
				adoption.Added = append(adoption.Added, s)
			}
		}
		set.current = append(set.current, s)
	}
	for _, s := range old {
		if !s.Current() {
			set.retiring, adoption.Removes = append(set.retiring, s), true
		}
		if !s.Current() && !succeeded[s] {
			adoption.Removed = append(adoption.Removed, s)
		}
	}
	return adoption
}

// libraryOf is the same for all instances of a plugin, however they name it.
func libraryOf(p *rig.Plugin) compile.Group {
	if p.Entry == nil {
		return compile.Group{Label: p.Plugin.Plugin}
	}
	return compile.Group{Path: p.Entry.Path, Label: p.Entry.Label}
}

// match finds the slot that each plugin has had so far. A default id shifts
// when another of its kind comes or goes, so equal settings on the same track count first.
func (set *Set) match(live *rig.Rig) map[*rig.Plugin]*Slot {
	past, taken := map[*rig.Plugin]*Slot{}, map[*Slot]bool{}
	pair := func(p *rig.Plugin, s *Slot, same bool) {
		if s != nil && past[p] == nil && !taken[s] && libraryOf(s.Plugin) == libraryOf(p) && (!same || s.looksLike(p)) {
			past[p], taken[s] = s, true
		}
	}
	for _, p := range live.Plugins {
		pair(p, set.byID[p.ID], p.DefaultID)
	}
	for _, p := range live.Plugins {
		for index := 0; past[p] == nil && index < len(set.current); index++ {
			if s := set.current[index]; s.DefaultID {
				pair(p, s, true)
			}
		}
	}
	for _, p := range live.Plugins {
		pair(p, set.byID[p.ID], false)
	}
	return past
}

func (s *Slot) looksLike(p *rig.Plugin) bool {
	return s.Track.Name == p.Track.Name && s.Plugin.State == p.State && sameProgram(s.Program, p.Program) && slices.Equal(s.Configure, p.Configure) &&
		slices.EqualFunc(s.Controls, p.Controls, func(a, b session.Control) bool { return a.Port == b.Port && a.Value == b.Value })
}

func sameProgram(a, b *session.Program) bool {
	return a == b || a != nil && b != nil && a.Bank == b.Bank && a.Number == b.Number && a.Name == b.Name
}

// canBecome is false where only a new instance will do. No call makes a plugin forget a configure key, or a preset.
func (s *Slot) canBecome(p *rig.Plugin, shape compile.Slot, inherited []session.Setting) bool {
	if s.replaced || s.Entry != p.Entry && !reflect.DeepEqual(s.Entry.Ports, p.Entry.Ports) {
		return false
	}
	if s.Plugin.State != p.State || s.Entry != nil && s.Entry.UsesPresets && s.Program != nil && p.Program == nil {
		return false
	}
	return s.shape.Copies == shape.Copies && s.shape.Isolated == shape.Isolated &&
		!slices.ContainsFunc(s.settings(), func(had session.Setting) bool {
			neverTaken := s.refusals[had.Key].Verdict == plugin.UnknownKey
			return indexOfKey(p.Configure, had.Key) < 0 && indexOfKey(inherited, had.Key) < 0 && !neverTaken
		})
}

func sharedSettings(live *rig.Rig) map[compile.Group][]session.Setting {
	shared := map[compile.Group][]session.Setting{}
	for _, p := range live.Plugins {
		for _, setting := range p.Configure {
			if library := libraryOf(p); isShared(setting.Key) && indexOfKey(shared[library], setting.Key) < 0 {
				shared[library] = append(shared[library], setting)
			}
		}
	}
	return shared
}

// rebind gives a slot its new place in the session, and the plugin what differs there.
func (s *Slot) rebind(p *rig.Plugin, inherited []session.Setting) {
	oldProgram, oldSettings, oldOverrides := s.Program, s.settings(), slices.Clone(s.overrides)
	oldEntry := s.Entry
	s.Plugin, s.inherited = p, inherited
	if p.Entry == nil {
		return
	}
	if sameProgram(oldProgram, p.Program) && s.nameShiftedPreset(oldEntry.Presets) {
		oldProgram = s.Program
	}
	s.followPresets(oldEntry.Presets)
	for _, setting := range s.settings() {
		again := s.retries && s.refusals[setting.Key].Verdict == plugin.Refused
		if (again || !slices.Contains(oldSettings, setting)) && p.Entry.Configurable {
			s.pushConfigure(op{setting: setting})
			s.emitSetting(setting, 0)
		}
	}
	s.retries = false
	switched := !sameProgram(oldProgram, p.Program) && !s.sameAsChosen(oldProgram)
	s.findOverrides()
	for _, port := range oldOverrides {
		if s.IsControl(port) && !slices.Contains(s.overrides, port) {
			s.moveControl(port, s.ports[port].baseline, false)
		}
	}
	if switched {
		s.pushProgram(0)
	}
	for index, port := range s.overrides {
		if s.IsControl(port) {
			s.moveControl(port, s.Controls[index].Value, switched)
		}
	}
}

func (s *Slot) moveControl(port int, value float32, always bool) {
	if always || s.ports[port].value != value {
		s.ports[port].value = value
		s.pushControl(port)
		s.emitControl(port, 0, false)
	}
}
