package planner

// The engine plays scenes by itself, from its plan's copy of them. That copy is
// out of date from an edit until the next plan, which may wait for a slow plugin.

import (
	"slices"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// sound is all that a scene does, in terms that outlive a plan.
type sound struct {
	fade     float64
	settings []soundSetting
}

type soundSetting struct {
	strip   stripKey
	knob    plan.Knob
	port    int
	value   float64
	program wire.Program
	selects bool
}

func (s sound) equal(other sound) bool {
	return s.fade == other.fade && slices.Equal(s.settings, other.settings)
}

func (p *Planner) soundOf(scene *session.Scene) sound {
	all := sound{fade: scene.Fade}
	for _, setting := range p.live.Settings(scene) {
		one := soundSetting{strip: p.keyOf(setting.Target.Strip), knob: setting.Target.Knob, port: setting.Target.Port, value: setting.Value}
		if setting.Program != nil {
			one.program, one.selects = one.strip.slot.Resolve(setting.Program)
		}
		all.settings = append(all.settings, one)
	}
	return all
}

// HasScene reports whether the engine would play a scene of the live rig as that is now.
func (p *Planner) HasScene(scene *session.Scene) bool {
	if p.engine == nil || p.held.scenes[scene.Name] == 0 {
		return false
	}
	wanted := p.soundOf(scene)
	if p.incoming.scenes != nil && (p.incoming.scenes[scene.Name] == 0 || !p.incoming.sounds[scene.Name].equal(wanted)) {
		return false
	}
	return p.held.sounds[scene.Name].equal(wanted)
}

// PlayScene has the engine play one that it has. Follow it with NoteKnob for each knob that it sets.
func (p *Planner) PlayScene(name string) {
	p.marked = p.held.scenes[name]
	p.engine.Send(wire.Command{Op: wire.OpScene, ID: p.marked, Serial: p.marks.Next()})
}

// NoteKnob says that the engine is setting a knob to its value in the rig by itself.
func (p *Planner) NoteKnob(target rig.Target) {
	if s := p.held.strips[p.keyOf(target.Strip)]; s != nil {
		s.knobs[target.Knob] = float32(p.live.Knob(target.Strip, target.Knob))
	}
}

// MarkScene tells the engine the rig's current scene, from which next and previous count.
func (p *Planner) MarkScene() {
	if p.engine != nil {
		p.marked = p.held.scenes[p.live.Scene]
		p.engine.Send(wire.Command{Op: wire.OpMarkScene, ID: p.marked, Serial: p.marks.Next()})
	}
}

// keepSceneMarked is MarkScene that leaves alone a scene which MIDI has chosen, and which has not been reported yet.
func (p *Planner) keepSceneMarked() {
	if p.marked != p.held.scenes[p.live.Scene] {
		p.MarkScene()
	}
}

// SceneReported returns the scene of the live rig that MIDI has chosen, or nil if that is no news.
func (p *Planner) SceneReported(change wire.SceneChange) *session.Scene {
	if !p.marks.Accepts(change.Serial) {
		return nil
	}
	p.marked = change.Scene
	for index := range p.live.Scenes {
		if scene := &p.live.Scenes[index]; p.held.scenes[scene.Name] == change.Scene || p.incoming.scenes[scene.Name] == change.Scene {
			return scene
		}
	}
	p.keepSceneMarked()
	return nil
}
