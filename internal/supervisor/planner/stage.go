package planner

import (
	"dssihost/internal/driver"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/supervisor/compile"
	"dssihost/internal/supervisor/idpool"
	"dssihost/internal/supervisor/slots"
	"dssihost/session"
)

// contents is what one plan holds.
type contents struct {
	strips     map[stripKey]*strip
	stripsByID map[plan.ID]*strip
	tracks     map[*slots.Slot]string // each slot's
	wirings    map[string]wiring      // by track
	lines      map[compile.LineKey]plan.ID
	scenes     map[string]plan.ID
	sounds     map[string]sound // by scene
}

func (c *contents) holds(s *slots.Slot) bool { return c.tracks[s] != "" }

// staged is a plan that is about to be installed.
type staged struct {
	contents
	plan  plan.Plan
	ports driver.Ports
}

// stage prepares the live rig's plan. If the engine plays, what it does not have yet starts silent.
func (p *Planner) stage(rate int) *staged {
	layout := p.layout.Clone()
	layout.AddPerformance(p.live, rate, func(id string, wanted session.Program) (int32, int32, bool) {
		program, found := p.slots.Get(id).Resolve(&wanted)
		return program.Bank, program.Number, found
	})
	next := &staged{plan: layout.Plan}
	p.stageStrips(next, layout)
	p.stageWiring(next)
	p.stageScenes(next)
	next.tracks = map[*slots.Slot]string{}
	for index, shape := range layout.Slots {
		s := p.slots.Get(shape.ID)
		next.tracks[s] = s.Track.Name
		copy(plan.Of(next.plan.Indexes, next.plan.Slots[index].Instances), s.Instances())
	}

	next.lines = idpool.Keep(&p.lineIDs, p.held.lines, layout.Lines)
	next.plan.MaxLine = p.lineIDs.Highest()
	var places []int32
	next.ports, places = p.placePorts()
	for index := range next.plan.Wires {
		w := &next.plan.Wires[index]
		if w.Line != 0 {
			w.Line = next.lines[layout.Lines[w.Line-1]]
		}
		if w.To.Kind == plan.Output {
			w.To.Index = places[w.To.Index]
		}
	}
	return next
}

func (p *Planner) stageStrips(next *staged, layout *compile.Result) {
	next.strips, next.stripsByID = map[stripKey]*strip{}, map[plan.ID]*strip{}
	for index, name := range layout.Strips {
		key := p.keyOf(name)
		s := p.held.strips[key]
		if s == nil {
			s = &strip{key: key, id: p.stripIDs.Take(), fadesIn: p.engine != nil}
			s.knobs = p.wantedKnobs(s)
			s.knobs[plan.Absent] = plan.Switch(s.fadesIn)
		}
		next.strips[key], next.stripsByID[s.id] = s, s
		next.plan.Strips[index].ID, next.plan.Strips[index].Knobs = s.id, s.knobs
	}
}

func (p *Planner) stageScenes(next *staged) {
	names := p.live.SceneNames()
	next.scenes, next.sounds = idpool.Keep(&p.sceneIDs, p.held.scenes, names), map[string]sound{}
	for index, name := range names {
		next.plan.Scenes[index].ID, next.sounds[name] = next.scenes[name], p.soundOf(&p.live.Scenes[index])
	}
}
