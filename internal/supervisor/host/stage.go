package host

// A compiled plan gets the IDs by which the engine knows what carries on from the last one.

import (
	"slices"

	"dssihost/internal/driver"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/compile"
	"dssihost/session"
)

// installed is what the engine's plan holds.
type installed struct {
	strips     map[stripKey]*strip
	stripsByID map[plan.ID]*strip
	lines      map[compile.LineKey]plan.ID
	scenes     map[string]plan.ID
	ports      driver.Ports
}

func (i *installed) holds(s *slot) bool { return i.strips[s.stripKey()] != nil }

// staged is a plan that is about to be installed.
type staged struct {
	installed
	plan plan.Plan
}

// stage prepares the live rig's plan. With fadeIn, what the engine does not have yet starts silent.
func (h *Host) stage(fadeIn bool) *staged {
	layout := h.layout.Clone()
	layout.AddPerformance(h.live, h.rate(), func(id string, wanted session.Program) (int32, int32, bool) {
		program, found := h.slots[id].resolve(&wanted)
		return program.Bank, program.Number, found
	})
	next := &staged{plan: layout.Plan}
	p := &next.plan
	h.stageStrips(next, layout, fadeIn)
	for index, shape := range layout.Slots {
		copy(plan.Of(p.Indexes, p.Slots[index].Instances), h.slots[shape.ID].instances)
	}

	names := h.sceneNames()
	next.scenes = keep(&h.ids.scenes, h.installed.scenes, names)
	for index, name := range names {
		p.Scenes[index].ID = next.scenes[name]
	}

	next.lines = keep(&h.ids.lines, h.installed.lines, layout.Lines)
	p.MaxLine = h.ids.lines.last
	var places []int32
	next.ports, places = h.placePorts(layout)
	for index := range p.Wires {
		w := &p.Wires[index]
		if w.Line != 0 {
			w.Line = next.lines[layout.Lines[w.Line-1]]
		}
		if w.To.Kind == plan.Output {
			w.To.Index = places[w.To.Index]
		}
	}
	return next
}

func (h *Host) stageStrips(next *staged, layout *compile.Result, fadeIn bool) {
	next.strips, next.stripsByID = map[stripKey]*strip{}, map[plan.ID]*strip{}
	for index, name := range layout.Strips {
		key := h.keyOf(name)
		s := h.installed.strips[key]
		if s == nil {
			s = &strip{key: key, id: h.ids.strips.take()}
			s.knobs = h.wantedKnobs(key)
			s.knobs[plan.Absent] = plan.Switch(fadeIn)
		}
		next.strips[key], next.stripsByID[s.id] = s, s
		next.plan.Strips[index].ID, next.plan.Strips[index].Knobs = s.id, s.knobs
	}
}

// settle takes a plan as installed, and tells the engine what has changed since it was staged.
func (h *Host) settle(next *staged) {
	old := h.installed
	h.installed = next.installed
	h.installed.ports = old.ports
	for key, s := range old.strips {
		if next.strips[key] == nil {
			h.ids.strips.release(s.id)
		}
	}
	drop(&h.ids.lines, old.lines, next.lines)
	drop(&h.ids.scenes, old.scenes, next.scenes)
	for _, name := range h.layout.Strips {
		s := next.strips[h.keyOf(name)]
		for knob, value := range h.wantedKnobs(s.key) {
			h.turn(s, plan.Knob(knob), value)
		}
	}
	h.send(wire.Command{Op: wire.OpMarkScene, ID: next.scenes[h.live.Scene]})
}

// forgetPlan is for an engine that has gone.
func (h *Host) forgetPlan() {
	h.installed = installed{}
	h.ids.strips, h.ids.lines, h.ids.scenes = idPool{}, idPool{}, idPool{}
}

// widened returns the ports of the old plan and the new one together.
func (next *staged) widened(old driver.Ports) driver.Ports {
	join := func(old, now []string) []string {
		both := slices.Clone(now)
		for place, name := range old {
			if place >= len(both) {
				both = append(both, name)
			} else if both[place] == "" {
				both[place] = name
			}
		}
		return both
	}
	return driver.Ports{Inputs: join(old.Inputs, next.ports.Inputs), Outputs: join(old.Outputs, next.ports.Outputs)}
}
