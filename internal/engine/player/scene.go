package player

// Scenes are played on the audio thread, so that one takes effect within the
// period in which it was chosen. Everything here is [audio thread].

import (
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

// stepScene goes to the next or the previous scene, round the ends.
func (p *player) stepScene(frame, direction int) {
	scenes := p.plan.Scenes
	if len(scenes) == 0 {
		return
	}
	next := 0
	for index, scene := range scenes {
		if scene.ID == p.scene {
			next = (index + direction + len(scenes)) % len(scenes)
		}
	}
	p.chooseScene(frame, next)
}

// chooseScene is for a scene that MIDI asked for, which the supervisor must hear of. The current one changes nothing.
func (p *player) chooseScene(frame, index int) {
	if p.plan.Scenes[index].ID != p.scene {
		p.playScene(frame, index)
		p.link.scene.Store(uint64(p.sceneSerial)<<32 | uint64(p.scene))
	}
}

// playScene sets only what differs.
func (p *player) playScene(frame, index int) {
	live := p.plan
	scene := &live.Scenes[index]
	p.scene = scene.ID
	fade := p.frames(float64(scene.Fade))
	switched := int32(plan.None) // the slot whose program has just changed
	for _, setting := range plan.Of(live.Settings, scene.Settings) {
		switch target := setting.Target; {
		case setting.IsProgram:
			program := wire.Program{Bank: setting.Bank, Number: setting.Number}
			for _, i := range live.instancesOf(&live.Slots[target.Slot]) {
				if i != nil && i.SwitchProgram(frame, program) {
					switched = target.Slot
				}
			}
		case target.Strip == plan.None && target.Slot == switched:
			p.setTarget(frame, target, setting.Value, 0) // the old value is gone, so there is nothing to fade from
		default:
			p.setTarget(frame, target, setting.Value, fade)
		}
	}
}
